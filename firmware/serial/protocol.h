// The numbers of the serial protocol. docs/serial-protocol.md describes it.
#pragma once

#include <stdint.h>

enum { PROTOCOL_VERSION = 1, HELLO_EVERY_MS = 100, LINK_SILENCE_MS = 800 };

enum { BOARD_MEGA = 1, BOARD_UNO, BOARD_PICO, BOARD_DESKTOP };

enum {
    MESSAGE_QUERY = 0x01,
    MESSAGE_CONFIGURE,
    MESSAGE_PLAN,
    MESSAGE_TAP,
    MESSAGE_HOME,
    MESSAGE_KEEPALIVE,
    MESSAGE_HELLO = 0x81,
    MESSAGE_STATE,
    MESSAGE_REFUSAL,
};

// Of the payloads, in bytes.
enum {
    CONFIGURE_SIZE = 130,
    PLAN_HEADER_SIZE = 17,
    TAP_SIZE = 9,
    HOME_SIZE = 5,
    KEEPALIVE_SIZE = 4,
    STATE_SIZE = 43,
};

enum { HOME_CANCEL, HOME_CONFIRM, HOME_SWITCHES };

enum {
    ACCEPTED,
    REFUSED_VERSION,
    REFUSED_BUSY,
    REFUSED_CONSTANT,  // the detail is its offset in the payload
    REFUSED_PIN,       // the detail is its Signal
    REFUSED_TOO_FAST,
    REFUSED_UNSUPPORTED,
    REFUSED_NO_SWITCHES,
};

enum { TOO_FAST_RATE, TOO_FAST_STEPS };

typedef struct {
    uint8_t reason;
    uint8_t detail;
} Refusal;
