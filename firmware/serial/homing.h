// Finds the zeros that a restart loses: the pole's while it hangs still, and the base's from the user's word
// or from the end switches.
#pragma once

#include "rig.h"

typedef enum {
    HOMING_DONE,
    HOMING_UNKNOWN,
    HOMING_WAITING,  // for the pole to hang still
    HOMING_SEEKING,
    // The rest are as HOMING_UNKNOWN, and say why the last try failed.
    HOMING_INTERRUPTED,
    HOMING_SWITCH_OPEN,  // at the start, or where no switch should be
    HOMING_NO_SWITCH,
    HOMING_NOT_FOLLOWING,
} HomingStatus;

typedef struct {
    double speed;
    double effort;  // the largest input to a motor
    uint16_t still_ticks;
    uint16_t still_counts;
} HomingConfig;

typedef enum { LEG_TO_FIRST_SWITCH, LEG_TO_SECOND_SWITCH, LEG_TO_CENTRE, LEG_STOPPING } HomingLeg;

typedef struct {
    const HomingConfig *config;
    HomingStatus status;
    bool by_switches;
    HomingLeg leg;
    double leg_start;
    double centre;
    uint16_t stuck_for;  // ticks in which a motor has had all of `effort`, and nothing has moved

    // The pole has stayed within `still_span` counts above `still_lowest` for `still_for` ticks.
    uint32_t still_lowest;
    uint16_t still_span;
    uint16_t still_for;
    uint32_t hanging_count;
} Homing;

// The position starts unknown.
void homing_init(Homing *homing, const HomingConfig *config, Rig *rig);

static inline bool homing_under_way(const Homing *homing) {
    return homing->status == HOMING_WAITING || homing->status == HOMING_SEEKING;
}

// The base must be at rest.
void homing_begin(Homing *homing, Rig *rig, bool by_switches);

void homing_cancel(Homing *homing, Rig *rig);

// The driver has just gone off. After a fault the pole still swings, and drags a free base along unseen.
void homing_note_release(Homing *homing, Rig *rig);

// Call before each rig_tick. Returns `switch_open`, unless that is the switch which it was looking for.
// When it ends, the zeros jump, so the rig takes the next boot_id.
bool homing_advance(Homing *homing, Rig *rig, bool switch_open);
