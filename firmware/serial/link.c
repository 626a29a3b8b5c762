#include "link.h"

#include "bytes.h"
#include "link_port.h"

// Few enough that a polled transmitter hardly idles meanwhile.
enum { BYTES_PER_SPIN = 16 };

void link_init(Link *link, uint8_t board) {
    memset(link, 0, sizeof *link);
    link->board = board;
    link->hello_due = true;
}

static void lose_link(Link *link) {
    homing_cancel(&link->homing, &link->rig);
    rig_lose_link(&link->rig);
}

void link_tick(Link *link, const Sample *sample, Outputs *outputs) {
    if (link->silent_for < link->silence_allowed && ++link->silent_for == link->silence_allowed) {
        lose_link(link);
    }
    Sample seen = *sample;
    seen.switch_open = homing_advance(&link->homing, &link->rig, sample->switch_open);
    const bool was_powered = link->rig.drive.driver_on;
    rig_tick(&link->rig, &seen, outputs);
    if (was_powered && !link->rig.drive.driver_on) homing_note_release(&link->homing, &link->rig);
    link->state_due = true;
}

// Whether the sender is the one who configured the board. The low byte counts homings. Needs the lock.
static bool hear(Link *link, uint32_t boot_id) {
    const bool ours = (boot_id ^ link->rig.drive.boot_id) <= UINT8_MAX;
    if (ours) link->silent_for = 0;
    return ours;
}

static Refusal start(Link *link, const uint8_t *payload, uint32_t boot_id) {
    Settings *settings = &link->settings;
    Refusal refusal = settings_read(settings, payload);
    if (refusal.reason != ACCEPTED) return refusal;
    rig_init(&link->rig, &settings->rig, boot_id);
    homing_init(&link->homing, &settings->homing, &link->rig);
    link->silence_allowed = (uint16_t)(settings->rig.rate_hz * LINK_SILENCE_MS / 1000.0 + 0.5);
    link->silent_for = 0;
    refusal = port_start(&settings->rig, &settings->wiring);
    link->running = link->hello_due = refusal.reason == ACCEPTED;
    return refusal;
}

static Refusal configure(Link *link, const uint8_t *payload) {
    const uint8_t *cursor = payload + 1;
    const uint32_t boot_id = take_u32(&cursor);
    if (link->running) {
        port_lock();
        const bool repeated = hear(link, boot_id);
        const bool busy = link->rig.drive.driver_on;
        if (!repeated) lose_link(link);
        port_unlock();
        if (repeated) {
            link->hello_due = true;
            return (Refusal){ACCEPTED, 0};
        }
        if (busy) return (Refusal){REFUSED_BUSY, 0};
        port_stop();
        link->running = link->state_due = false;
    }
    return start(link, payload, boot_id);
}

static bool take_plan(Link *link, const uint8_t *cursor, uint8_t size) {
    if (size < PLAN_HEADER_SIZE) return false;
    Plan plan = {0};
    plan.state_tick = take_u32(&cursor);
    plan.boot_id = take_u32(&cursor);
    plan.controller_id = take_u16(&cursor);
    plan.fault_count = take_u8(&cursor);
    plan.command = take_u8(&cursor);
    plan.length = take_u8(&cursor);
    plan.scale = take_float(&cursor);
    plan.packed = cursor;
    // The drive refuses a length beyond its capacity, and reads no input then.
    const uint8_t inputs = plan.length < PLAN_CAPACITY ? plan.length : PLAN_CAPACITY;
    if (size != PLAN_HEADER_SIZE + 2 * inputs) return false;
    if (hear(link, plan.boot_id)) drive_receive(&link->rig.drive, &plan);
    return true;
}

static void take_home(Link *link, uint8_t method) {
    const Drive *drive = &link->rig.drive;
    const Settings *settings = &link->settings;
    const bool has_switches =
        wired(&settings->wiring, SIGNAL_END_SWITCH) || wired(&settings->wiring, SIGNAL_SECOND_END_SWITCH);
    if (method == HOME_CANCEL) {
        homing_cancel(&link->homing, &link->rig);
    } else if (homing_under_way(&link->homing)) {
        return;
    } else if (drive->length > 0 || (drive->driver_on && !drive_is_at_rest(drive))) {
        link->refusal_due = (Refusal){REFUSED_BUSY, 0};
    } else if (method == HOME_SWITCHES && !(has_switches && settings->homing.speed > 0.0)) {
        link->refusal_due = (Refusal){REFUSED_NO_SWITCHES, 0};
    } else {
        homing_begin(&link->homing, &link->rig, method == HOME_SWITCHES);
    }
}

// Needs the lock. Returns false for a message that is malformed.
static bool take_order(Link *link, uint8_t type, const uint8_t *cursor, uint8_t size) {
    if (type == MESSAGE_PLAN) return take_plan(link, cursor, size);
    if (size < KEEPALIVE_SIZE) return false;
    const uint32_t boot_id = take_u32(&cursor);
    const bool current = boot_id == link->rig.drive.boot_id;
    if (type == MESSAGE_TAP && size == TAP_SIZE) {
        const bool scheduled = take_u8(&cursor);
        if (current) rig_tap(&link->rig, scheduled, take_u32(&cursor));
    } else if (type == MESSAGE_HOME && size == HOME_SIZE && *cursor <= HOME_SWITCHES) {
        if (current) take_home(link, *cursor);
    } else if (type != MESSAGE_KEEPALIVE || size != KEEPALIVE_SIZE) {
        return false;
    }
    hear(link, boot_id);
    return true;
}

static bool take_message(Link *link, uint8_t type, const uint8_t *payload, uint8_t size) {
    if (type == MESSAGE_QUERY && size == 0) {
        link->hello_due = true;
    } else if (type == MESSAGE_CONFIGURE && size > 0 && payload[0] != PROTOCOL_VERSION) {
        link->refusal_due = (Refusal){REFUSED_VERSION, PROTOCOL_VERSION};
    } else if (type == MESSAGE_CONFIGURE && size == CONFIGURE_SIZE) {
        link->refusal_due = configure(link, payload);
    } else if (link->running) {
        port_lock();
        const bool understood = take_order(link, type, payload, size);
        port_unlock();
        return understood;
    }
    return true;
}

static void receive(Link *link) {
    FrameReader *reader = &link->reader;
    uint8_t bytes[BYTES_PER_SPIN];
    const uint8_t count = (uint8_t)port_receive(bytes, sizeof bytes);
    for (uint8_t i = 0; i < count; i++) {
        const FrameResult result = frame_read(reader, bytes[i]);
        if (result == FRAME_NOT_YET) continue;
        if (result == FRAME_BAD || !take_message(link, reader->message[0], reader->message + 1,
                                                 (uint8_t)(reader->message_size - 1))) {
            link->bad_frames++;
        }
    }
}

static uint8_t *write_hello(Link *link, uint8_t *cursor) {
    uint32_t boot_id = 0, rig_id = 0;
    if (link->running) {
        port_lock();
        boot_id = link->rig.drive.boot_id;
        port_unlock();
        rig_id = link->settings.rig.rig_id;
    } else {
        link->hello_at_ms = port_milliseconds();
    }
    link->hello_due = false;
    put_u8(&cursor, MESSAGE_HELLO);
    put_u8(&cursor, PROTOCOL_VERSION);
    put_u8(&cursor, link->board);
    put_u32(&cursor, boot_id);
    put_u32(&cursor, rig_id);
    return cursor;
}

static uint8_t *write_refusal(Link *link, uint8_t *cursor) {
    put_u8(&cursor, MESSAGE_REFUSAL);
    put_u8(&cursor, link->refusal_due.reason);
    put_u8(&cursor, link->refusal_due.detail);
    link->refusal_due.reason = ACCEPTED;
    return cursor;
}

static uint8_t *write_state(Link *link, uint8_t *cursor) {
    const EncoderState *state = &link->rig.state;
    put_u8(&cursor, MESSAGE_STATE);
    port_lock();
    link->state_due = false;
    put_u32(&cursor, state->tick);
    put_u32(&cursor, state->boot_id);
    put_u32(&cursor, state->rig_id);
    put_i32(&cursor, state->pole_count);
    put_i32(&cursor, state->base_count);
    put_i32(&cursor, state->index_count);
    put_float(&cursor, state->input);
    put_float(&cursor, state->drive_velocity);
    put_u16(&cursor, state->controller_id);
    put_u8(&cursor, state->round_trip);
    put_u8(&cursor, state->index_pulses);
    put_u8(&cursor, state->taps);
    put_u8(&cursor, state->fault_count);
    put_u8(&cursor, state->fault);
    put_u8(&cursor, state->flags);
    put_u8(&cursor, (uint8_t)link->homing.status);
    put_u8(&cursor, link->bad_frames);
    put_u8(&cursor, link->late_ticks);
    port_unlock();
    return cursor;
}

static void prepare_frame(Link *link) {
    uint8_t *const message = link->outgoing + FRAME_LEAD;
    const uint8_t *end;
    if (link->refusal_due.reason != ACCEPTED) {
        end = write_refusal(link, message);
    } else if (link->hello_due ||
               (!link->running && port_milliseconds() - link->hello_at_ms >= HELLO_EVERY_MS)) {
        end = write_hello(link, message);
    } else if (link->state_due) {
        end = write_state(link, message);
    } else {
        return;
    }
    link->outgoing_size = frame_seal(link->outgoing, (uint8_t)(end - message));
    link->outgoing_sent = 0;
}

// States are not queued: a line that is too slow gets the newest.
static void send(Link *link) {
    if (link->outgoing_sent == link->outgoing_size) prepare_frame(link);
    const uint8_t sent = link->outgoing_sent;
    if (sent == link->outgoing_size) return;
    link->outgoing_sent =
        (uint8_t)(sent + port_send(link->outgoing + sent, (size_t)(link->outgoing_size - sent)));
}

void link_spin(Link *link) {
    send(link);
    receive(link);
}
