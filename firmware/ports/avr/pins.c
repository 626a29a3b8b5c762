#include "pins.h"

#include <avr/pgmspace.h>
#include <util/atomic.h>

#define BIT_OF(place) ((place) & 7)
#define PORT_OF(place) ((place) >> 3)
#define P(port, bit) ((port) << 3 | (bit))
#define RISING(port) P(port, 0), P(port, 1), P(port, 2), P(port, 3), P(port, 4), P(port, 5)
#define FALLING(port) \
    P(port, 7), P(port, 6), P(port, 5), P(port, 4), P(port, 3), P(port, 2), P(port, 1), P(port, 0)

enum { A, B, C, D, E, F, G, H, J, K, L };

typedef struct {
    uint8_t number;
    PwmOutput output;
} PwmPin;

// clang-format off
#if defined(__AVR_ATmega2560__)
static const uint8_t PLACES[PIN_COUNT] PROGMEM = {
    P(E, 0), P(E, 1), P(E, 4), P(E, 5), P(G, 5), P(E, 3), P(H, 3), P(H, 4),  // 0 to 7
    P(H, 5), P(H, 6), P(B, 4), P(B, 5), P(B, 6), P(B, 7),                    // 8 to 13
    P(J, 1), P(J, 0), P(H, 1), P(H, 0), P(D, 3), P(D, 2), P(D, 1), P(D, 0),  // 14 to 21
    RISING(A), P(A, 6), P(A, 7), FALLING(C),                                 // 22 to 37
    P(D, 7), P(G, 2), P(G, 1), P(G, 0), FALLING(L),                          // 38 to 49
    P(B, 3), P(B, 2), P(B, 1), P(B, 0),                                      // 50 to 53
    RISING(F), P(F, 6), P(F, 7), RISING(K), P(K, 6), P(K, 7),                // A0 to A15
};
static volatile uint8_t *const PORTS[] = {
    &PINA, &PINB, &PINC, &PIND, &PINE, &PINF, &PING, &PINH, &PINJ, &PINK, &PINL,
};
static const PwmPin PWM_PINS[] = {
    {2, {3, B}}, {3, {3, C}}, {4, {0, B}}, {5, {3, A}}, {6, {4, A}}, {7, {4, B}}, {8, {4, C}}, {9, {2, B}},
    {10, {2, A}}, {11, {1, A}}, {12, {1, B}}, {44, {5, C}}, {45, {5, B}}, {46, {5, A}},
};
#else
static const uint8_t PLACES[PIN_COUNT] PROGMEM = {RISING(D), P(D, 6), P(D, 7), RISING(B), RISING(C)};
static volatile uint8_t *const PORTS[] = {[B] = &PINB, &PINC, &PIND};
static const PwmPin PWM_PINS[] = {
    {3, {2, B}}, {5, {0, B}}, {6, {0, A}}, {9, {1, A}}, {10, {1, B}}, {11, {2, A}},
};
#endif
// clang-format on

static uint8_t place_of(uint8_t number) { return pgm_read_byte(&PLACES[number]); }

Pin pin_numbered(uint8_t number) {
    static volatile PortRegisters nowhere;
    if (number >= PIN_COUNT) return (Pin){&nowhere, 0};
    const uint8_t place = place_of(number);
    return (Pin){(volatile PortRegisters *)PORTS[PORT_OF(place)], (uint8_t)_BV(BIT_OF(place))};
}

void pin_write(Pin pin, bool level) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { pin_write_unguarded(pin, level); }
}

Pin pin_as_output(uint8_t number, bool level) {
    const Pin pin = pin_numbered(number);
    pin_write(pin, level);
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { pin.port->direction |= pin.mask; }
    return pin;
}

static Pin as_input(uint8_t number, bool pulled_up) {
    const Pin pin = pin_numbered(number);
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { pin.port->direction &= (uint8_t)~pin.mask; }
    pin_write(pin, pulled_up);
    return pin;
}

Pin pin_as_pulled_up(uint8_t number) { return as_input(number, true); }

void pin_let_go(uint8_t number) { as_input(number, false); }

PwmOutput pin_pwm(uint8_t number) {
    for (uint8_t i = 0; i < sizeof PWM_PINS / sizeof PWM_PINS[0]; i++) {
        if (PWM_PINS[i].number == number) return PWM_PINS[i].output;
    }
    return (PwmOutput){NO_TIMER, 0};
}

static void enable_pin_change(uint8_t group, uint8_t bit) {
    (&PCMSK0)[group] |= (uint8_t)_BV(bit);
    PCICR |= (uint8_t)_BV(group);
}

#if defined(__AVR_ATmega2560__)

// INT0 to INT3 are on PD0 to PD3, and INT4 and INT5 on PE4 and PE5.
static bool has_own_interrupt(uint8_t place) {
    return (place >= P(D, 0) && place <= P(D, 3)) || place == P(E, 4) || place == P(E, 5);
}

bool pin_can_interrupt(uint8_t number) {
    const uint8_t place = place_of(number), port = PORT_OF(place);
    return has_own_interrupt(place) || port == B || port == J || port == K;
}

void pin_enable_interrupt(uint8_t number) {
    const uint8_t place = place_of(number), port = PORT_OF(place), bit = BIT_OF(place);
    if (has_own_interrupt(place)) {
        *(bit < 4 ? &EICRA : &EICRB) |= (uint8_t)_BV(2 * (bit % 4));
        EIMSK |= (uint8_t)_BV(bit);
    } else if (port == J) {
        enable_pin_change(1, (uint8_t)(bit + 1));  // PE0 has the group's first bit
    } else {
        enable_pin_change(port == B ? 0 : 2, bit);
    }
}

#else

bool pin_can_interrupt(uint8_t number) { return number < PIN_COUNT; }

void pin_enable_interrupt(uint8_t number) {
    const uint8_t place = place_of(number);
    enable_pin_change((uint8_t)(PORT_OF(place) - B), BIT_OF(place));
}

#endif

void pins_disable_interrupts(void) {
    EIMSK = 0;
    PCICR = 0;
    for (uint8_t group = 0; group < 3; group++) (&PCMSK0)[group] = 0;
}
