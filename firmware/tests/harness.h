// The least that the core's tests need. Each file of tests is a program.
#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "arithmetic.h"
#include "rig.h"

#define CHECK(condition)                                                                  \
    do {                                                                                  \
        if (!(condition)) {                                                               \
            fprintf(stderr, "%s:%d: %s: %s\n", __FILE__, __LINE__, __func__, #condition); \
            exit(EXIT_FAILURE);                                                           \
        }                                                                                 \
    } while (0)

// Of a long random test. An emulated AVR is too slow for many.
#define ROUNDS (sizeof(int) > 2 ? INT32_C(100000) : 2000)

#define RUN(test) (test(), puts("ok " #test))

// Round numbers: a step and a count are each a millimetre.
static const RigConfig CART = {
    .rate_hz = 100,
    .sets_velocity = true,
    .max_effort = 50,
    .max_speed = 2,
    .travel = 0.5,
    .step_size = 0.001,
    .motor_direction = 1,
    .pole_sensor = SENSOR_QUADRATURE,
    .base_per_count = 0.001,
};

static const RigConfig MOTOR = {
    .rate_hz = 100,
    .max_effort = 12,
    .motor_direction = 1,
    .pole_sensor = SENSOR_QUADRATURE,
    .pole_index_pulse = true,
};

// 1 m/s^2 for each volt, and 2 m/s at most. A count is a tenth of a millimetre.
static const RigConfig MOTOR_CART = {
    .rate_hz = 100,
    .max_effort = 10,
    .travel = 0.5,
    .motor_direction = 1,
    .pole_sensor = SENSOR_QUADRATURE,
    .base_sensor = SENSOR_QUADRATURE,
    .base_per_count = 0.0001,
    .guard = {.smoothing = 0.5,
              .lead = 0.03,
              .per_zone = 40,
              .stopping = 0.05,
              .damping = 6.7,
              .gain = 1,
              .decay = 0.95,
              .sticking = 3.4,
              .slack = 0.0002,
              .jump = 0.03,
              .silence = 0.02,
              .proof_speed = 0.125},
};

// MOTOR_CART's mechanics for one tick, with friction that takes a volt.
typedef struct {
    double position;
    double velocity;
} Slide;

static inline void slide(Slide *cart, Outputs outputs) {
    const double volts = 10.0 * ((double)outputs.bridge.in1 - (double)outputs.bridge.in2) / BRIDGE_FULL;
    const double free = 0.95 * cart->velocity + 0.01 * volts;
    cart->velocity = free - clamp(free, 0.01);
    cart->position += 0.01 * cart->velocity;
}

static const Sample QUIET = {.pole = {.valid = true}, .base = {.valid = true}};

static inline Outputs tick(Rig *rig, Sample sample) {
    Outputs outputs;
    rig_tick(rig, &sample, &outputs);
    return outputs;
}

// Answers the latest state with a plan that holds one input.
static inline void answer(Rig *rig, uint8_t command, float input) {
    float inputs[PLAN_CAPACITY];
    for (int i = 0; i < PLAN_CAPACITY; i++) inputs[i] = input;
    const EncoderState *state = &rig->state;
    drive_receive(&rig->drive, &(Plan){state->tick, state->boot_id, 1, state->fault_count, command,
                                       PLAN_CAPACITY, inputs, NULL, 0});
}

static inline void start_enabled(Rig *rig, const RigConfig *config) {
    rig_init(rig, config, 1);
    tick(rig, QUIET);
    answer(rig, COMMAND_CLEAR, 0);
    tick(rig, QUIET);
}

static inline int steps_in(Outputs outputs) {
    int steps = 0;
    for (int slice = 0; slice < STEP_SLICES; slice++) steps += outputs.steps[slice];
    return steps;
}

// In [low, high). A fixed sequence (xorshift), so that a failure repeats.
static inline double chance(double low, double high) {
    static uint32_t bits = 2463534242u;
    bits ^= bits << 13;
    bits ^= bits >> 17;
    bits ^= bits << 5;
    return low + (high - low) * bits / 4294967296.0;
}
