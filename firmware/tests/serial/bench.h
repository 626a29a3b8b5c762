// A port made of arrays, and the computer's side of the line.
#pragma once

#include "bytes.h"
#include "harness.h"
#include "link.h"
#include "link_port.h"

static const uint32_t SESSION = 0x5EED00;

enum { LINE_CAPACITY = 256 };

typedef struct {
    uint8_t bytes[LINE_CAPACITY];
    size_t size;
} Bytes;

static Link link;
static struct {
    bool locked;
    bool started;
    uint32_t milliseconds;
    Refusal answer;
    const uint8_t *incoming;
    size_t incoming_size;
    Bytes sent;
} port;

void port_lock(void) {
    CHECK(port.started && !port.locked);
    port.locked = true;
}

void port_unlock(void) {
    CHECK(port.locked);
    port.locked = false;
}

uint32_t port_milliseconds(void) {
    CHECK(!port.started);
    return port.milliseconds;
}

size_t port_receive(uint8_t *bytes, size_t size) {
    size_t count = 0;
    for (; count < size && port.incoming_size > 0; port.incoming_size--) bytes[count++] = *port.incoming++;
    return count;
}

// A few bytes at a time, as a UART takes them.
size_t port_send(const uint8_t *bytes, size_t size) {
    const size_t count = size < 7 ? size : 7;
    if (port.sent.size + count > LINE_CAPACITY) port.sent.size = 0;
    memcpy(port.sent.bytes + port.sent.size, bytes, count);
    port.sent.size += count;
    return count;
}

Refusal port_start(const RigConfig *config, const Wiring *wiring) {
    CHECK(!port.started && !port.locked && config != NULL && wiring != NULL);
    port.started = port.answer.reason == ACCEPTED;
    return port.answer;
}

void port_stop(void) {
    CHECK(port.started && !port.locked);
    port.started = false;
}

static inline void spin(void) {
    do {
        link_spin(&link);
    } while (port.incoming_size > 0 || link.outgoing_sent < link.outgoing_size || link.hello_due ||
             link.state_due || link.refusal_due.reason != ACCEPTED);
    CHECK(!port.locked);
}

static inline void power_up(void) {
    memset(&port, 0, sizeof port);
    link_init(&link, BOARD_DESKTOP);
    spin();
}

static inline void feed(const uint8_t *bytes, size_t size) {
    port.incoming = bytes;
    port.incoming_size = size;
    spin();
}

typedef struct {
    uint8_t bytes[FRAME_CAPACITY];
    uint8_t size;
} Message;

static inline uint8_t framed(Message message, uint8_t frame[FRAME_CAPACITY + FRAME_OVERHEAD]) {
    memcpy(frame + FRAME_LEAD, message.bytes, message.size);
    return frame_seal(frame, message.size);
}

static inline void say(Message message) {
    uint8_t frame[FRAME_CAPACITY + FRAME_OVERHEAD];
    port.sent.size = 0;
    feed(frame, framed(message, frame));
}

// The last message that the board has sent since `say`; of size 0 if there is none.
static inline Message reply(void) {
    Message message = {.size = 0};
    FrameReader reader = {0};
    for (size_t i = 0; i < port.sent.size; i++) {
        const FrameResult result = frame_read(&reader, port.sent.bytes[i]);
        CHECK(result != FRAME_BAD);
        if (result == FRAME_GOOD) memcpy(message.bytes, reader.message, message.size = reader.message_size);
    }
    return message;
}

static inline bool refused(uint8_t reason, uint8_t detail) {
    const Message last = reply();
    return last.size == 3 && last.bytes[0] == MESSAGE_REFUSAL && last.bytes[1] == reason &&
           last.bytes[2] == detail;
}

// Each signal is on the pin of its own number, but for the bridge's PWM pin.
static inline Settings settings_for(RigConfig rig) {
    Settings settings = {.rig = rig, .homing = {.speed = 0.125, .still_ticks = 50, .still_counts = 4}};
    for (uint8_t signal = 0; signal < SIGNALS; signal++) settings.wiring.pins[signal] = signal;
    settings.wiring.pins[SIGNAL_BRIDGE_PWM] = NO_PIN;
    return settings;
}

static inline Message configuration(const Settings *settings, uint32_t boot_id) {
    const RigConfig *rig = &settings->rig;
    Message message = {{MESSAGE_CONFIGURE, PROTOCOL_VERSION}, 1 + CONFIGURE_SIZE};
    uint8_t *cursor = message.bytes + 2;
    put_u32(&cursor, boot_id);
    put_u32(&cursor, rig->rig_id);
    put_u8(&cursor, has_stepper(rig) ? DRIVE_STEPPER : DRIVE_VOLTAGE);
    put_u8(&cursor, rig->sets_velocity);
    put_u8(&cursor, (uint8_t)rig->pole_sensor);
    put_u8(&cursor, rig->pole_index_pulse);
    put_u8(&cursor, (uint8_t)rig->base_sensor);
    put_u8(&cursor, (uint8_t)rig->motor_direction);
    const double numbers[] = {rig->rate_hz,   rig->max_effort,     rig->max_speed,     rig->travel,
                              rig->step_size, rig->stall_distance, rig->base_per_count};
    for (int i = 0; i < 7; i++) put_float(&cursor, (float)numbers[i]);
    put_i32(&cursor, rig->base_zero_count);
    double guard[sizeof(GuardConfig) / sizeof(double)];
    memcpy(guard, &rig->guard, sizeof guard);
    for (size_t i = 0; i < sizeof guard / sizeof guard[0]; i++) put_float(&cursor, (float)guard[i]);
    put_float(&cursor, (float)settings->homing.speed);
    put_float(&cursor, (float)settings->homing.effort);
    put_u16(&cursor, settings->homing.still_ticks);
    put_u16(&cursor, settings->homing.still_counts);
    memcpy(cursor, &settings->wiring, sizeof(Wiring));
    return message;
}

static inline Message order(uint8_t type, uint8_t size, uint8_t argument) {
    Message message = {{type, 0, 0, 0, 0, argument}, (uint8_t)(1 + size)};
    memcpy(message.bytes + 1, &link.rig.state.boot_id, sizeof(uint32_t));
    return message;
}

static inline Message keepalive(void) { return order(MESSAGE_KEEPALIVE, KEEPALIVE_SIZE, 0); }

static inline Message home(uint8_t method) { return order(MESSAGE_HOME, HOME_SIZE, method); }

// Answers the latest state with a plan that holds one input.
static inline Message plan(uint8_t command, float input) {
    const EncoderState *state = &link.rig.state;
    Message message = {{MESSAGE_PLAN}, 1 + PLAN_HEADER_SIZE + 2 * PLAN_CAPACITY};
    uint8_t *cursor = message.bytes + 1;
    put_u32(&cursor, state->tick);
    put_u32(&cursor, state->boot_id);
    put_u16(&cursor, 1);
    put_u8(&cursor, state->fault_count);
    put_u8(&cursor, command);
    put_u8(&cursor, PLAN_CAPACITY);
    put_float(&cursor, input / 16384);
    for (int i = 0; i < PLAN_CAPACITY; i++) put_u16(&cursor, 16384);
    return message;
}

// The timer alone, with no main loop.
static inline Outputs fire(Sample sample) {
    Outputs outputs;
    CHECK(port.started);
    link_tick(&link, &sample, &outputs);
    return outputs;
}

static inline Outputs fire_while_connected(Sample sample) {
    const Outputs outputs = fire(sample);
    say(keepalive());
    return outputs;
}

static inline void connect(Settings settings) {
    power_up();
    say(configuration(&settings, SESSION));
    CHECK(link.running);
    fire_while_connected(QUIET);
}

static inline void connect_and_enable(Settings settings) {
    connect(settings);
    say(home(HOME_CONFIRM));
    for (uint16_t i = 0; i <= settings.homing.still_ticks; i++) fire_while_connected(QUIET);
    say(plan(COMMAND_CLEAR, 0));
    CHECK(fire_while_connected(QUIET).driver_on);
}
