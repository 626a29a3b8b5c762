// Arduino's pin numbers on the Mega 2560 and on the Uno and Nano, and what each pin can do.
#pragma once

#include <avr/io.h>
#include <stdbool.h>
#include <stdint.h>

#include "protocol.h"

#if defined(__AVR_ATmega2560__)
enum { THIS_BOARD = BOARD_MEGA, PIN_COUNT = 70, PIN_SDA = 20, PIN_SCL = 21 };
#elif defined(__AVR_ATmega328P__)
enum { THIS_BOARD = BOARD_UNO, PIN_COUNT = 20, PIN_SDA = 18, PIN_SCL = 19 };
#else
#error "This port is for the ATmega2560 and the ATmega328P."
#endif

enum { FIRST_FREE_PIN = 2, PIN_LED = 13, NO_TIMER = 255 };

// A port's registers follow each other on both chips.
typedef struct {
    uint8_t in;
    uint8_t direction;
    uint8_t out;
} PortRegisters;

typedef struct {
    volatile PortRegisters *port;
    uint8_t mask;
} Pin;

typedef struct {
    uint8_t timer;    // NO_TIMER for a pin without PWM
    uint8_t channel;  // 0 for A
} PwmOutput;

// NO_PIN gives a pin that reads low and ignores writes.
Pin pin_numbered(uint8_t number);

// The level is set before the pin drives, so that it never glitches.
Pin pin_as_output(uint8_t number, bool level);
Pin pin_as_pulled_up(uint8_t number);
void pin_let_go(uint8_t number);

PwmOutput pin_pwm(uint8_t number);

bool pin_can_interrupt(uint8_t number);
// On both edges. Call with interrupts off.
void pin_enable_interrupt(uint8_t number);
void pins_disable_interrupts(void);

static inline bool pin_read(Pin pin) { return pin.port->in & pin.mask; }

// Only with interrupts off: they write to the same ports.
static inline void pin_write_unguarded(Pin pin, bool level) {
    if (level) {
        pin.port->out |= pin.mask;
    } else {
        pin.port->out &= (uint8_t)~pin.mask;
    }
}

void pin_write(Pin pin, bool level);
