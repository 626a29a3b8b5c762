#include "motor.h"

#include <math.h>

static double position_in_steps(const Drive *drive) {
    // A base encoder that has counted noise for long enough may report any position.
    return fmax(-1e9, fmin(drive->position / drive->config->step_size, 1e9));
}

int32_t motor_nearest_step(const Drive *drive) { return (int32_t)floor(position_in_steps(drive) + 0.5); }

void motor_steps(const Drive *drive, int32_t *steps, int16_t slices[STEP_SLICES]) {
    const RigConfig *config = drive->config;
    const double end = position_in_steps(drive) + 0.5;
    const double last = floor(end);
    const int32_t before = *steps;
    *steps = (int32_t)last;
    // With the driver off, a hand may have moved the base: follow it without a pulse.
    if (!drive->driver_on) return;

    // Backward from the tick's end, in steps from the last and in slices:  x(-k) = x - v k + a k^2 / 2.
    // By differences, because an AVR takes as long for one division as for four sums.
    const double span = 1.0 / (config->rate_hz * STEP_SLICES);
    const double to_steps = span / config->step_size;
    const double bend = drive->acceleration * span * to_steps;
    double change = 0.5 * bend - drive->velocity * to_steps;
    double position = end - last;
    int16_t later = 0;
    for (int slice = STEP_SLICES - 1; slice >= 0; slice--) {
        position += change;
        change += bend;
        const int16_t earlier = (int16_t)(slice > 0 ? (int16_t)floor(position) : before - *steps);
        slices[slice] = (int16_t)(config->motor_direction > 0 ? later - earlier : earlier - later);
        later = earlier;
    }
}

BridgeLevels motor_bridge_levels(const Drive *drive) {
    if (!drive->driver_on) return (BridgeLevels){0, 0};
    // Between pulses both inputs are high, which shorts the motor. Only then is the mean voltage
    // proportional to the duty; a bridge that coasts adds the back EMF.
    const double duty = drive->applied * (double)drive->config->motor_direction / drive->config->max_effort;
    const uint16_t braking = (uint16_t)((1.0 - fabs(duty)) * BRIDGE_FULL + 0.5);
    return duty >= 0.0 ? (BridgeLevels){BRIDGE_FULL, braking} : (BridgeLevels){braking, BRIDGE_FULL};
}
