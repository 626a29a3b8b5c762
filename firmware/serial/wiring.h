// Which of a board's pins carries which signal.
#pragma once

#include "motor.h"

typedef enum {
    SIGNAL_STEP,
    SIGNAL_DIR,
    SIGNAL_STEPPER_ENABLE,
    SIGNAL_BRIDGE_IN1,
    SIGNAL_BRIDGE_IN2,
    SIGNAL_BRIDGE_PWM,
    SIGNAL_BRIDGE_ENABLE,
    SIGNAL_POLE_A,
    SIGNAL_POLE_B,
    SIGNAL_POLE_INDEX,
    SIGNAL_BASE_A,
    SIGNAL_BASE_B,
    SIGNAL_POLE_SDA,
    SIGNAL_POLE_SCL,
    SIGNAL_BASE_SDA,
    SIGNAL_BASE_SCL,
    SIGNAL_SERVO,
    SIGNAL_END_SWITCH,
    SIGNAL_SECOND_END_SWITCH,
    SIGNALS,
} Signal;

enum { NO_PIN = 255 };

enum {
    OPTION_STEPPER_ENABLE_HIGH = 1,
    OPTION_SWITCHES_NORMALLY_OPEN = 2,
    OPTION_BRIDGE_ENABLE_LOW = 4,
    ALL_OPTIONS = 7,
};

typedef struct {
    uint8_t pins[SIGNALS];  // NO_PIN for every signal that the rig does not use
    uint8_t options;
    uint8_t mux_address;  // 0 without a TCA9548A
    uint8_t pole_channel;
    uint8_t base_channel;
} Wiring;

// How long each pin is high, out of BRIDGE_FULL. Beside a PWM pin, in1 and in2 are all or nothing.
typedef struct {
    uint16_t in1;
    uint16_t in2;
    uint16_t pwm;
} BridgePins;

static inline bool wired(const Wiring *wiring, Signal signal) { return wiring->pins[signal] != NO_PIN; }

static inline BridgePins bridge_pins(const Wiring *wiring, BridgeLevels levels) {
    if (!wired(wiring, SIGNAL_BRIDGE_PWM)) return (BridgePins){levels.in1, levels.in2, 0};
    if (levels.in1 == 0 && levels.in2 == 0) return (BridgePins){0, 0, 0};
    if (levels.in1 >= levels.in2) return (BridgePins){BRIDGE_FULL, 0, (uint16_t)(levels.in1 - levels.in2)};
    return (BridgePins){0, BRIDGE_FULL, (uint16_t)(levels.in2 - levels.in1)};
}

static inline bool stepper_enable_level(const Wiring *wiring, bool driver_on) {
    return driver_on == ((wiring->options & OPTION_STEPPER_ENABLE_HIGH) != 0);
}

static inline bool bridge_enable_level(const Wiring *wiring, bool driver_on) {
    return driver_on != ((wiring->options & OPTION_BRIDGE_ENABLE_LOW) != 0);
}

// For a pin with a pull-up, whose switch goes to ground.
static inline bool switch_tripped(const Wiring *wiring, bool level) {
    return level != ((wiring->options & OPTION_SWITCHES_NORMALLY_OPEN) != 0);
}
