// The motor's driver and the tapper's servo.
#pragma once

#include "rig.h"
#include "wiring.h"

// Leaves everything off.
void outputs_start(const RigConfig *config, const Wiring *wiring);

void outputs_write(const Outputs *outputs);

// Makes the pins inputs, each pulled weakly toward "off".
void outputs_stop(void);
