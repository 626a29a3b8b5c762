#include "as5600.h"

#include <stddef.h>

enum {
    ADDRESS = 0x36,
    REGISTER_CONF = 0x07,
    REGISTER_STATUS = 0x0B,  // RAW ANGLE follows it, high byte first
    STATUS_MAGNET_DETECTED = 0x20,
    // The data sheet warns that unnamed bits may hold factory settings. The output pin's are the user's.
    CONF_HIGH_KEPT = 0xC0,
    CONF_LOW_KEPT = 0xF0,
    // The default slow filter, 16x, settles in 2.2 ms: a third of the DC motor's delay margin. 2x takes
    // 0.29 ms. The other bits become 0: always awake, no hysteresis, no fast filter.
    CONF_HIGH_SLOW_FILTER_2X = 0x03,
};

static bool read_registers(const As5600 *sensor, uint8_t first, uint8_t *values, uint8_t count) {
    return sensor->transfer(sensor->bus, ADDRESS, &first, 1, values, count);
}

// A transfer of its own, because a TCA9548A switches at the stop.
static bool select_channel(const As5600 *sensor) {
    const uint8_t channels = (uint8_t)(1u << sensor->mux_channel);
    return sensor->mux_address == 0 ||
           sensor->transfer(sensor->bus, sensor->mux_address, &channels, 1, NULL, 0);
}

static bool configure(const As5600 *sensor) {
    uint8_t conf[2];
    if (!read_registers(sensor, REGISTER_CONF, conf, sizeof conf)) return false;
    const uint8_t changed[] = {REGISTER_CONF,
                               (uint8_t)((conf[0] & CONF_HIGH_KEPT) | CONF_HIGH_SLOW_FILTER_2X),
                               (uint8_t)(conf[1] & CONF_LOW_KEPT)};
    return sensor->transfer(sensor->bus, ADDRESS, changed, sizeof changed, NULL, 0);
}

Reading as5600_sample(As5600 *sensor) {
    uint8_t reply[3];
    // A sensor that does not answer may have lost its power, and with it its configuration.
    sensor->configured = select_channel(sensor) && (sensor->configured || configure(sensor)) &&
                         read_registers(sensor, REGISTER_STATUS, reply, sizeof reply);
    if (!sensor->configured) return (Reading){.valid = false};
    // The angle has 12 bits, so ones above them mean that SDA was floating.
    const uint32_t angle = (uint32_t)reply[1] << 8 | reply[2];
    return (Reading){.valid = (reply[0] & STATUS_MAGNET_DETECTED) && angle < AS5600_COUNTS, .raw = angle};
}
