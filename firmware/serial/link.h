// A rig at the end of a plain serial line. It drives nothing until the computer has configured and homed it.
#pragma once

#include "frame.h"
#include "settings.h"

typedef struct {
    uint8_t board;
    bool running;  // configured, and ticking
    Settings settings;
    Rig rig;
    Homing homing;
    uint16_t silence_allowed;  // in ticks
    uint16_t silent_for;

    uint8_t bad_frames;
    uint8_t late_ticks;  // the port counts these
    FrameReader reader;

    volatile bool state_due;
    bool hello_due;
    uint32_t hello_at_ms;
    Refusal refusal_due;
    uint8_t outgoing[1 + STATE_SIZE + FRAME_OVERHEAD];
    uint8_t outgoing_size;
    uint8_t outgoing_sent;
} Link;

void link_init(Link *link, uint8_t board);

// For the main loop. It never waits.
void link_spin(Link *link);

// For the timer. All that keeps the rig safe happens here, even if link_spin is never called again.
void link_tick(Link *link, const Sample *sample, Outputs *outputs);
