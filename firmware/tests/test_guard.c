// A base that a motor pushes, from the pins' side. drive_vectors.txt holds the guard to its twin.
#include <math.h>

#include "harness.h"

static Rig rig;
static Slide cart;

static Outputs roll(double encoder_sign, bool readable) {
    const long count = lround(encoder_sign * cart.position / MOTOR_CART.base_per_count);
    const Outputs outputs = tick(&rig, (Sample){.pole = QUIET.pole, .base = {readable, (uint32_t)count}});
    slide(&cart, outputs);
    return outputs;
}

static void start(void) {
    cart = (Slide){0, 0};
    start_enabled(&rig, &MOTOR_CART);
}

static void no_plan_reaches_a_stop(void) {
    start();
    double farthest = 0;
    float volts = 10;
    for (int32_t i = 0; i < ROUNDS; i++) {
        if (i > 100 && chance(0, 1) < 0.02) volts = (float)chance(-20, 20);
        answer(&rig, COMMAND_DRIVE, volts);
        roll(1, true);
        farthest = greater(farthest, fabs(cart.position));
    }
    CHECK(rig.state.fault == FAULT_NONE && farthest > 0.4 && farthest < 0.5);
}

static void a_dead_or_reversed_encoder_latches_a_fault_within_half_the_travel(void) {
    for (int sign = -1; sign <= 0; sign++) {
        for (int volts = 4; volts <= 10; volts += 3) {
            start();
            for (int i = 0; i < 200; i++) {
                answer(&rig, COMMAND_DRIVE, (float)volts);
                roll(sign, true);
            }
            const Outputs outputs = roll(sign, true);
            CHECK(rig.state.fault == (sign ? FAULT_REVERSED : FAULT_NO_MOTION) && cart.position < 0.25);
            CHECK(!outputs.driver_on && outputs.bridge.in1 == 0 && outputs.bridge.in2 == 0);
        }
    }
}

static void a_missed_reading_changes_nothing_and_a_lost_sensor_cuts_the_input(void) {
    start();
    answer(&rig, COMMAND_DRIVE, 5);
    for (int i = 0; i < 20; i++) roll(1, true);
    const double velocity = rig.drive.velocity;
    for (int i = 0; i < ENCODER_MISSES_ALLOWED; i++) roll(1, false);
    CHECK(rig.drive.applied == 5 && fabs(rig.drive.velocity - velocity) < 1e-3);
    for (int i = 0; i < 20; i++) {
        const BridgeLevels levels = roll(1, false).bridge;
        CHECK(levels.in1 == levels.in2 && rig.state.fault == FAULT_ENCODER);
    }
    CHECK(!rig.drive.driver_on);
}

static void a_lost_link_brakes_the_base_and_then_lets_go(void) {
    start();
    answer(&rig, COMMAND_DRIVE, 10);
    for (int i = 0; i < 20; i++) roll(1, true);
    rig_lose_link(&rig);
    CHECK(roll(1, true).driver_on && rig.drive.applied < -5);
    for (int i = 0; i < 50; i++) roll(1, true);
    CHECK(!rig.drive.driver_on && cart.velocity == 0 && cart.position < 0.25);
}

int main(void) {
    RUN(no_plan_reaches_a_stop);
    RUN(a_dead_or_reversed_encoder_latches_a_fault_within_half_the_travel);
    RUN(a_missed_reading_changes_nothing_and_a_lost_sensor_cuts_the_input);
    RUN(a_lost_link_brakes_the_base_and_then_lets_go);
}
