// What one tick's input does, and the limits on it. pendulum_description/actuators.py is its twin.
#pragma once

#include "config.h"

typedef struct {
    double input;
    bool braking;  // for a stop
} Limited;

// The nearest input to `wanted` that is allowed.
Limited actuator_limit(const RigConfig *config, double wanted, double position, double velocity);

// The base's, constant over the tick.
double actuator_acceleration(const RigConfig *config, double applied, double velocity);

// The input that takes the base to the velocity `target` as quickly as it can.
double actuator_input_toward(const RigConfig *config, double target, double velocity);
