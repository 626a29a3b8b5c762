// What both images share: the tick in a timer's interrupt, from pins to pins, and its watchdog.
#pragma once

#include "rig.h"
#include "wiring.h"

// Chooses the outputs. `late` says that the previous tick ran into this one's time.
typedef void (*TickFunction)(const Sample *sample, Outputs *outputs, bool late);

// The pins must suit the chip (pins/rules.h). Both pointers must last until board_stop.
void board_start(const RigConfig *config, const Wiring *wiring, TickFunction decide);

// Ends the tick and the watchdog, switches the motor off, and lets go of the pins.
void board_stop(void);

// The main loop must call this now and then, or the board restarts.
void board_note_life(void);

void board_light_led(bool lit);

// Each link asks for these under the same names.
void port_lock(void);
void port_unlock(void);
uint32_t port_milliseconds(void);
