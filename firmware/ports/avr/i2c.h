// The chip's one I2C bus, at 400 kHz. Polled, and every wait has a limit.
#pragma once

#include <stdbool.h>
#include <stdint.h>

void i2c_start(void);
void i2c_stop(void);

// An I2cTransfer.
bool i2c_transfer(void *bus, uint8_t address, const uint8_t *written, uint8_t write_size, uint8_t *read,
                  uint8_t read_size);
