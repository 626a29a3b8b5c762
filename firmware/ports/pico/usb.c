#include "usb.h"

#include <pico/stdio/driver.h>
#include <pico/stdio_usb.h>
#include <tusb.h>

void usb_start(void) {
    stdio_usb_init();
    // A library's printf would land in the middle of a frame.
    stdio_set_driver_enabled(&stdio_usb, false);
}

size_t usb_take(uint8_t *bytes, size_t size) {
    const int taken = stdio_usb.in_chars((char *)bytes, (int)size);
    return taken > 0 ? (size_t)taken : 0;
}

size_t usb_room(void) { return stdio_usb_connected() ? tud_cdc_write_available() : SIZE_MAX; }

void usb_write(const uint8_t *bytes, size_t size) { stdio_usb.out_chars((const char *)bytes, (int)size); }
