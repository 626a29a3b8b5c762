// Reads an AS5600, directly or behind a TCA9548A, over whatever I2C a port has.
#pragma once

#include "encoder.h"

// Writes, then reads after a repeated start if `read_size` is not 0, then stops. It must give up within a
// fraction of a tick, and free the bus before it returns false.
typedef bool (*I2cTransfer)(void *bus, uint8_t address, const uint8_t *written, uint8_t write_size,
                            uint8_t *read, uint8_t read_size);

enum { AS5600_POWER_UP_MS = 10 };

typedef struct {
    I2cTransfer transfer;
    void *bus;
    uint8_t mux_address;  // 0 without a multiplexer
    uint8_t mux_channel;
    bool configured;
} As5600;

// Moves 6 bytes, 2 more behind a multiplexer, and 9 more at first and after a failure.
Reading as5600_sample(As5600 *sensor);
