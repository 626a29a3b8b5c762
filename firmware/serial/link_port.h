// What the serial link needs from a board.
#pragma once

#include <stddef.h>

#include "protocol.h"
#include "wiring.h"

// Hold the tick off, and let it in again. Never nested, never for long, and only between start and stop.
void port_lock(void);
void port_unlock(void);

// Wraps. Asked only while no tick runs.
uint32_t port_milliseconds(void);

// Neither waits. Each returns how many bytes it moved.
size_t port_receive(uint8_t *bytes, size_t size);
size_t port_send(const uint8_t *bytes, size_t size);

// Sets the pins up, and starts the tick and the watchdog; or refuses, and touches nothing.
// The link has checked that the needed pins are named, and none twice. Both pointers last until port_stop.
Refusal port_start(const RigConfig *config, const Wiring *wiring);

// Stops the tick and the watchdog, switches the motor off, and lets go of the pins.
void port_stop(void);
