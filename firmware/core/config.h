// A rig's constants. `pendulum firmware` writes the initializer, RIG_CONFIG, from the rig file.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { SENSOR_NONE, SENSOR_QUADRATURE, SENSOR_AS5600 } Sensor;

typedef enum { DRIVE_STEPPER, DRIVE_VOLTAGE, DRIVE_FORCE } DriveKind;

enum { MOTOR_CONSTANTS = 12 };

// Positions are the base's, in rad or m. Effort is the base's acceleration, or volts.
typedef struct {
    uint32_t rig_id;
    double rate_hz;
    bool sets_velocity;  // the input is a velocity, not an acceleration
    double max_effort;
    double max_speed;
    double travel;          // from the centre to either stop
    double step_size;       // 0 for a DC motor
    double stall_distance;  // 0 where lost steps cannot be seen
    int32_t motor_direction;
    Sensor pole_sensor;
    bool pole_index_pulse;
    Sensor base_sensor;
    double base_per_count;  // signed
    int32_t base_zero_count;
    double motor[MOTOR_CONSTANTS];
} RigConfig;

static inline bool has_stepper(const RigConfig *config) { return config->step_size > 0.0; }
