// One of the chip's two I2C controllers, at 400 kHz. Its pins choose which.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    unsigned sda;
    unsigned scl;
} I2cBus;

// Also frees a bus that a sensor holds.
void i2c_bus_start(const I2cBus *bus);

// The I2cTransfer of as5600.h, for an I2cBus.
bool i2c_bus_transfer(void *bus, uint8_t address, const uint8_t *written, uint8_t write_size, uint8_t *read,
                      uint8_t read_size);
