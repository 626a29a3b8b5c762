#include "harness.h"

static Sample pole_at(uint32_t raw) { return (Sample){.pole = {true, raw}}; }

static void quadrature_starts_at_zero_and_survives_both_wraps(void) {
    Rig rig;
    rig_init(&rig, &MOTOR, 1);
    tick(&rig, pole_at(UINT32_MAX - 1));
    CHECK(rig.state.pole_count == 0);
    tick(&rig, pole_at(3));
    CHECK(rig.state.pole_count == 5);
    tick(&rig, pole_at(0x7FFFFFFDu));
    CHECK(rig.state.pole_count == INT32_MAX);
    tick(&rig, pole_at(0x7FFFFFFEu));
    CHECK(rig.state.pole_count == INT32_MIN);
}

static void as5600_starts_at_its_reading_and_follows_any_walk(void) {
    Encoder encoder = {.sensor = SENSOR_AS5600};
    int32_t truth = 4000;
    for (int32_t i = 0; i < ROUNDS; i++) {
        encoder_update(&encoder, (Reading){true, (uint32_t)truth % AS5600_COUNTS});
        CHECK(signed32(encoder.count) == truth);
        truth += (int32_t)chance(-2047, 2047);
    }
}

static void an_absolute_base_starts_on_the_near_side_of_its_zero(void) {
    RigConfig config = CART;
    config.base_sensor = SENSOR_AS5600;
    const int32_t cases[][3] = {{4000, 100, 196}, {100, 4000, -196}, {2000, 2010, 10}, {-96, 4001, 1}};
    for (int i = 0; i < 4; i++) {
        Rig rig;
        config.base_zero_count = cases[i][0];
        rig_init(&rig, &config, 1);
        tick(&rig, pole_at(0));  // the base's sensor is slow to wake
        tick(&rig, (Sample){.pole = QUIET.pole, .base = {true, (uint32_t)cases[i][1]}});
        CHECK(rig.state.base_count == cases[i][2]);
    }
}

static void the_index_reports_the_count_at_the_pulse_not_at_the_tick(void) {
    Rig rig;
    rig_init(&rig, &MOTOR, 1);
    tick(&rig, pole_at(UINT32_MAX - 9));
    CHECK(rig.state.index_pulses == 0);
    tick(&rig, (Sample){.pole = {true, 20}, .index = {true, UINT32_MAX - 2}});
    CHECK(rig.state.pole_count == 30 && rig.state.index_count == 7 && rig.state.index_pulses == 1);
    for (int pulse = 2; pulse <= 256; pulse++) tick(&rig, (Sample){.pole = {true, 0}, .index = {true, 0}});
    CHECK(rig.state.index_pulses == 1);
}

static void a_rig_without_an_index_ignores_its_pin(void) {
    Rig rig;
    rig_init(&rig, &CART, 1);
    tick(&rig, (Sample){.pole = {true, 0}, .index = {true, 0}});
    CHECK(rig.state.index_pulses == 0);
}

int main(void) {
    RUN(quadrature_starts_at_zero_and_survives_both_wraps);
    RUN(as5600_starts_at_its_reading_and_follows_any_walk);
    RUN(an_absolute_base_starts_on_the_near_side_of_its_zero);
    RUN(the_index_reports_the_count_at_the_pulse_not_at_the_tick);
    RUN(a_rig_without_an_index_ignores_its_pin);
}
