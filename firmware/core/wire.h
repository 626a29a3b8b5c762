// The loop's messages without ROS. pendulum_msgs documents each field.
#pragma once

#include <stdint.h>

enum { PLAN_CAPACITY = 64 };

enum { COMMAND_HOLD, COMMAND_OFF, COMMAND_DRIVE, COMMAND_CLEAR };

enum {
    FAULT_NONE,
    FAULT_NOT_ENABLED,
    FAULT_PLAN_RAN_OUT,
    FAULT_BAD_PLAN,
    FAULT_END_SWITCH,
    FAULT_STALL,
    FAULT_ENCODER,
    FAULT_LINK_LOST,
    FAULT_NOT_HOMED,
    FAULT_NO_MOTION,
    FAULT_REVERSED,
};

enum {
    FLAG_DRIVER_ON = 1,
    FLAG_PLAYING = 2,
    FLAG_SATURATED = 4,
    FLAG_BRAKING = 8,
    FLAG_STARVED = 16,
    FLAG_RIVAL = 32,
};

typedef struct {
    uint32_t tick;
    uint32_t boot_id;
    uint32_t rig_id;
    int32_t pole_count;
    int32_t base_count;
    int32_t index_count;
    float input;
    float drive_velocity;
    uint16_t controller_id;
    uint8_t round_trip;
    uint8_t index_pulses;
    uint8_t taps;
    uint8_t fault_count;
    uint8_t fault;
    uint8_t flags;
} EncoderState;

typedef struct {
    uint32_t state_tick;
    uint32_t boot_id;
    uint16_t controller_id;
    uint8_t fault_count;
    uint8_t command;
    uint8_t length;
    const float *inputs;  // PLAN_CAPACITY of them, whatever `length` claims
    // Used instead of `inputs` if set: `length` little-endian int16s, each to be multiplied by `scale`.
    const uint8_t *packed;
    float scale;
} Plan;

// `signed32(a - b)` is the distance between two wrapping counters.
static inline int32_t signed32(uint32_t value) {
    return value <= INT32_MAX ? (int32_t)value : -(int32_t)(UINT32_MAX - value) - 1;
}
