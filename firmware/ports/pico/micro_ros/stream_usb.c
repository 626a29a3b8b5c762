#include "port.h"
#include "stream.h"
#include "usb.h"

void stream_start(void) { usb_start(); }

size_t stream_take(uint8_t *bytes, size_t size) { return usb_take(bytes, size); }

size_t port_serial_write(const uint8_t *bytes, size_t size) {
    usb_write(bytes, size);
    return size;
}
