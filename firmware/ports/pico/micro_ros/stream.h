// The bytes to and from the agent. Link one of stream_usb.c and stream_uart.c.
// Each also provides port_serial_write.
#pragma once

#include <stddef.h>
#include <stdint.h>

void stream_start(void);

// Never waits.
size_t stream_take(uint8_t *bytes, size_t size);
