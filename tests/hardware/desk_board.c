// The firmware's serial link on a port made of buffers, for tests that drive it from Python.
#include <string.h>

#include "link.h"
#include "link_port.h"

static Link link;
static uint32_t milliseconds;
static const uint8_t *incoming;
static size_t incoming_size;
static uint8_t *outgoing;
static size_t outgoing_size;

void port_lock(void) {}
void port_unlock(void) {}
void port_stop(void) {}
uint32_t port_milliseconds(void) { return milliseconds; }

Refusal port_start(const RigConfig *config, const Wiring *wiring) {
    (void)config, (void)wiring;
    return (Refusal){ACCEPTED, 0};
}

size_t port_receive(uint8_t *bytes, size_t size) {
    size_t count = 0;
    for (; count < size && incoming_size > 0; incoming_size--) bytes[count++] = *incoming++;
    return count;
}

size_t port_send(const uint8_t *bytes, size_t size) {
    memcpy(outgoing + outgoing_size, bytes, size);
    outgoing_size += size;
    return size;
}

void desk_restart(uint8_t board) { link_init(&link, board); }

// Returns how many bytes the board has put in `answer`.
size_t desk_exchange(const uint8_t *bytes, size_t size, uint8_t *answer, uint32_t now_ms) {
    incoming = bytes, incoming_size = size, outgoing = answer, outgoing_size = 0, milliseconds = now_ms;
    while (incoming_size > 0) link_spin(&link);
    for (int message = 0; message < 3; message++) link_spin(&link);
    return outgoing_size;
}

// `pins` gets whether the driver is on, the steps made, the bridge's signed duty, and the servo's pulse.
void desk_tick(uint32_t pole, uint32_t base, bool switch_open, int32_t pins[4]) {
    Outputs outputs = {0};
    const Sample sample = {.pole = {.valid = true, .raw = pole},
                           .base = {.valid = true, .raw = base},
                           .switch_open = switch_open};
    if (link.running) link_tick(&link, &sample, &outputs);
    pins[0] = outputs.driver_on;
    pins[1] = 0;
    for (int slice = 0; slice < STEP_SLICES; slice++) pins[1] += outputs.steps[slice];
    pins[2] = outputs.bridge.in1 - outputs.bridge.in2;
    pins[3] = outputs.servo_us;
}
