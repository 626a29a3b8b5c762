// STEP and DIR. PIO is given one tick's steps at a time, so a processor that hangs stops the motor.
#pragma once

#include "motor.h"

void stepper_start(const RigConfig *config, unsigned step_pin, unsigned dir_pin);

void stepper_write(const int16_t slices[STEP_SLICES]);

void stepper_stop(void);
