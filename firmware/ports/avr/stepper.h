// Step pulses on any pin, timed by Timer1.
#pragma once

#include "rig.h"
#include "wiring.h"

void stepper_start(const RigConfig *config, const Wiring *wiring);
void stepper_stop(void);

// Queues a tick's steps. A driver that is to go off does so once the steps before have been sent.
void stepper_write(const Outputs *outputs);

int16_t stepper_steps_owed(void);
