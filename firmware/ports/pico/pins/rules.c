#include "rules.h"

// GP23 to GP25 and GP29 serve the Pico itself.
static bool on_header(unsigned pin) { return pin <= 22 || (pin >= 26 && pin <= 28); }

// Two neighbouring pins share a slice, and with it a frequency. Pins 16 apart also share a duty.
static unsigned pwm_output(unsigned pin) { return pin % 16; }

static unsigned pwm_slice(unsigned pin) { return pwm_output(pin) / 2; }

static bool shares_slice_with_bridge(const Wiring *wiring, unsigned pin) {
    for (Signal signal = SIGNAL_BRIDGE_IN1; signal <= SIGNAL_BRIDGE_PWM; signal++) {
        if (carries_pwm(wiring, signal) && pwm_slice(wiring->pins[signal]) == pwm_slice(pin)) return true;
    }
    return false;
}

static bool fits_pole_bus(const Wiring *wiring, Signal pole_signal, unsigned pin) {
    const unsigned pole_pin = wiring->pins[pole_signal];
    return pole_pin == NO_PIN || pole_pin == pin || i2c_controller(pole_pin) != i2c_controller(pin);
}

static bool suits(const Wiring *wiring, Signal signal) {
    const uint8_t *pins = wiring->pins;
    const unsigned pin = pins[signal];
    switch (signal) {
        case SIGNAL_BRIDGE_IN2:
            return !carries_pwm(wiring, signal) || pwm_output(pin) != pwm_output(pins[SIGNAL_BRIDGE_IN1]);
        case SIGNAL_SERVO:
            return !shares_slice_with_bridge(wiring, pin);
        case SIGNAL_POLE_SDA:
            return pin % 2 == 0;
        case SIGNAL_POLE_SCL:
            return pin % 2 == 1 && i2c_controller(pin) == i2c_controller(pins[SIGNAL_POLE_SDA]);
        case SIGNAL_BASE_SDA:
            return pin % 2 == 0 && fits_pole_bus(wiring, SIGNAL_POLE_SDA, pin);
        case SIGNAL_BASE_SCL:
            return pin % 2 == 1 && i2c_controller(pin) == i2c_controller(pins[SIGNAL_BASE_SDA]) &&
                   fits_pole_bus(wiring, SIGNAL_POLE_SCL, pin);
        default:
            return true;
    }
}

Signal first_misplaced_signal(const Wiring *wiring) {
    Signal signal = 0;
    for (; signal < SIGNALS; signal++) {
        if (wired(wiring, signal) && !(on_header(wiring->pins[signal]) && suits(wiring, signal))) break;
    }
    return signal;
}
