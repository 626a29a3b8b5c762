#include <math.h>

#include "bench.h"

// A cart that follows its steps, in millimetres from the true centre.
typedef struct {
    int position;
    int low_switch;
    int high_switch;
    int encoder_sign;
    int farthest;
} Cart;

static Cart cart_at(int position) { return (Cart){position, -490, 490, 1, 0}; }

static Outputs roll(Cart *cart) {
    const Sample sample = {
        .pole = QUIET.pole,
        .base = {true, (uint32_t)(cart->encoder_sign * cart->position)},
        .switch_open = cart->position <= cart->low_switch || cart->position >= cart->high_switch,
    };
    const Outputs outputs = fire_while_connected(sample);
    cart->position += steps_in(outputs);
    if (abs(cart->position) > cart->farthest) cart->farthest = abs(cart->position);
    return outputs;
}

static HomingStatus home_by_switches(Cart *cart, Sensor base_sensor) {
    Settings settings = settings_for(CART);
    settings.rig.base_sensor = base_sensor;
    settings.rig.stall_distance = 0.01;
    connect(settings);
    roll(cart);
    say(home(HOME_SWITCHES));
    for (int tick = 0; tick < 10000 && homing_under_way(&link.homing); tick++) {
        roll(cart);
        say(plan((uint8_t)(tick % 4), 2));
    }
    for (int tick = 0; tick < 5; tick++) roll(cart);
    return link.homing.status;
}

static void no_plan_drives_a_rig_that_is_not_homed(void) {
    connect(settings_for(CART));
    for (int tick = 0; tick < 200; tick++) {
        say(plan(tick % 2 ? COMMAND_DRIVE : COMMAND_CLEAR, 1));
        CHECK(!fire(QUIET).driver_on && link.rig.state.fault == FAULT_NOT_HOMED);
    }
}

static void the_pole_is_zeroed_only_once_it_hangs_still(void) {
    connect(settings_for(CART));
    say(home(HOME_CONFIRM));
    // The board started with the pole 300 counts from hanging, and the swing dies away.
    double amplitude = 300;
    for (int tick = 0; link.homing.status != HOMING_DONE; tick++, amplitude *= 0.995) {
        CHECK(amplitude > 1 && link.rig.state.boot_id == SESSION);
        fire_while_connected((Sample){.pole = {true, (uint32_t)lround(amplitude * cos(tick * 0.13) - 300)}});
    }
    fire((Sample){.pole = {true, (uint32_t)-300}});
    const EncoderState *state = &link.rig.state;
    CHECK(amplitude < 3 && state->pole_count == 0);
    CHECK(state->boot_id == SESSION + 1 && state->fault == FAULT_NOT_ENABLED);
}

static void confirming_centres_a_counted_base_but_an_as5600_keeps_its_zero(void) {
    for (Sensor sensor = SENSOR_QUADRATURE; sensor <= SENSOR_AS5600; sensor++) {
        Settings settings = settings_for(CART);
        settings.rig.pole_sensor = settings.rig.base_sensor = sensor;
        settings.rig.base_zero_count = 100;
        connect(settings);
        // By hand, through two turns of the motor and a little more.
        Sample sample = {.pole = {true, 1234}, .base = {true, 0}};
        for (; sample.base.raw < 8300; sample.base.raw += 100) fire_while_connected(sample);
        fire_while_connected(sample);
        say(home(HOME_CONFIRM));
        fire(sample);
        CHECK(link.homing.status == HOMING_DONE);
        CHECK(link.rig.state.base_count == (sensor == SENSOR_AS5600 ? 8 : 0));
        CHECK(link.rig.state.pole_count == (sensor == SENSOR_AS5600 ? 1234 : 0));
    }
}

static void the_switches_find_the_centre_from_anywhere_whatever_plans_come(void) {
    for (Sensor sensor = SENSOR_NONE; sensor <= SENSOR_AS5600; sensor++) {
        for (int start = -485; start < 490; start += 97) {
            Cart cart = cart_at(start);
            CHECK(home_by_switches(&cart, sensor) == HOMING_DONE);
            CHECK(abs(cart.position) <= 4 && abs(link.rig.state.base_count - cart.position) <= 1);
            CHECK(cart.farthest <= 493);
        }
    }
}

static void homing_fails_with_its_cause_and_lets_go(void) {
    const struct {
        Cart cart;
        HomingStatus status;
        int farthest;
    } cases[] = {
        // A stall takes three readings to tell from wild ones, and the cart makes 1.25 steps a tick.
        {{495, -490, 490, 1, 0}, HOMING_SWITCH_OPEN, 495}, {{0, -200, 200, 1, 0}, HOMING_SWITCH_OPEN, 203},
        {{0, -9999, 490, 1, 0}, HOMING_NO_SWITCH, 1253},   {{0, -490, 490, -1, 0}, HOMING_NOT_FOLLOWING, 10},
        {{0, -490, 490, 0, 0}, HOMING_NOT_FOLLOWING, 15},
    };
    for (int i = 0; i < 5; i++) {
        Cart cart = cases[i].cart;
        CHECK(home_by_switches(&cart, SENSOR_QUADRATURE) == cases[i].status);
        say(plan(COMMAND_CLEAR, 0));
        CHECK(!roll(&cart).driver_on && cart.farthest <= cases[i].farthest);
    }
}

static double farthest;

static HomingStatus home_motor_cart(Slide *cart, double encoder_sign, int cancel_at) {
    Settings settings = settings_for(MOTOR_CART);
    settings.homing.effort = 3.4;
    connect(settings);
    say(home(HOME_SWITCHES));
    const double start = cart->position;
    farthest = 0;
    for (int tick = 0, after = 0; after < 200; tick++, after += !homing_under_way(&link.homing)) {
        const long count = lround(encoder_sign * (cart->position - start) / 0.0001);
        const Sample sample = {
            .pole = QUIET.pole, .base = {true, (uint32_t)count}, .switch_open = fabs(cart->position) >= 0.48};
        slide(cart, fire_while_connected(sample));
        if (tick == cancel_at) say(home(HOME_CANCEL));
        farthest = greater(farthest, fabs(cart->position));
        CHECK(tick < 5000 && fabs(link.rig.drive.applied) <= 3.41 && fabs(cart->velocity) < 0.5);
    }
    CHECK(!link.rig.drive.driver_on && cart->velocity == 0);
    return link.homing.status;
}

static void a_motor_finds_the_centre_too(void) {
    for (double start = -0.47; start < 0.48; start += 0.094) {
        Slide cart = {start, 0};
        CHECK(home_motor_cart(&cart, 1, -1) == HOMING_DONE && farthest < 0.49 && fabs(cart.position) < 0.01);
        CHECK(fabs(link.rig.drive.position - cart.position) < 0.002 && link.rig.state.fault == FAULT_NOT_ENABLED);
    }
}

static void a_motor_does_not_home_on_a_dead_or_reversed_encoder(void) {
    for (int sign = -1; sign <= 0; sign++) {
        for (int start = -1; start <= 1; start++) {
            Slide cart = {0.45 * start, 0};
            CHECK(home_motor_cart(&cart, sign, -1) == HOMING_NOT_FOLLOWING);
            CHECK(fabs(cart.position - 0.45 * start) < 0.3);
        }
    }
}

static void a_cancelled_motor_stops_where_it_is_though_that_looks_beyond_its_travel(void) {
    Slide cart = {0.45, 0};
    CHECK(home_motor_cart(&cart, 1, 650) == HOMING_INTERRUPTED && cart.position < -0.2);
}

static void a_cancel_silence_or_an_emergency_stop_ends_the_move_for_good(void) {
    for (int cause = 0; cause < 3; cause++) {
        connect(settings_for(CART));
        say(home(HOME_SWITCHES));
        for (int tick = 0; tick < 100; tick++) fire_while_connected(QUIET);
        CHECK(link.rig.drive.velocity < 0);
        if (cause == 0) say(home(HOME_CANCEL));
        for (int tick = 0; tick < 85; tick++) {
            const Sample sample = {.pole = QUIET.pole, .switch_open = cause == 2};
            cause == 1 ? fire(sample) : fire_while_connected(sample);
        }
        for (int tick = 0; tick < 100; tick++) CHECK(!fire_while_connected(QUIET).driver_on);
        CHECK(link.homing.status == (cause == 2 ? HOMING_SWITCH_OPEN : HOMING_INTERRUPTED));
    }
}

static void a_moving_rig_or_one_without_switches_refuses(void) {
    Settings settings = settings_for(CART);
    settings.wiring.pins[SIGNAL_END_SWITCH] = settings.wiring.pins[SIGNAL_SECOND_END_SWITCH] = NO_PIN;
    connect_and_enable(settings);
    say(home(HOME_SWITCHES));
    CHECK(refused(REFUSED_NO_SWITCHES, 0));
    say(plan(COMMAND_DRIVE, 1));
    say(home(HOME_CONFIRM));
    CHECK(refused(REFUSED_BUSY, 0) && link.homing.status == HOMING_DONE);
}

int main(void) {
    RUN(no_plan_drives_a_rig_that_is_not_homed);
    RUN(the_pole_is_zeroed_only_once_it_hangs_still);
    RUN(confirming_centres_a_counted_base_but_an_as5600_keeps_its_zero);
    RUN(the_switches_find_the_centre_from_anywhere_whatever_plans_come);
    RUN(homing_fails_with_its_cause_and_lets_go);
    RUN(a_motor_finds_the_centre_too);
    RUN(a_motor_does_not_home_on_a_dead_or_reversed_encoder);
    RUN(a_cancelled_motor_stops_where_it_is_though_that_looks_beyond_its_travel);
    RUN(a_cancel_silence_or_an_emergency_stop_ends_the_move_for_good);
    RUN(a_moving_rig_or_one_without_switches_refuses);
}
