// An H-bridge on the timers' PWM pins: 20 kHz in 800 levels on a 16-bit timer, 7.8 kHz in 256 on an 8-bit
// one.
#pragma once

#include "rig.h"
#include "wiring.h"

static inline bool carries_pwm(const Wiring *wiring, Signal signal) {
    if (wired(wiring, SIGNAL_BRIDGE_PWM)) return signal == SIGNAL_BRIDGE_PWM;
    return wired(wiring, signal) && (signal == SIGNAL_BRIDGE_IN1 || signal == SIGNAL_BRIDGE_IN2);
}

bool bridge_uses_timer(const Wiring *wiring, uint8_t timer);

void bridge_start(const Wiring *wiring);
void bridge_stop(void);
void bridge_write(const Outputs *outputs);
