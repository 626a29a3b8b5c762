// A rig's constants. `pendulum firmware` writes the initializer, RIG_CONFIG, from the rig file.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { SENSOR_NONE, SENSOR_QUADRATURE, SENSOR_AS5600 } Sensor;

typedef enum { DRIVE_STEPPER, DRIVE_VOLTAGE, DRIVE_FORCE } DriveKind;

// For a base that a motor pushes. BaseMotor in pendulum_description/actuators.py works them out.
typedef struct {
    double smoothing;    // the newest reading's share in the velocity
    double lead;         // s until braking takes hold
    double per_zone;     // 1 / the distance over which the input fades before the wall
    double stopping;     // distance to stop, per speed squared
    double damping;      // resting input per velocity
    double gain;         // acceleration per input
    double decay;        // the share of its speed that a coasting base keeps over a tick
    double sticking;     // friction may hold the base against this input
    double slack;        // a smaller change of the reading is no motion
    double jump;         // a reading further than this from the expected one is wild
    double silence;      // how far the base may be pushed with no sign from its encoder
    double proof_speed;  // gaining this speed shows which way the encoder counts
} GuardConfig;

// Positions are the base's, in rad or m. Effort is the base's acceleration, or volts, or a force.
typedef struct {
    uint32_t rig_id;
    double rate_hz;
    bool sets_velocity;  // the input is a velocity, not an acceleration
    double max_effort;
    double max_speed;       // with a motor, 0 for no limit
    double travel;          // from the centre to either stop
    double step_size;       // 0 for a DC motor
    double stall_distance;  // 0 where lost steps cannot be seen
    int32_t motor_direction;
    Sensor pole_sensor;
    bool pole_index_pulse;
    Sensor base_sensor;
    double base_per_count;  // signed
    int32_t base_zero_count;
    GuardConfig guard;
} RigConfig;

static inline bool has_stepper(const RigConfig *config) { return config->step_size > 0.0; }

static inline bool has_pushed_base(const RigConfig *config) {
    return config->base_sensor != SENSOR_NONE && !has_stepper(config);
}
