// From the drive's input to what a motor driver's pins do during one tick.
#pragma once

#include "drive.h"

enum { STEP_SLICES = 8, BRIDGE_FULL = 5000 };

// How long each input of an H-bridge is high, out of BRIDGE_FULL.
typedef struct {
    uint16_t in1;
    uint16_t in2;
} BridgeLevels;

int32_t motor_nearest_step(const Drive *drive);

// Call after drive_advance. Splits the tick into equal slices, and gives each the steps that keep `*steps`
// within half a step of the drive's path. Positive steps have DIR high. `slices` must start as zeros.
// Steps follow position, not rate, so zero speed is no special case and rounding never accumulates.
void motor_steps(const Drive *drive, int32_t *steps, int16_t slices[STEP_SLICES]);

// The supply is taken to be the rig's largest voltage.
BridgeLevels motor_bridge_levels(const Drive *drive);
