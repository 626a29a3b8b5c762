#include "i2c_bus.h"

#include <hardware/gpio.h>
#include <hardware/i2c.h>
#include <hardware/timer.h>

#include "rules.h"

enum {
    BUS_HZ = 400000,
    TIME_ALLOWED_US = 350,  // the longest transfer has 6 bytes, and takes about 150 us
    HALF_CLOCK_US = 2,
};

static i2c_inst_t *controller_of(const I2cBus *bus) { return i2c_get_instance(i2c_controller(bus->sda)); }

// Open drain: a line is either pulled low or let go.
static void set_line(unsigned pin, bool high) {
    gpio_set_dir(pin, !high);
    busy_wait_us_32(HALF_CLOCK_US);
}

// A sensor that was interrupted in mid-byte holds SDA low until it has clocked that byte out.
static void free_lines(const I2cBus *bus) {
    gpio_init(bus->sda);
    gpio_init(bus->scl);
    for (int pulse = 0; pulse < 9 && !gpio_get(bus->sda); pulse++) {
        set_line(bus->scl, false);
        set_line(bus->scl, true);
    }
    // A start and a stop.
    set_line(bus->sda, false);
    set_line(bus->sda, true);
}

void i2c_bus_start(const I2cBus *bus) {
    gpio_pull_up(bus->sda);
    gpio_pull_up(bus->scl);
    free_lines(bus);
    i2c_init(controller_of(bus), BUS_HZ);
    gpio_set_function(bus->sda, GPIO_FUNC_I2C);
    gpio_set_function(bus->scl, GPIO_FUNC_I2C);
}

// The SDK may return before the stop is on the wire, and its next transfer begins by disabling the
// controller.
static bool wait_for_stop(i2c_inst_t *controller, absolute_time_t deadline) {
    while (i2c_get_hw(controller)->status & I2C_IC_STATUS_MST_ACTIVITY_BITS) {
        if (time_reached(deadline)) return false;
    }
    return true;
}

bool i2c_bus_transfer(void *bus, uint8_t address, const uint8_t *written, uint8_t write_size, uint8_t *read,
                      uint8_t read_size) {
    i2c_inst_t *controller = controller_of(bus);
    const absolute_time_t deadline = make_timeout_time_us(TIME_ALLOWED_US);
    const bool reading = read_size > 0;
    const bool done =
        i2c_write_blocking_until(controller, address, written, write_size, reading, deadline) == write_size &&
        (!reading ||
         i2c_read_blocking_until(controller, address, read, read_size, false, deadline) == read_size) &&
        wait_for_stop(controller, deadline);
    if (!done) i2c_bus_start(bus);
    return done;
}
