// Watches a base that a motor pushes, through its encoder alone. pendulum_description/guard.py is its twin,
// and explains the rules. Each tick: guard_observe, then guard_limit or guard_resting_input.
#pragma once

#include "actuator.h"

typedef struct {
    const RigConfig *config;
    double period;
    double per_input;  // velocity gained in a tick
    double work_per_push;

    bool started;
    bool blind;  // the encoder cannot be believed, so the input is 0
    bool stopped_dead;  // from a speed at which no base can
    uint8_t skipped;
    double position;
    double velocity;
    double push;  // the input, smoothed as the velocity is
    double work;  // put into this stroke, as a distance at full input
    double wall;
    double anchor;  // where the base was last seen to move
    double still_time;
    double rest_time;
    double unseen_velocity;
    double unseen_distance;
    double top_speed;
    double trust;  // speed gained along the input, less that gained against it
} Guard;

void guard_init(Guard *guard, const RigConfig *config);

// Takes the encoder's position after a tick of `applied`. Returns a fault that has just shown.
uint8_t guard_observe(Guard *guard, double measured, double applied, bool driver_on, bool playing);

// The nearest input to `wanted` that is allowed.
Limited guard_limit(const Guard *guard, double wanted);

double guard_resting_input(const Guard *guard);

// Whether the encoder has shown no motion for a moment.
bool guard_is_still(const Guard *guard);

// Or as near as a swinging pole lets it come.
bool guard_is_at_rest(const Guard *guard);
