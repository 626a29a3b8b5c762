#include <math.h>

#include "harness.h"

static void steps_follow_a_parabola_through_zero_speed(void) {
    RigConfig config = CART;
    config.sets_velocity = false;
    Rig rig;
    start_enabled(&rig, &config);
    // 0.1 s at 10 m/s^2 reaches 1 m/s at 50 mm. Then -8 m/s^2 turns the base round in the middle of a tick.
    int sent = 0;
    answer(&rig, COMMAND_DRIVE, 10);
    for (int i = 0; i < 10; i++) sent += steps_in(tick(&rig, QUIET));
    CHECK(sent == 50);
    answer(&rig, COMMAND_DRIVE, -8);
    for (int i = 0; i < 30; i++) {
        const Outputs outputs = tick(&rig, QUIET);
        CHECK(rig.state.base_count == sent);
        for (int slice = 0; slice < STEP_SLICES; slice++) {
            const double time = 0.01 * (i + (slice + 1.0) / STEP_SLICES);
            sent += outputs.steps[slice];
            CHECK(fabs(50 + 1000 * time - 4000 * time * time - sent) < 0.5001);
        }
    }
    CHECK(sent == -10);
}

static void a_crawl_of_less_than_a_step_a_tick_still_arrives(void) {
    RigConfig config = CART;
    config.motor_direction = -1;
    Rig rig;
    start_enabled(&rig, &config);
    int sent = 0;
    for (int i = 0; i < 1000; i++) {
        answer(&rig, COMMAND_DRIVE, 0.001f);
        sent += steps_in(tick(&rig, QUIET));
    }
    CHECK(sent == -10 && rig.state.base_count == 10);
}

// On an AVR, each tick's distance is here less than the position's last bit.
static void a_crawl_far_from_the_centre_keeps_its_speed(void) {
    RigConfig config = CART;
    config.travel = 700;
    Rig rig;
    rig_init(&rig, &config, 1);
    rig_place_base(&rig, 600);
    tick(&rig, QUIET);
    answer(&rig, COMMAND_CLEAR, 0);
    int sent = 0;
    for (int i = 0; i <= 500; i++) {
        sent += steps_in(tick(&rig, QUIET));
        answer(&rig, COMMAND_DRIVE, 0.002f);
    }
    CHECK(sent == 10);
}

static void a_base_moved_by_hand_gets_no_steps_when_it_is_enabled(void) {
    RigConfig config = CART;
    config.base_sensor = SENSOR_QUADRATURE;
    config.stall_distance = 0.005;
    const Sample moved = {.pole = QUIET.pole, .base = {true, 300}};
    Rig rig;
    rig_init(&rig, &config, 1);
    tick(&rig, QUIET);
    CHECK(steps_in(tick(&rig, moved)) == 0);
    answer(&rig, COMMAND_CLEAR, 0);
    const Outputs outputs = tick(&rig, moved);
    CHECK(outputs.driver_on && steps_in(outputs) == 0);
}

static BridgeLevels levels_for(float volts, int32_t direction) {
    RigConfig config = MOTOR;
    config.motor_direction = direction;
    Rig rig;
    start_enabled(&rig, &config);
    answer(&rig, COMMAND_DRIVE, volts);
    return tick(&rig, QUIET).bridge;
}

static void the_bridge_alternates_between_driving_and_braking(void) {
    const int cases[][4] = {{0, 1, 5000, 5000},  {3, 1, 5000, 3750}, {-3, 1, 3750, 5000},
                            {3, -1, 3750, 5000}, {99, 1, 5000, 0},   {-99, 1, 0, 5000}};
    for (int i = 0; i < 6; i++) {
        const BridgeLevels levels = levels_for((float)cases[i][0], cases[i][1]);
        CHECK((int)levels.in1 == cases[i][2] && (int)levels.in2 == cases[i][3]);
    }
}

int main(void) {
    RUN(steps_follow_a_parabola_through_zero_speed);
    RUN(a_crawl_of_less_than_a_step_a_tick_still_arrives);
    RUN(a_crawl_far_from_the_centre_keeps_its_speed);
    RUN(a_base_moved_by_hand_gets_no_steps_when_it_is_enabled);
    RUN(the_bridge_alternates_between_driving_and_braking);
}
