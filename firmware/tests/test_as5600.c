#include <string.h>

#include "as5600.h"
#include "harness.h"

// Two AS5600s behind a TCA9548A, on its channels 0 and 5.
static struct {
    uint8_t channels;
    uint8_t registers[2][16];
    bool unplugged;
} parts;

static bool transfer(void *bus, uint8_t address, const uint8_t *written, uint8_t write_size, uint8_t *read,
                     uint8_t read_size) {
    CHECK(bus == &parts);
    if (address == 0x70) {
        CHECK(write_size == 1 && read_size == 0);
        parts.channels = written[0];
        return true;
    }
    CHECK(address == 0x36 && (parts.channels == 0x01 || parts.channels == 0x20));
    if (parts.unplugged) return false;
    uint8_t *at = &parts.registers[parts.channels == 0x20][written[0]];
    memcpy(at, written + 1, write_size - 1u);
    if (read_size > 0) memcpy(read, at, read_size);
    return true;
}

static void power_up(int which, uint8_t conf, uint8_t status, uint16_t angle) {
    const uint8_t from_conf[] = {conf, conf, 0, 0, status, (uint8_t)(angle >> 8), (uint8_t)angle};
    memcpy(&parts.registers[which][0x07], from_conf, sizeof from_conf);
}

static void each_is_read_on_its_channel_and_keeps_the_bits_that_are_not_ours(void) {
    As5600 pole = {transfer, &parts, 0x70, 0, false}, base = {transfer, &parts, 0x70, 5, false};
    power_up(0, 0xFF, 0x20, 4095);
    power_up(1, 0x00, 0x67, 258);
    for (int round = 0; round < 2; round++) {
        const Reading first = as5600_sample(&pole), second = as5600_sample(&base);
        CHECK(first.valid && first.raw == 4095 && second.valid && second.raw == 258);
    }
    CHECK(parts.registers[0][0x07] == 0xC3 && parts.registers[0][0x08] == 0xF0);
    CHECK(parts.registers[1][0x07] == 0x03 && parts.registers[1][0x08] == 0x00);
}

static void no_magnet_or_a_floating_line_is_no_reading(void) {
    As5600 sensor = {transfer, &parts, 0x70, 0, false};
    power_up(0, 0, 0x10, 100);
    CHECK(!as5600_sample(&sensor).valid);
    power_up(0, 0, 0xFF, 0xFFFF);
    CHECK(!as5600_sample(&sensor).valid);
}

static void one_that_comes_back_is_configured_again(void) {
    As5600 sensor = {transfer, &parts, 0x70, 0, true};
    parts.unplugged = true;
    CHECK(!as5600_sample(&sensor).valid);
    parts.unplugged = false;
    power_up(0, 0, 0x20, 100);
    CHECK(as5600_sample(&sensor).valid && parts.registers[0][0x07] == 0x03);
}

int main(void) {
    RUN(each_is_read_on_its_channel_and_keeps_the_bits_that_are_not_ours);
    RUN(no_magnet_or_a_floating_line_is_no_reading);
    RUN(one_that_comes_back_is_configured_again);
}
