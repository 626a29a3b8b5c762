#include "bridge.h"

#include <stddef.h>

#include "pins.h"

#define BRIDGE_HZ 20000UL

enum { LEGS = 3, WIDE_LEVELS = F_CPU / BRIDGE_HZ, NARROW_LEVELS = 256 };

// From a timer's TCCRnA. All timers of one width have the same layout.
enum { CONTROL_B = 1, NARROW_COMPARE = 3, WIDE_COUNT = 4, WIDE_TOP = 6, WIDE_COMPARE = 8 };

// clang-format off
static volatile uint8_t *const TIMERS[] = {
    &TCCR0A, &TCCR1A, &TCCR2A,
#if defined(__AVR_ATmega2560__)
    &TCCR3A, &TCCR4A, &TCCR5A,
#endif
};
// clang-format on

typedef struct {
    Pin pin;
    volatile uint8_t *timer;  // NULL for a pin that is only high or low
    bool wide;
    uint8_t channel;
} Leg;

static const Wiring *rig_wiring;
static Leg legs[LEGS];  // in1, in2, pwm
static Pin enable_pin;

static volatile uint16_t *wide_register(const Leg *leg, uint8_t offset) {
    return (volatile uint16_t *)(leg->timer + offset);
}

bool bridge_uses_timer(const Wiring *wiring, uint8_t timer) {
    for (Signal signal = SIGNAL_BRIDGE_IN1; signal <= SIGNAL_BRIDGE_PWM; signal++) {
        if (carries_pwm(wiring, signal) && pin_pwm(wiring->pins[signal]).timer == timer) return true;
    }
    return false;
}

// In fast PWM, with the pin not yet connected.
static void start_timer(Leg *leg, PwmOutput output) {
    leg->timer = TIMERS[output.timer];
    leg->wide = output.timer != 0 && output.timer != 2;
    leg->channel = output.channel;
    leg->timer[CONTROL_B] = 0;
    if (leg->wide) {
        leg->timer[0] = _BV(WGM11);
        leg->timer[CONTROL_B] = _BV(WGM13) | _BV(WGM12);
        *wide_register(leg, WIDE_TOP) = WIDE_LEVELS - 1;
        *wide_register(leg, WIDE_COUNT) = 0;
        leg->timer[CONTROL_B] |= _BV(CS10);
    } else {
        leg->timer[0] = _BV(WGM01) | _BV(WGM00);
        leg->timer[CONTROL_B] = _BV(CS01);  // an eighth of the clock, on both
    }
}

void bridge_start(const Wiring *wiring) {
    rig_wiring = wiring;
    enable_pin = pin_as_output(wiring->pins[SIGNAL_BRIDGE_ENABLE], bridge_enable_level(wiring, false));
    for (uint8_t i = 0; i < LEGS; i++) {
        const Signal signal = (Signal)(SIGNAL_BRIDGE_IN1 + i);
        legs[i] = (Leg){.pin = pin_as_output(wiring->pins[signal], false)};
        if (carries_pwm(wiring, signal)) start_timer(&legs[i], pin_pwm(wiring->pins[signal]));
    }
}

static uint16_t counts_high(const Leg *leg, uint16_t level) {
    // Levels per BRIDGE_FULL, in 16 binary places: a division would take 600 cycles.
    const uint16_t ratio = leg->wide ? (WIDE_LEVELS * 65536UL + BRIDGE_FULL / 2) / BRIDGE_FULL
                                     : (NARROW_LEVELS * 65536UL + BRIDGE_FULL / 2) / BRIDGE_FULL;
    return (uint16_t)(((uint32_t)level * ratio + 0x8000) >> 16);
}

static void set_leg(const Leg *leg, uint16_t counts) {
    if (leg->timer == NULL) {
        pin_write(leg->pin, counts > 0);
        return;
    }
    // The pin is high for one count more than the compare value, so only disconnecting it keeps it low.
    const uint16_t compare = counts > 0 ? counts - 1 : 0;
    if (leg->wide) {
        *wide_register(leg, (uint8_t)(WIDE_COMPARE + 2 * leg->channel)) = compare;
    } else {
        leg->timer[NARROW_COMPARE + leg->channel] = (uint8_t)compare;
    }
    const uint8_t connected = (uint8_t)(_BV(COM1A1) >> 2 * leg->channel);
    leg->timer[0] = counts > 0 ? leg->timer[0] | connected : leg->timer[0] & (uint8_t)~connected;
}

void bridge_write(const Outputs *outputs) {
    const BridgePins levels = bridge_pins(rig_wiring, outputs->bridge);
    // All are worked out first, so that the pins change together.
    const uint16_t counts[LEGS] = {counts_high(&legs[0], levels.in1), counts_high(&legs[1], levels.in2),
                                   counts_high(&legs[2], levels.pwm)};
    if (!outputs->driver_on) pin_write(enable_pin, bridge_enable_level(rig_wiring, false));
    for (uint8_t i = 0; i < LEGS; i++) set_leg(&legs[i], counts[i]);
    if (outputs->driver_on) pin_write(enable_pin, bridge_enable_level(rig_wiring, true));
}

void bridge_stop(void) { bridge_write(&(Outputs){.driver_on = false}); }
