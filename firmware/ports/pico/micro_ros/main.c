// The micro-ROS image, for one rig. The core runs in the tick, and the ROS layer gets the time that is left.
#include <pico/rand.h>

#include "board.h"
#include "rig_config.h"
#include "ros_link.h"
#include "stream.h"

static const RigConfig CONFIG = RIG_CONFIG;
static const Wiring WIRING = RIG_WIRING;

static Rig rig;
static RosLink link;

static void decide(const Sample *sample, Outputs *outputs, bool late) {
    (void)late;
    rig_tick(&rig, sample, outputs);
}

int main(void) {
    rig_init(&rig, &CONFIG, get_rand_32());
    board_start(&CONFIG, &WIRING, decide);
    stream_start();
    ros_link_init(&link, &rig, PENDULUM_DOMAIN_ID, PENDULUM_NAMESPACE);
    for (;;) {
        // Any wait would be a whole millisecond, and a new state would wait with it.
        ros_link_spin(&link, 0);
        board_note_life();
        board_light_led(link.connected);
    }
}
