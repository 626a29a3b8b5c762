// The encoders and the end switches.
#pragma once

#include "rig.h"
#include "wiring.h"

void inputs_start(const RigConfig *config, const Wiring *wiring);

void inputs_read(Sample *sample);

void inputs_stop(void);
