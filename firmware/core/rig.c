#include "rig.h"

#include <math.h>

void rig_init(Rig *rig, const RigConfig *config, uint32_t boot_id) {
    *rig = (Rig){
        .pole = {.sensor = config->pole_sensor},
        .base = {.sensor = config->base_sensor},
        .state = {.rig_id = config->rig_id},
    };
    drive_init(&rig->drive, config, boot_id);
    tapper_init(&rig->tapper, config);
}

static void count_pole(Rig *rig, const Sample *sample) {
    EncoderState *state = &rig->state;
    encoder_update(&rig->pole, sample->pole);
    state->pole_count = signed32(rig->pole.count);
    if (rig->drive.config->pole_index_pulse && sample->index.valid && rig->pole.started) {
        state->index_count = signed32(encoder_count_at(&rig->pole, sample->index.raw));
        state->index_pulses = (uint8_t)(state->index_pulses % UINT8_MAX + 1);
    }
}

// A stale count would look like a stall, or like a base that has stopped dead.
static double unread_position(Rig *rig) {
    Drive *drive = &rig->drive;
    if (!drive->pushed) return drive->position;
    if (!encoder_failed(&rig->base)) return drive->position + drive->velocity * drive->guard.period;
    drive->guard.blind = true;
    return drive->position;
}

// Returns the base's position as well as it is known.
static double count_base(Rig *rig, const Sample *sample) {
    const RigConfig *config = rig->drive.config;
    if (config->base_sensor == SENSOR_NONE) {
        rig->state.base_count = rig->steps;
        return rig->drive.position;
    }
    const bool first = !rig->base.started;
    encoder_update(&rig->base, sample->base);
    if (!sample->base.valid) return unread_position(rig);
    if (first) encoder_choose_turn(&rig->base, config->base_zero_count);
    rig->state.base_count = signed32(rig->base.count - (uint32_t)config->base_zero_count);
    const double measured = (double)rig->state.base_count * config->base_per_count;
    if (sample->steps_owed == 0) return measured;
    // Steps that are still on their way are not lost.
    return measured + (double)(sample->steps_owed * config->motor_direction) * config->step_size;
}

// For a cause that lasts. Latching on every tick would void all plans, and the host could not even say "off".
static void keep_off(Drive *drive, uint8_t fault) {
    if (drive->fault == FAULT_NONE || drive->fault == FAULT_NOT_ENABLED || drive->fault == FAULT_NOT_HOMED) {
        drive->fault = FAULT_NONE;  // tell a new builder about the open wire, not about the missing enable
        drive_latch(drive, fault);
    }
    drive_release(drive);
}

void rig_tick(Rig *rig, const Sample *sample, Outputs *outputs) {
    Drive *drive = &rig->drive;
    count_pole(rig, sample);
    const double position = count_base(rig, sample);
    if (sample->switch_open) keep_off(drive, FAULT_END_SWITCH);
    if (encoder_failed(&rig->pole) || encoder_failed(&rig->base)) keep_off(drive, FAULT_ENCODER);

    drive_report(drive, &rig->state);
    rig->state.taps = rig->tapper.delivered;
    rig->sampled = true;

    drive_advance(drive, position);
    if (drive->fault != FAULT_NONE) tapper_cancel(&rig->tapper);
    *outputs =
        (Outputs){.driver_on = drive->driver_on, .servo_us = tapper_advance(&rig->tapper, rig->state.tick)};
    if (has_stepper(drive->config)) {
        motor_steps(drive, &rig->steps, outputs->steps);
    } else {
        outputs->bridge = motor_bridge_levels(drive);
    }
}

void rig_place_base(Rig *rig, double position) {
    const RigConfig *config = rig->drive.config;
    rig->drive.position = position;
    rig->drive.guard.started = false;
    if (has_stepper(config)) rig->steps = motor_nearest_step(&rig->drive);
    if (config->base_sensor == SENSOR_NONE) return;
    const double counts = fmax(-1e9, fmin(floor(position / config->base_per_count + 0.5), 1e9));
    const uint32_t count = (uint32_t)config->base_zero_count + (uint32_t)(int32_t)counts;
    if (config->base_sensor == SENSOR_QUADRATURE) rig->base.count = count;
    encoder_choose_turn(&rig->base, signed32(count));
}

void rig_zero_pole(Rig *rig, uint32_t count) {
    if (rig->pole.sensor != SENSOR_QUADRATURE) return;
    rig->pole.count -= count;
    if (rig->state.index_pulses > 0)
        rig->state.index_count = signed32((uint32_t)rig->state.index_count - count);
}

void rig_tap(Rig *rig, bool scheduled, uint32_t tick) {
    const uint32_t now = rig->drive.tick;
    if (rig->drive.fault == FAULT_NONE) tapper_schedule(&rig->tapper, scheduled ? tick : now, now);
}

void rig_lose_link(Rig *rig) {
    drive_latch(&rig->drive, FAULT_LINK_LOST);
    drive_release(&rig->drive);
}
