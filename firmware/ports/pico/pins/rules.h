// Which of the RP2040's pins can do which job.
#pragma once

#include "wiring.h"

// SIGNALS if all is well.
Signal first_misplaced_signal(const Wiring *wiring);

// Beside a PWM pin, a bridge's other inputs only give the direction.
static inline bool carries_pwm(const Wiring *wiring, Signal signal) {
    const bool input = signal == SIGNAL_BRIDGE_IN1 || signal == SIGNAL_BRIDGE_IN2;
    return wired(wiring, signal) && (input ? !wired(wiring, SIGNAL_BRIDGE_PWM) : signal == SIGNAL_BRIDGE_PWM);
}

static inline unsigned i2c_controller(unsigned pin) { return pin / 2 % 2; }
