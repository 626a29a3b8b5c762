// How the rig plays plans and protects itself. pendulum_sim/drive.py, interlocked, is its twin.
// Each tick: report the state, then advance once. Plans may be received at any time between.
#pragma once

#include "guard.h"
#include "wire.h"

// The serial link's plans are packed, and an Uno has no RAM to spare for others.
#ifdef PACKED_PLANS_ONLY
enum { TAKES_FLOAT_PLANS = 0 };
#else
enum { TAKES_FLOAT_PLANS = 1 };
#endif

typedef struct {
    const RigConfig *config;
    uint32_t boot_id;
    uint32_t tick;
    uint8_t fault;
    uint8_t fault_count;
    uint8_t flags;
    bool driver_on;
    bool releasing;  // switch the driver off once at rest
    bool starved;
    uint8_t rival_ticks;
    uint8_t astray_ticks;  // in a row, with the base far from its steps

    uint16_t controller_id;
    uint32_t plan_tick;
    uint8_t round_trip;
    uint8_t length;  // 0 while no plan is playing
    bool is_packed;  // unpacking a whole plan would take a fifth of an AVR's tick
    float scale;
    union {
        float inputs[TAKES_FLOAT_PLANS ? PLAN_CAPACITY : 1];
        uint8_t packed[2 * PLAN_CAPACITY];
    };

    bool position_unknown;  // no plan can then clear the fault
    bool guided;            // by homing, which plans cannot change and any fault ends
    double guided_velocity;
    double guided_effort;  // the most that a motor may get
    double guided_sum;     // the integral part of its input

    bool pushed;  // by a motor, and so under the guard
    Guard guard;

    // Where the steps have sent the base, and how fast; or where the guard sees it.
    double applied;
    double position;
    double position_carry;  // what rounding has kept out of `position`
    double velocity;
    double acceleration;
} Drive;

// Starts with the driver off and FAULT_NOT_ENABLED latched.
void drive_init(Drive *drive, const RigConfig *config, uint32_t boot_id);

// The first cause stays. Every call voids the plans that are under way.
void drive_latch(Drive *drive, uint8_t fault);

void drive_receive(Drive *drive, const Plan *plan);

// Moves the base at this velocity, whatever the fault and the travel, until drive_release or a new fault.
// A motor gets an input of at most `effort`.
void drive_guide(Drive *drive, double velocity, double effort);

bool drive_is_at_rest(const Drive *drive);

// Brakes, then switches the driver off. Lasts as long as the fault.
void drive_release(Drive *drive);

// Chooses the input from this tick to the next.
void drive_advance(Drive *drive, double measured_position);

void drive_report(const Drive *drive, EncoderState *state);
