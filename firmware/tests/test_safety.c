#include <math.h>

#include "harness.h"

static bool all_off(Outputs outputs) {
    for (int slice = 0; slice < STEP_SLICES; slice++) {
        if (outputs.steps[slice] != 0) return false;
    }
    return !outputs.driver_on && outputs.bridge.in1 == 0 && outputs.bridge.in2 == 0 && outputs.servo_us == 0;
}

static void start_moving(Rig *rig) {
    start_enabled(rig, &CART);
    answer(rig, COMMAND_DRIVE, 1);
    for (int i = 0; i < 3; i++) tick(rig, QUIET);
}

static void nothing_moves_before_an_enable(void) {
    for (int kind = 0; kind < 2; kind++) {
        Rig rig;
        rig_init(&rig, kind ? &CART : &MOTOR, 1);
        for (int i = 0; i < 10; i++) {
            CHECK(all_off(tick(&rig, QUIET)) && rig.state.fault == FAULT_NOT_ENABLED);
            answer(&rig, COMMAND_DRIVE, 1);
            rig_tap(&rig, false, 0);
        }
    }
}

static void an_end_switch_brakes_lets_go_and_cannot_be_cleared_while_open(void) {
    Sample open = QUIET;
    open.switch_open = true;
    Rig rig;
    start_moving(&rig);
    tick(&rig, open);
    CHECK(rig.state.fault == FAULT_END_SWITCH && rig.drive.velocity == 0.5);
    tick(&rig, open);
    CHECK(all_off(tick(&rig, open)) && rig.state.fault_count == 1);
    answer(&rig, COMMAND_CLEAR, 0);
    CHECK(all_off(tick(&rig, open)) && rig.state.fault == FAULT_END_SWITCH);
    CHECK(all_off(tick(&rig, QUIET)) && rig.state.fault == FAULT_END_SWITCH);
    answer(&rig, COMMAND_CLEAR, 0);
    CHECK(tick(&rig, QUIET).driver_on && rig.state.fault == FAULT_NONE);
}

static void an_open_wire_at_power_up_is_named(void) {
    Rig rig;
    rig_init(&rig, &CART, 1);
    tick(&rig, (Sample){.pole = QUIET.pole, .switch_open = true});
    CHECK(rig.state.fault == FAULT_END_SWITCH);
}

static void two_missed_readings_pass_and_a_third_stops_the_motor(void) {
    const Sample unreadable = {0};
    Rig rig;
    start_enabled(&rig, &MOTOR);
    answer(&rig, COMMAND_DRIVE, 12);
    for (int round = 0; round < 3; round++) {
        tick(&rig, (Sample){.pole = {true, 40}});
        tick(&rig, unreadable);
        CHECK(tick(&rig, unreadable).driver_on && rig.state.pole_count == 40);
    }
    CHECK(all_off(tick(&rig, unreadable)) && rig.state.fault == FAULT_ENCODER);
}

static void a_missed_base_reading_is_no_stall_but_a_still_base_is(void) {
    RigConfig config = CART;
    config.base_sensor = SENSOR_AS5600;
    config.stall_distance = 0.005;
    Rig rig;
    start_enabled(&rig, &config);
    answer(&rig, COMMAND_DRIVE, 1);
    tick(&rig, QUIET);
    tick(&rig, (Sample){.pole = QUIET.pole});
    CHECK(tick(&rig, (Sample){.pole = QUIET.pole}).driver_on);
    for (int wild = 0; wild < 2; wild++) CHECK(tick(&rig, QUIET).driver_on);
    CHECK(all_off(tick(&rig, QUIET)) && rig.drive.fault == FAULT_STALL);
}

static void a_lost_link_lets_go_and_voids_an_enable_that_was_under_way(void) {
    Rig rig;
    start_moving(&rig);
    rig_lose_link(&rig);
    answer(&rig, COMMAND_CLEAR, 0);
    tick(&rig, QUIET);
    tick(&rig, QUIET);
    answer(&rig, COMMAND_DRIVE, 1);
    CHECK(all_off(tick(&rig, QUIET)) && rig.state.fault == FAULT_LINK_LOST);
}

static void no_plan_can_reach_a_stop_or_pass_the_limits(void) {
    const float extremes[] = {NAN, INFINITY, 3e38f, -3e38f};
    for (int sets_velocity = 0; sets_velocity < 2; sets_velocity++) {
        RigConfig config = CART;
        config.sets_velocity = sets_velocity;
        Rig rig;
        start_enabled(&rig, &config);
        int position = 0, previous = 0, farthest = 0;
        for (int32_t i = 0; i < ROUNDS; i++) {
            const float input = chance(0, 1) < 0.3 ? extremes[(int)chance(0, 4)] : (float)chance(-60, 60);
            const double command = chance(0, 1) < 0.6 ? COMMAND_DRIVE : chance(0, 5);
            if (chance(0, 1) < 0.1) answer(&rig, (uint8_t)command, input);
            const int steps = steps_in(tick(&rig, QUIET));
            position += steps;
            // 20 steps a tick is the top speed, and 5 more than the last tick's the top acceleration.
            CHECK(abs(position) <= 486 && abs(steps) <= 21 && abs(steps - previous) <= 7);
            previous = steps;
            if (abs(position) > farthest) farthest = abs(position);
        }
        CHECK(farthest >= 484);
    }
}

int main(void) {
    RUN(nothing_moves_before_an_enable);
    RUN(an_end_switch_brakes_lets_go_and_cannot_be_cleared_while_open);
    RUN(an_open_wire_at_power_up_is_named);
    RUN(two_missed_readings_pass_and_a_third_stops_the_motor);
    RUN(a_missed_base_reading_is_no_stall_but_a_still_base_is);
    RUN(a_lost_link_lets_go_and_voids_an_enable_that_was_under_way);
    RUN(no_plan_can_reach_a_stop_or_pass_the_limits);
}
