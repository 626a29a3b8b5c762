#include "homing.h"

#include <math.h>

// In units of the travel, which is from the centre to a stop.
static const double SWITCH_RELEASED_WITHIN = 0.1;
static const double SHORTEST_SPAN = 1.5;
static const double LONGEST_SPAN = 2.5;

static const double LONGEST_STUCK_S = 0.25;

static void forget_position(Drive *drive) {
    drive->position_unknown = true;
    drive->fault = FAULT_NOT_HOMED;
    drive_release(drive);
}

void homing_init(Homing *homing, const HomingConfig *config, Rig *rig) {
    *homing = (Homing){.config = config, .status = HOMING_UNKNOWN};
    forget_position(&rig->drive);
}

void homing_begin(Homing *homing, Rig *rig, bool by_switches) {
    homing->status = HOMING_WAITING;
    homing->by_switches = by_switches;
    forget_position(&rig->drive);
}

void homing_note_release(Homing *homing, Rig *rig) {
    Drive *drive = &rig->drive;
    const bool counts_steps = has_stepper(drive->config) && rig->base.sensor == SENSOR_NONE;
    if (homing->status != HOMING_DONE || !counts_steps || drive->fault == FAULT_NONE) return;
    homing->status = HOMING_UNKNOWN;
    drive->position_unknown = true;
}

static void fail(Homing *homing, Drive *drive, HomingStatus why) {
    homing->status = why;
    drive_release(drive);
}

void homing_cancel(Homing *homing, Rig *rig) {
    if (homing_under_way(homing)) fail(homing, &rig->drive, HOMING_INTERRUPTED);
}

static void watch_pole(Homing *homing, uint32_t count) {
    const int32_t above = signed32(count - homing->still_lowest);
    const uint32_t span = above < 0 ? homing->still_span - (uint32_t)above : (uint32_t)above;
    if (span > homing->config->still_counts) {
        homing->still_lowest = count;
        homing->still_span = homing->still_for = 0;
        return;
    }
    if (above < 0) homing->still_lowest = count;
    if (span > homing->still_span) homing->still_span = (uint16_t)span;
    if (homing->still_for < UINT16_MAX) homing->still_for++;
}

static bool readable(const Encoder *encoder) {
    return encoder->sensor == SENSOR_NONE || (encoder->started && encoder->misses == 0);
}

static void finish(Homing *homing, Rig *rig, double position) {
    Drive *drive = &rig->drive;
    rig_zero_pole(rig, homing->hanging_count);
    homing->still_lowest -= homing->hanging_count;
    rig_place_base(rig, position);
    drive->boot_id = (drive->boot_id & ~(uint32_t)UINT8_MAX) | (uint8_t)(drive->boot_id + 1);
    drive->position_unknown = false;
    drive->fault = FAULT_NOT_ENABLED;
    homing->status = HOMING_DONE;
}

static void begin_leg(Homing *homing, Drive *drive, HomingLeg leg) {
    homing->leg = leg;
    homing->leg_start = drive->position;
    homing->stuck_for = 0;
    const HomingConfig *config = homing->config;
    drive_guide(drive, leg == LEG_TO_SECOND_SWITCH ? config->speed : -config->speed, config->effort);
}

static void wait_for_stillness(Homing *homing, Rig *rig, bool switch_open) {
    Drive *drive = &rig->drive;
    if (switch_open) {
        // A base on a switch is not centred, and nothing tells which way is off it.
        fail(homing, drive, HOMING_SWITCH_OPEN);
        return;
    }
    if (encoder_failed(&rig->pole) || encoder_failed(&rig->base)) {
        fail(homing, drive, HOMING_INTERRUPTED);
        return;
    }
    const bool still = rig->pole.sensor == SENSOR_AS5600 || homing->still_for >= homing->config->still_ticks;
    if (!still || drive->driver_on || !readable(&rig->pole) || !readable(&rig->base)) return;
    // Now, because moving the base sets the pole swinging.
    homing->hanging_count = homing->still_lowest + homing->still_span / 2;
    if (homing->by_switches) {
        homing->status = HOMING_SEEKING;
        drive->fault = FAULT_NOT_HOMED;
        begin_leg(homing, drive, LEG_TO_FIRST_SWITCH);
    } else {
        finish(homing, rig, 0.0);
    }
}

// The guard overlooks a push that friction might hold, which is all that homing gives.
static bool is_unseen(Homing *homing, const Drive *drive, bool switch_open) {
    const bool still = drive->pushed && guard_is_still(&drive->guard);
    homing->stuck_for = still && fabs(drive->applied) >= homing->config->effort ? homing->stuck_for + 1 : 0;
    const bool arrived_unseen = still && switch_open && homing->leg == LEG_TO_FIRST_SWITCH;
    return arrived_unseen || homing->stuck_for > (uint16_t)(LONGEST_STUCK_S * drive->config->rate_hz);
}

static void seek(Homing *homing, Drive *drive, bool switch_open) {
    const double gone = fabs(drive->position - homing->leg_start) / drive->config->travel;
    const bool leaving_switch = homing->leg != LEG_TO_FIRST_SWITCH && gone < SWITCH_RELEASED_WITHIN;
    if (gone > LONGEST_SPAN) {
        fail(homing, drive, HOMING_NO_SWITCH);
    } else if (is_unseen(homing, drive, switch_open)) {
        fail(homing, drive, HOMING_NOT_FOLLOWING);
    } else if (!switch_open || leaving_switch) {
        if (homing->leg == LEG_TO_CENTRE && drive->position <= homing->centre) {
            homing->leg = LEG_STOPPING;
            drive_release(drive);
        }
    } else if (homing->leg == LEG_TO_FIRST_SWITCH) {
        begin_leg(homing, drive, LEG_TO_SECOND_SWITCH);
    } else if (homing->leg == LEG_TO_SECOND_SWITCH && gone >= SHORTEST_SPAN) {
        homing->centre = 0.5 * (homing->leg_start + drive->position);
        begin_leg(homing, drive, LEG_TO_CENTRE);
    } else {
        fail(homing, drive, HOMING_SWITCH_OPEN);
    }
}

bool homing_advance(Homing *homing, Rig *rig, bool switch_open) {
    Drive *drive = &rig->drive;
    if (rig->pole.started) watch_pole(homing, rig->pole.count);
    if (homing->status == HOMING_WAITING) {
        wait_for_stillness(homing, rig, switch_open);
    } else if (homing->status == HOMING_SEEKING) {
        if (drive->guided) {
            seek(homing, drive, switch_open);
        } else if (homing->leg != LEG_STOPPING || drive->fault != FAULT_NOT_HOMED) {
            const uint8_t fault = drive->fault;
            const bool astray = fault == FAULT_STALL || fault == FAULT_NO_MOTION || fault == FAULT_REVERSED;
            fail(homing, drive, astray ? HOMING_NOT_FOLLOWING : HOMING_INTERRUPTED);
        } else if (!drive->driver_on) {
            finish(homing, rig, drive->position - homing->centre);
        }
    }
    return switch_open && !drive->guided;
}
