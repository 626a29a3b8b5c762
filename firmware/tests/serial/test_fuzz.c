// Seeded, so that a failure repeats. The sanitizers do most of the checking.
#include <math.h>

#include "bench.h"

static uint8_t below(int limit) { return (uint8_t)chance(0, limit); }

// Zeros and extremes matter most, to the framing and to floats.
static uint8_t any_byte(void) {
    static const uint8_t SPECIAL[] = {0, 0, 1, 0x7F, 0x80, 0xFF};
    return below(2) ? below(256) : SPECIAL[below(sizeof SPECIAL)];
}

static Message any_message(void) {
    Message message = {.size = (uint8_t)(1 + below(FRAME_CAPACITY - 2))};
    for (int i = 0; i < message.size; i++) message.bytes[i] = any_byte();
    return message;
}

static void every_frame_is_read_whatever_came_before_it(void) {
    FrameReader reader = {0};
    for (int round = 0; round < 10000; round++) {
        const bool zeros = below(2);
        for (int junk = 2 * below(256); junk > 0; junk--)
            frame_read(&reader, zeros ? any_byte() : any_byte() | 1);
        const Message message = any_message();
        uint8_t frame[FRAME_CAPACITY + FRAME_OVERHEAD];
        const int size = framed(message, frame);
        frame_read(&reader, frame[0]);
        for (int i = 1; i < size; i++)
            CHECK(frame_read(&reader, frame[i]) == (i < size - 1 ? FRAME_NOT_YET : FRAME_GOOD));
        CHECK(reader.message_size == message.size &&
              memcmp(reader.message, message.bytes, message.size) == 0);
    }
}

static void no_plan_with_a_flipped_bit_a_lost_byte_or_no_end_moves_the_motor(void) {
    connect_and_enable(settings_for(CART));
    for (int damage = 0; damage < 10; damage++) {
        for (size_t at = 1; at < 150; at++) {
            uint8_t frame[FRAME_CAPACITY + FRAME_OVERHEAD];
            size_t size = framed(plan(COMMAND_DRIVE, 1), frame);
            if (damage < 8) frame[at] ^= (uint8_t)(1 << damage);
            if (damage == 8) memmove(frame + at, frame + at + 1, --size - at);
            feed(frame, damage == 9 ? at : size);
            say(keepalive());
            CHECK(steps_in(fire(QUIET)) == 0 && link.rig.drive.length == 0);
        }
    }
    say(plan(COMMAND_DRIVE, 1));
    CHECK(steps_in(fire(QUIET)) > 0);
}

static void noise_never_starts_a_board_or_moves_a_motor(void) {
    for (int enabled = 0; enabled < 2; enabled++) {
        enabled ? connect_and_enable(settings_for(CART)) : power_up();
        for (int round = 0; round < 10000; round++) {
            Message noise = any_message();
            feed(noise.bytes, noise.size);
            noise.bytes[0] = below(8);
            say(noise);
            CHECK(enabled ? steps_in(fire_while_connected(QUIET)) == 0 : !port.started);
        }
    }
}

static Message sound_message(void) {
    const double kind = chance(0, 1);
    if (kind < 0.003) {
        Settings settings = settings_for(below(2) ? CART : MOTOR_CART);
        settings.rig.base_sensor = (Sensor)below(3);
        settings.rig.base_per_count = 0.001;
        settings.homing.effort = 4;
        settings.homing.still_ticks = 1;
        return configuration(&settings, (uint32_t)chance(0, 1e9));
    }
    if (kind < 0.02) return home(below(3));
    if (kind < 0.05) return order(MESSAGE_TAP, TAP_SIZE, below(2));
    return plan(kind < 0.3 ? below(4) : COMMAND_DRIVE, (float)chance(-20, 20));
}

static void check_outputs(Outputs outputs) {
    const RigConfig *config = &link.settings.rig;
    const Drive *drive = &link.rig.drive;
    CHECK(isfinite(drive->applied) && isfinite(drive->position) && isfinite(drive->velocity));
    CHECK(outputs.bridge.in1 <= BRIDGE_FULL && outputs.bridge.in2 <= BRIDGE_FULL);
    if (has_stepper(config)) {
        CHECK(abs(steps_in(outputs)) <= 1.001 * config->max_speed / config->step_size / config->rate_hz + 1);
    }
    if (drive->position_unknown) CHECK(drive->fault != FAULT_NONE && !(drive->flags & FLAG_PLAYING));
}

// The checksums are right, so the damage reaches the settings, homing and the drive.
static void a_computer_that_sends_nonsense_gets_no_motion_beyond_the_limits(void) {
    int played = 0, sought = 0, started = 0;
    power_up();
    for (int round = 0; round < 200000; round++) {
        Message message = sound_message();
        for (int flaws = below(2) * below(4); flaws > 0; flaws--)
            message.bytes[below(message.size)] = any_byte();
        if (below(50) == 0) message.size = (uint8_t)(1 + below(FRAME_CAPACITY - 2));
        say(message);
        // A busy board refuses once.
        if (message.bytes[0] == MESSAGE_CONFIGURE && port.started) {
            for (int tick = 0; tick < 20; tick++) check_outputs(fire(QUIET));
            say(message);
        }
        if (!port.started) continue;
        started += link.rig.drive.tick == 0;
        Sample sample = {.pole = {below(100) > 0, below(3)}, .base = {true, below(3)}};
        if (below(250) == 0) sample.base.raw = (uint32_t)chance(0, UINT32_MAX);
        sample.switch_open = below(250) == 0;
        check_outputs(fire(sample));
        played += (link.rig.drive.flags & FLAG_PLAYING) != 0;
        sought += link.homing.status == HOMING_SEEKING;
    }
    CHECK(played > 5000 && sought > 5000 && started > 200);
}

int main(void) {
    RUN(every_frame_is_read_whatever_came_before_it);
    RUN(no_plan_with_a_flipped_bit_a_lost_byte_or_no_end_moves_the_motor);
    RUN(noise_never_starts_a_board_or_moves_a_motor);
    RUN(a_computer_that_sends_nonsense_gets_no_motion_beyond_the_limits);
}
