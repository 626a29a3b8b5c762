#include <math.h>

#include "bench.h"

static void an_unconfigured_board_only_says_hello(void) {
    power_up();
    say(plan(COMMAND_CLEAR, 0));
    say(home(HOME_CONFIRM));
    port.milliseconds += HELLO_EVERY_MS - 1;
    spin();
    CHECK(!port.started && reply().size == 0);
    port.milliseconds++;
    spin();
    CHECK(reply().bytes[0] == MESSAGE_HELLO);
}

static bool refuses(Settings settings, uint8_t reason, uint8_t detail) {
    power_up();
    say(configuration(&settings, SESSION));
    return refused(reason, detail) && !port.started;
}

static void a_refusal_names_what_is_wrong(void) {
    const Settings cart = settings_for(CART);
    Settings wrong = cart;
    wrong.rig.travel = NAN;
    CHECK(refuses(wrong, REFUSED_CONSTANT, 27));
    wrong = cart, wrong.rig.motor_direction = 0;
    CHECK(refuses(wrong, REFUSED_CONSTANT, 14));
    wrong = cart, wrong.rig.max_speed = 101;
    CHECK(refuses(wrong, REFUSED_TOO_FAST, TOO_FAST_STEPS));
    wrong = cart, wrong.wiring.pins[SIGNAL_DIR] = NO_PIN;
    CHECK(refuses(wrong, REFUSED_PIN, SIGNAL_DIR));
    wrong = cart, wrong.wiring.pins[SIGNAL_SERVO] = SIGNAL_STEP;
    CHECK(refuses(wrong, REFUSED_PIN, SIGNAL_SERVO));

    Message newer = configuration(&cart, SESSION);
    newer.bytes[1]++, newer.size++;
    say(newer);
    CHECK(refused(REFUSED_VERSION, PROTOCOL_VERSION));
    port.answer = (Refusal){REFUSED_PIN, SIGNAL_POLE_A};
    say(configuration(&cart, SESSION));
    CHECK(refused(REFUSED_PIN, SIGNAL_POLE_A) && !link.running);
}

static void two_as5600_share_a_bus_only_on_two_channels_of_a_multiplexer(void) {
    Settings settings = settings_for(CART);
    settings.rig.pole_sensor = settings.rig.base_sensor = SENSOR_AS5600;
    settings.wiring.pins[SIGNAL_BASE_SDA] = SIGNAL_POLE_SDA;
    CHECK(refuses(settings, REFUSED_PIN, SIGNAL_BASE_SDA));
    settings.wiring.pins[SIGNAL_BASE_SCL] = SIGNAL_POLE_SCL;
    settings.wiring.mux_address = 0x70;
    CHECK(refuses(settings, REFUSED_UNSUPPORTED, 0));
    settings.wiring.base_channel = 1;
    connect(settings);
    CHECK(!wired(&link.settings.wiring, SIGNAL_POLE_A) && !wired(&link.settings.wiring, SIGNAL_BRIDGE_IN1));
    settings.wiring.mux_address = 0;
    CHECK(refuses(settings, REFUSED_UNSUPPORTED, 0));
}

static void the_timer_alone_stops_the_rig_and_then_lets_go(void) {
    connect_and_enable(settings_for(CART));
    say(plan(COMMAND_DRIVE, 0.5f));
    for (int tick = 1; tick < 80; tick++) {
        const Outputs outputs = fire(QUIET);
        CHECK(outputs.driver_on && (steps_in(outputs) > 0) == (tick <= PLAN_CAPACITY));
    }
    CHECK(!fire(QUIET).driver_on && link.rig.state.fault == FAULT_PLAN_RAN_OUT);
}

static void only_the_computer_that_configured_it_keeps_the_link_alive(void) {
    connect_and_enable(settings_for(CART));
    for (int tick = 0; tick < 200; tick++) CHECK(fire_while_connected(QUIET).driver_on);
    Message stranger = keepalive();
    stranger.bytes[2]++;
    for (int tick = 1; tick < 200; tick++) {
        CHECK(fire(QUIET).driver_on == (tick < 80));
        say(stranger);
    }
    CHECK(link.rig.state.fault == FAULT_LINK_LOST && link.rig.state.fault_count == 1);
    CHECK(!fire_while_connected(QUIET).driver_on);
}

static void a_base_that_was_let_go_needs_homing_unless_an_encoder_watched_it(void) {
    for (int watched = 0; watched <= 1; watched++) {
        connect_and_enable(settings_for(watched ? MOTOR : CART));
        for (int tick = 0; tick < 200; tick++) fire(QUIET);
        CHECK(!fire_while_connected(QUIET).driver_on && link.rig.state.fault == FAULT_LINK_LOST);
        CHECK(link.homing.status == (watched ? HOMING_DONE : HOMING_UNKNOWN));
        say(plan(COMMAND_CLEAR, 0));
        CHECK(fire(QUIET).driver_on == watched);
    }
}

static void a_new_configuration_waits_for_rest_and_a_repeated_one_changes_nothing(void) {
    const Settings settings = settings_for(CART);
    connect_and_enable(settings);
    say(plan(COMMAND_DRIVE, 1));
    fire(QUIET);
    fire(QUIET);
    say(configuration(&settings, SESSION));
    CHECK(reply().bytes[0] == MESSAGE_HELLO && steps_in(fire_while_connected(QUIET)) == 10);
    say(configuration(&settings, 2 * SESSION));
    CHECK(refused(REFUSED_BUSY, 0));
    for (int tick = 0; tick < 5; tick++) fire(QUIET);
    say(configuration(&settings, 2 * SESSION));
    fire(QUIET);
    CHECK(link.rig.state.boot_id == 2 * SESSION && link.rig.state.fault == FAULT_NOT_HOMED);
}

static void a_plan_that_is_not_finite_or_too_long_latches_a_fault(void) {
    for (int kind = 0; kind < 3; kind++) {
        connect_and_enable(settings_for(MOTOR));
        Message message = plan(COMMAND_DRIVE, kind == 0 ? NAN : kind == 1 ? INFINITY : 1);
        if (kind == 2) message.bytes[13] = PLAN_CAPACITY + 1;
        say(message);
        const BridgeLevels levels = fire(QUIET).bridge;
        CHECK(levels.in1 == levels.in2 && link.rig.state.fault == FAULT_BAD_PLAN);
    }
}

static void the_state_reports_the_input_that_was_applied(void) {
    connect_and_enable(settings_for(MOTOR));
    say(plan(COMMAND_DRIVE, -3));
    fire(QUIET);
    fire(QUIET);
    CHECK(link.rig.state.input == -3);
    say(plan(COMMAND_DRIVE, 20));
    fire(QUIET);
    fire(QUIET);
    CHECK(link.rig.state.input == 12);
}

static void a_bridge_with_a_pwm_pin_gets_the_size_there_and_the_sign_on_its_inputs(void) {
    Wiring wiring = settings_for(MOTOR).wiring;
    BridgePins pins = bridge_pins(&wiring, (BridgeLevels){5000, 3750});
    CHECK(pins.in1 == 5000 && pins.in2 == 3750);
    wiring.pins[SIGNAL_BRIDGE_PWM] = SIGNAL_BRIDGE_PWM;
    const uint16_t cases[][5] = {{5000, 3750, 5000, 0, 1250}, {0, 5000, 0, 5000, 5000}, {0, 0, 0, 0, 0}};
    for (int i = 0; i < 3; i++) {
        pins = bridge_pins(&wiring, (BridgeLevels){cases[i][0], cases[i][1]});
        CHECK(pins.in1 == cases[i][2] && pins.in2 == cases[i][3] && pins.pwm == cases[i][4]);
    }
}

int main(void) {
    RUN(an_unconfigured_board_only_says_hello);
    RUN(a_refusal_names_what_is_wrong);
    RUN(two_as5600_share_a_bus_only_on_two_channels_of_a_multiplexer);
    RUN(the_timer_alone_stops_the_rig_and_then_lets_go);
    RUN(only_the_computer_that_configured_it_keeps_the_link_alive);
    RUN(a_base_that_was_let_go_needs_homing_unless_an_encoder_watched_it);
    RUN(a_new_configuration_waits_for_rest_and_a_repeated_one_changes_nothing);
    RUN(a_plan_that_is_not_finite_or_too_long_latches_a_fault);
    RUN(the_state_reports_the_input_that_was_applied);
    RUN(a_bridge_with_a_pwm_pin_gets_the_size_there_and_the_sign_on_its_inputs);
}
