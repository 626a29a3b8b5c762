#include "actuator.h"

#include <math.h>

#include "arithmetic.h"

// Shares of the travel and of the acceleration that braking counts on. The rest is margin.
static const double USABLE_TRAVEL = 0.97;
static const double USABLE_BRAKING = 0.9;

double actuator_acceleration(const RigConfig *config, double applied, double velocity) {
    if (!has_stepper(config)) return 0.0;
    return config->sets_velocity ? (applied - velocity) * config->rate_hz : applied;
}

Limited actuator_limit(const RigConfig *config, double wanted, double position, double velocity) {
    if (!has_stepper(config)) return (Limited){clamp(wanted, config->max_effort), false};

    const double period = 1.0 / config->rate_hz;
    const double half = 0.5 * period;
    const double stopping = 0.5 / (USABLE_BRAKING * config->max_effort);
    const double asked = actuator_acceleration(config, wanted, velocity);
    const double upcoming = velocity + clamp(asked, config->max_effort) * period;
    const double direction = upcoming > 0.0 ? 1.0 : -1.0;
    double speed = fabs(upcoming);

    // Ending the tick at speed s leaves enough room while  s period/2 + stopping s^2 <= room.
    const double room = USABLE_TRAVEL * config->travel - direction * (position + velocity * half);
    const bool within_limits = speed <= config->max_speed && fabs(asked) <= config->max_effort;
    if (within_limits && speed * (half + stopping * speed) <= room) return (Limited){wanted, false};

    const double safe =
        room > 0.0 ? (sqrt(half * half + 4.0 * stopping * room) - half) / (2.0 * stopping) : 0.0;
    speed = lesser(speed, config->max_speed);
    const double effort =
        clamp((direction * lesser(speed, safe) - velocity) * config->rate_hz, config->max_effort);
    return (Limited){config->sets_velocity ? velocity + effort * period : effort, safe < speed};
}

double actuator_input_toward(const RigConfig *config, double target, double velocity) {
    if (!has_stepper(config)) return 0.0;
    const double period = 1.0 / config->rate_hz;
    if (config->sets_velocity) return velocity - clamp(velocity - target, config->max_effort * period);
    return clamp((target - velocity) / period, config->max_effort);
}
