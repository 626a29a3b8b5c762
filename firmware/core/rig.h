// The whole core: pins in, pins out, once a tick. It knows no hardware and no ROS, and never allocates.
// A port calls rig_tick from its timer, and holds that timer off during every other call.
#pragma once

#include "drive.h"
#include "encoder.h"
#include "motor.h"
#include "tapper.h"

typedef struct {
    Reading pole;
    Reading base;
    Reading index;       // the pole's reading at an index pulse since the last tick, if there was one
    bool switch_open;    // the normally closed loop through the end switches
    int16_t steps_owed;  // of earlier ticks, but not yet pulsed; positive with DIR high
} Sample;

// All zero is all off.
typedef struct {
    bool driver_on;
    int16_t steps[STEP_SLICES];
    BridgeLevels bridge;
    uint16_t servo_us;
} Outputs;

typedef struct {
    Drive drive;
    Encoder pole;
    Encoder base;
    Tapper tapper;
    int32_t steps;  // sent so far, in the rig's positive direction
    bool sampled;   // false until `state` is first filled
    EncoderState state;
} Rig;

// `config` must outlive the rig.
void rig_init(Rig *rig, const RigConfig *config, uint32_t boot_id);

// Fills `rig->state` from the sample, then chooses the outputs up to the next tick.
void rig_tick(Rig *rig, const Sample *sample, Outputs *outputs);

// With the driver off: declares that the base is at `position`. An AS5600 only takes the nearest turn.
void rig_place_base(Rig *rig, double position);

// Declares that a quadrature pole hangs at what has been `count` so far.
void rig_zero_pole(Rig *rig, uint32_t count);

// A rig with a fault ignores taps: someone may have a hand in it.
void rig_tap(Rig *rig, bool scheduled, uint32_t tick);

// Brakes, switches the driver off, and voids every plan made before now.
void rig_lose_link(Rig *rig);
