// What the computer sends when it connects, and whether it makes sense on any board.
#pragma once

#include "homing.h"
#include "protocol.h"
#include "wiring.h"

typedef struct {
    RigConfig rig;
    HomingConfig homing;
    Wiring wiring;
} Settings;

// `payload` is a CONFIGURE message's, of CONFIGURE_SIZE bytes. After a refusal, `settings` is of no use.
Refusal settings_read(Settings *settings, const uint8_t *payload);
