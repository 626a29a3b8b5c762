// The SDK's USB serial port, used directly: stdio would translate line ends.
#pragma once

#include <stddef.h>
#include <stdint.h>

void usb_start(void);

// Never waits.
size_t usb_take(uint8_t *bytes, size_t size);

// How many bytes usb_write can take without waiting.
size_t usb_room(void);

// As on a UART, the bytes are lost if no program has the port open.
void usb_write(const uint8_t *bytes, size_t size);
