#include "drive.h"

#include <math.h>
#include <string.h>

#include "arithmetic.h"

// A controller that limits its own plans asks for the limit itself, give or take rounding.
static const double AT_LIMIT = 0.9999;
// The guard's damping takes five leads to act. An integral time of ten gives a damping ratio of 0.7.
static const double GUIDE_INTEGRAL_LEADS = 10.0;
static const double NO_WALL = 1e20;

void drive_init(Drive *drive, const RigConfig *config, uint32_t boot_id) {
    *drive = (Drive){.config = config, .boot_id = boot_id, .fault = FAULT_NOT_ENABLED};
    drive->pushed = has_pushed_base(config);
    if (drive->pushed) guard_init(&drive->guard, config);
}

void drive_guide(Drive *drive, double velocity, double effort) {
    drive->guided = drive->driver_on = true;
    drive->guided_velocity = velocity;
    drive->guided_effort = effort;
    drive->guided_sum = 0.0;
    drive->guard.blind = false;
}

bool drive_is_at_rest(const Drive *drive) {
    return drive->pushed ? guard_is_at_rest(&drive->guard) : drive->velocity == 0.0;
}

void drive_release(Drive *drive) {
    drive->guided = false;
    drive->releasing = true;
}

void drive_latch(Drive *drive, uint8_t fault) {
    if (drive->fault == FAULT_NONE || drive->guided) drive->fault = fault;
    if (drive->guided) drive_release(drive);
    drive->fault_count++;
    drive->length = 0;
}

static void run_out(Drive *drive) {
    drive->starved = true;
    drive_latch(drive, FAULT_PLAN_RAN_OUT);
}

static bool well_formed(const Plan *plan) {
    if (plan->command > COMMAND_CLEAR || plan->length > PLAN_CAPACITY) return false;
    if (!TAKES_FLOAT_PLANS || plan->packed != NULL) return isfinite(plan->scale * (float)INT16_MIN);
    for (int i = 0; i < plan->length; i++) {
        if (!isfinite(plan->inputs[i])) return false;
    }
    return true;
}

static void keep_inputs(Drive *drive, const Plan *plan) {
    drive->is_packed = !TAKES_FLOAT_PLANS || plan->packed != NULL;
    drive->scale = plan->scale;
    if (drive->is_packed) {
        memcpy(drive->packed, plan->packed, drive->length * sizeof(int16_t));
    } else {
        memcpy(drive->inputs, plan->inputs, drive->length * sizeof(float));
    }
}

static float planned_input(const Drive *drive, uint8_t index) {
    if (TAKES_FLOAT_PLANS && !drive->is_packed) return drive->inputs[index];
    const uint8_t *bytes = &drive->packed[2 * index];
    return (float)((int8_t)bytes[1] * 256 + bytes[0]) * drive->scale;
}

static void obey(Drive *drive, const Plan *plan, int32_t age) {
    if (plan->command == COMMAND_CLEAR && age < PLAN_CAPACITY) {
        drive->fault = drive->position_unknown ? FAULT_NOT_HOMED : FAULT_NONE;
        drive->guard.blind = false;
    }
    const bool driving = plan->command == COMMAND_DRIVE && drive->fault == FAULT_NONE;
    if (driving && age >= plan->length) {
        // Too late to play: as good as no plan.
        run_out(drive);
        return;
    }
    drive->length = driving ? plan->length : 0;
    keep_inputs(drive, plan);
    drive->starved = false;
    // A fault refuses whatever would keep the motor powered.
    drive->releasing = plan->command == COMMAND_OFF || (drive->releasing && drive->fault != FAULT_NONE);
    if (drive->fault == FAULT_NONE && !drive->releasing) drive->driver_on = true;
}

void drive_receive(Drive *drive, const Plan *plan) {
    const int32_t age = signed32(drive->tick - plan->state_tick);
    if (plan->boot_id != drive->boot_id || plan->fault_count != drive->fault_count || age < 0) return;
    if (plan->controller_id == drive->controller_id) {
        if (signed32(plan->state_tick - drive->plan_tick) <= 0) return;
    } else if (drive->length > 0) {
        drive->rival_ticks = PLAN_CAPACITY;
        return;
    }
    if (!well_formed(plan)) {
        drive_latch(drive, FAULT_BAD_PLAN);
        return;
    }
    drive->controller_id = plan->controller_id;
    drive->plan_tick = plan->state_tick;
    drive->round_trip = age < UINT8_MAX ? (uint8_t)age : UINT8_MAX;
    obey(drive, plan, age);
}

enum { MOST_WILD_READINGS = 2 };

static void watch_steps(Drive *drive, double measured_position) {
    const double allowed = drive->config->stall_distance;
    const bool astray = drive->driver_on && allowed > 0.0 && fabs(measured_position - drive->position) > allowed;
    drive->astray_ticks = astray ? (uint8_t)(drive->astray_ticks + 1) : 0;
    if (drive->astray_ticks > MOST_WILD_READINGS) {
        // A stalled stepper cannot brake, and more steps only heat it.
        drive_latch(drive, FAULT_STALL);
        drive->driver_on = false;
        drive->velocity = 0.0;
    }
    if (!drive->driver_on) drive->position = measured_position;
}

static void watch_motor(Drive *drive, double measured_position) {
    Guard *guard = &drive->guard;
    const bool playing = (drive->flags & FLAG_PLAYING) || drive->guided;
    const uint8_t fault = guard_observe(guard, measured_position, drive->applied, drive->driver_on, playing);
    if (fault != FAULT_NONE) {
        drive_latch(drive, fault);
        drive->driver_on = false;
    }
    // A wall in the wrong place would throw the base at a stop.
    if (drive->position_unknown) guard->wall = NO_WALL;
    drive->position = guard->position;
    drive->velocity = guard->velocity;
}

// Holds homing's speed against friction that nobody has measured yet.
static double guided_push(Drive *drive) {
    const GuardConfig *motor = &drive->config->guard;
    const double proportional = motor->damping * (drive->guided_velocity - drive->velocity);
    const double added = proportional * drive->guard.period / (GUIDE_INTEGRAL_LEADS * motor->lead);
    drive->guided_sum = clamp(drive->guided_sum + added, drive->guided_effort);
    return clamp(drive->guided_sum + proportional, drive->guided_effort);
}

static double input_without_plan(Drive *drive) {
    if (!drive->pushed) {
        const double target = drive->guided ? drive->guided_velocity : 0.0;
        return actuator_input_toward(drive->config, target, drive->velocity);
    }
    if (!drive->driver_on) return 0.0;
    return drive->guided ? guided_push(drive) : guard_resting_input(&drive->guard);
}

static bool at_limit(const Drive *drive) {
    const RigConfig *config = drive->config;
    if (!has_stepper(config)) return fabs(drive->applied) >= AT_LIMIT * config->max_effort;
    const double acceleration = actuator_acceleration(config, drive->applied, drive->velocity);
    const double speed = fabs(drive->velocity + acceleration / config->rate_hz);
    return fabs(acceleration) >= AT_LIMIT * config->max_effort || speed >= AT_LIMIT * config->max_speed;
}

// Returns the flags that describe the choice.
static int choose_input(Drive *drive) {
    const uint32_t index = drive->tick - drive->plan_tick;
    if (drive->length > 0 && index >= drive->length) run_out(drive);
    if (drive->length == 0) {
        if (drive->releasing && !drive->guided && drive_is_at_rest(drive)) drive->driver_on = false;
        drive->applied = input_without_plan(drive);
        return 0;
    }
    const double wanted = (double)planned_input(drive, (uint8_t)index);
    const Limited limited = drive->pushed ? guard_limit(&drive->guard, wanted)
                                          : actuator_limit(drive->config, wanted, drive->position, drive->velocity);
    drive->applied = limited.input;
    if (limited.braking) return FLAG_PLAYING | FLAG_BRAKING;
    return limited.input != wanted || at_limit(drive) ? FLAG_PLAYING | FLAG_SATURATED : FLAG_PLAYING;
}

// The sum never restarts, and an AVR's double has only 24 bits: far from the centre, a slow base would stand.
static void add_to_position(Drive *drive, double distance) {
    const double before = drive->position;
    const double owed = distance + drive->position_carry;
    drive->position += owed;
    if (sizeof(double) == sizeof(float)) drive->position_carry = owed - (drive->position - before);
}

static void move(Drive *drive) {
    const double period = 1.0 / drive->config->rate_hz;
    drive->acceleration = actuator_acceleration(drive->config, drive->applied, drive->velocity);
    add_to_position(drive, (drive->velocity + 0.5 * drive->acceleration * period) * period);
    drive->velocity += drive->acceleration * period;
    if (fabs(drive->velocity) < 1e-9) drive->velocity = 0.0;
}

void drive_advance(Drive *drive, double measured_position) {
    if (drive->pushed) {
        watch_motor(drive, measured_position);
    } else {
        watch_steps(drive, measured_position);
    }
    int flags = choose_input(drive);
    if (has_stepper(drive->config)) move(drive);
    if (drive->driver_on) flags |= FLAG_DRIVER_ON;
    if (drive->starved) flags |= FLAG_STARVED;
    if (drive->rival_ticks > 0) {
        drive->rival_ticks--;
        flags |= FLAG_RIVAL;
    }
    drive->flags = (uint8_t)flags;
    drive->tick++;
}

void drive_report(const Drive *drive, EncoderState *state) {
    state->tick = drive->tick;
    state->boot_id = drive->boot_id;
    state->input = (float)drive->applied;
    state->drive_velocity = (float)drive->velocity;
    state->controller_id = drive->controller_id;
    state->round_trip = drive->round_trip;
    state->fault_count = drive->fault_count;
    state->fault = drive->fault;
    state->flags = drive->flags;
}
