// The image for the plain serial link. It drives nothing until the computer has sent a rig and its pins.
#include <hardware/sync.h>
#include <pico/time.h>

#include "board.h"
#include "link.h"
#include "link_port.h"
#include "pins/rules.h"
#include "usb.h"

enum { WAKE_EVERY_MS = 10 };

static Link link;
static bool moved_bytes;

size_t port_receive(uint8_t *bytes, size_t size) {
    const size_t count = usb_take(bytes, size);
    moved_bytes |= count > 0;
    return count;
}

size_t port_send(const uint8_t *bytes, size_t size) {
    const size_t room = usb_room();
    if (room == 0) return 0;
    const size_t count = MIN(size, room);
    usb_write(bytes, count);
    moved_bytes = true;
    return count;
}

static void decide(const Sample *sample, Outputs *outputs, bool late) {
    if (late) link.late_ticks++;
    link_tick(&link, sample, outputs);
}

Refusal port_start(const RigConfig *config, const Wiring *wiring) {
    const Signal misplaced = first_misplaced_signal(wiring);
    if (misplaced != SIGNALS) return (Refusal){REFUSED_PIN, (uint8_t)misplaced};
    board_start(config, wiring, decide);
    board_light_led(true);
    return (Refusal){ACCEPTED, 0};
}

void port_stop(void) {
    board_stop();
    board_light_led(false);
}

// Until there is a tick, nothing else would wake the main loop to say hello.
static bool wake(repeating_timer_t *timer) {
    (void)timer;
    return true;
}

int main(void) {
    static repeating_timer_t waker;
    add_repeating_timer_ms(WAKE_EVERY_MS, wake, NULL, &waker);
    usb_start();
    link_init(&link, BOARD_PICO);
    for (;;) {
        moved_bytes = false;
        link_spin(&link);
        board_note_life();
        // Returns at once if an interrupt has come since the last call, so no new state is slept through.
        if (!moved_bytes) __wfe();
    }
}
