#include "settings.h"

#include "bytes.h"

// Within these, no product or quotient in the core overflows a 32-bit double.
static const float SMALLEST = 1e-9f;
static const float LARGEST = 1e9f;

static const double MAX_STEPS_PER_S = 100000.0;

enum { MIN_RATE_HZ = 10, MAX_RATE_HZ = 1000, FIRST_MUX_ADDRESS = 0x70, MUX_ADDRESSES = 8, MUX_CHANNELS = 8 };

typedef struct {
    const uint8_t *payload;
    const uint8_t *cursor;
    Refusal refusal;  // the first
} Reader;

// About the field that has just been taken.
static void require(Reader *reader, bool condition, uint8_t size) {
    if (condition || reader->refusal.reason != ACCEPTED) return;
    reader->refusal = (Refusal){REFUSED_CONSTANT, (uint8_t)(reader->cursor - reader->payload - size)};
}

static uint8_t take_choice(Reader *reader, uint8_t low, uint8_t high) {
    const uint8_t value = take_u8(&reader->cursor);
    require(reader, value >= low && value <= high, 1);
    return value;
}

// 0 if the rig has no use for it, whatever was sent.
static double take_number(Reader *reader, bool used, float low, float high) {
    const float value = take_float(&reader->cursor);
    if (!used) return 0.0;
    require(reader, value >= low && value <= high, sizeof value);
    return (double)value;
}

static void take_guard(Reader *reader, bool used, GuardConfig *guard) {
    guard->smoothing = take_number(reader, used, SMALLEST, 1.0f);
    guard->lead = take_number(reader, used, SMALLEST, LARGEST);
    guard->per_zone = take_number(reader, used, SMALLEST, LARGEST);
    guard->stopping = take_number(reader, used, SMALLEST, LARGEST);
    guard->damping = take_number(reader, used, SMALLEST, LARGEST);
    guard->gain = take_number(reader, used, SMALLEST, LARGEST);
    guard->decay = take_number(reader, used, 0.0f, 1.0f);
    guard->sticking = take_number(reader, used, 0.0f, LARGEST);
    guard->slack = take_number(reader, used, 0.0f, LARGEST);
    guard->jump = take_number(reader, used, SMALLEST, LARGEST);
    guard->silence = take_number(reader, used, SMALLEST, LARGEST);
    guard->proof_speed = take_number(reader, used, SMALLEST, LARGEST);
}

static void take_rig(Reader *reader, RigConfig *rig) {
    rig->rig_id = take_u32(&reader->cursor);
    const bool stepper = take_choice(reader, DRIVE_STEPPER, DRIVE_FORCE) == DRIVE_STEPPER;
    rig->sets_velocity = take_choice(reader, 0, stepper);
    rig->pole_sensor = (Sensor)take_choice(reader, SENSOR_QUADRATURE, SENSOR_AS5600);
    rig->pole_index_pulse = take_choice(reader, 0, rig->pole_sensor == SENSOR_QUADRATURE);
    rig->base_sensor = (Sensor)take_choice(reader, SENSOR_NONE, SENSOR_AS5600);
    rig->motor_direction = (int8_t)take_u8(&reader->cursor);
    require(reader, rig->motor_direction == 1 || rig->motor_direction == -1, 1);

    const bool sensed = rig->base_sensor != SENSOR_NONE;
    rig->rate_hz = take_number(reader, true, MIN_RATE_HZ, MAX_RATE_HZ);
    rig->max_effort = take_number(reader, true, SMALLEST, LARGEST);
    rig->max_speed = take_number(reader, stepper || sensed, stepper ? SMALLEST : 0.0f, LARGEST);
    rig->travel = take_number(reader, stepper || sensed, SMALLEST, LARGEST);
    rig->step_size = take_number(reader, stepper, SMALLEST, LARGEST);
    rig->stall_distance = take_number(reader, stepper && sensed, 0.0f, LARGEST);
    rig->base_per_count = take_number(reader, sensed, -LARGEST, LARGEST);
    require(reader, !sensed || rig->base_per_count * rig->base_per_count > 1e-20, sizeof(float));
    rig->base_zero_count = take_i32(&reader->cursor);
    take_guard(reader, !stepper && sensed, &rig->guard);
}

static void take_homing(Reader *reader, const RigConfig *rig, HomingConfig *homing) {
    homing->speed = take_number(reader, rig->travel > 0.0, 0.0f, LARGEST);
    if (has_stepper(rig) && homing->speed > rig->max_speed) homing->speed = rig->max_speed;
    homing->effort = take_number(reader, !has_stepper(rig), 0.0f, (float)rig->max_effort);
    homing->still_ticks = take_u16(&reader->cursor);
    homing->still_counts = take_u16(&reader->cursor);
}

static void take_wiring(Reader *reader, Wiring *wiring) {
    for (int signal = 0; signal < SIGNALS; signal++) wiring->pins[signal] = take_u8(&reader->cursor);
    wiring->options = take_choice(reader, 0, ALL_OPTIONS);
    const uint8_t address = wiring->mux_address = take_u8(&reader->cursor);
    require(reader, address == 0 || (uint8_t)(address - FIRST_MUX_ADDRESS) < MUX_ADDRESSES, 1);
    wiring->pole_channel = take_choice(reader, 0, MUX_CHANNELS - 1);
    wiring->base_channel = take_choice(reader, 0, MUX_CHANNELS - 1);
}

typedef enum { UNUSED, OPTIONAL, NEEDED } Need;

static Need need_for(const RigConfig *rig, const Wiring *wiring, Signal signal) {
    const bool stepper = has_stepper(rig);
    switch (signal) {
        case SIGNAL_STEP:
        case SIGNAL_DIR:
            return stepper ? NEEDED : UNUSED;
        case SIGNAL_STEPPER_ENABLE:
            return stepper ? OPTIONAL : UNUSED;
        case SIGNAL_BRIDGE_IN1:
            return stepper ? UNUSED : NEEDED;
        case SIGNAL_BRIDGE_IN2:
            return stepper ? UNUSED : wired(wiring, SIGNAL_BRIDGE_PWM) ? OPTIONAL : NEEDED;
        case SIGNAL_BRIDGE_PWM:
        case SIGNAL_BRIDGE_ENABLE:
            return stepper ? UNUSED : OPTIONAL;
        case SIGNAL_POLE_A:
        case SIGNAL_POLE_B:
            return rig->pole_sensor == SENSOR_QUADRATURE ? NEEDED : UNUSED;
        case SIGNAL_POLE_INDEX:
            return rig->pole_index_pulse ? NEEDED : UNUSED;
        case SIGNAL_BASE_A:
        case SIGNAL_BASE_B:
            return rig->base_sensor == SENSOR_QUADRATURE ? NEEDED : UNUSED;
        case SIGNAL_POLE_SDA:
        case SIGNAL_POLE_SCL:
            return rig->pole_sensor == SENSOR_AS5600 ? NEEDED : UNUSED;
        case SIGNAL_BASE_SDA:
        case SIGNAL_BASE_SCL:
            return rig->base_sensor == SENSOR_AS5600 ? NEEDED : UNUSED;
        default:
            return OPTIONAL;
    }
}

static Refusal check_pins(const RigConfig *rig, Wiring *wiring) {
    uint8_t *pins = wiring->pins;
    for (uint8_t signal = 0; signal < SIGNALS; signal++) {
        const Need need = need_for(rig, wiring, (Signal)signal);
        if (need == UNUSED) pins[signal] = NO_PIN;
        if (need == NEEDED && pins[signal] == NO_PIN) return (Refusal){REFUSED_PIN, signal};
    }
    const bool one_bus = wired(wiring, SIGNAL_BASE_SDA) && pins[SIGNAL_BASE_SDA] == pins[SIGNAL_POLE_SDA] &&
                         pins[SIGNAL_BASE_SCL] == pins[SIGNAL_POLE_SCL];
    // Every AS5600 has the same address.
    if (one_bus && (wiring->mux_address == 0 || wiring->pole_channel == wiring->base_channel)) {
        return (Refusal){REFUSED_UNSUPPORTED, 0};
    }
    for (uint8_t signal = 0; signal < SIGNALS; signal++) {
        const bool shared = one_bus && (signal == SIGNAL_BASE_SDA || signal == SIGNAL_BASE_SCL);
        if (pins[signal] != NO_PIN && !shared && memchr(pins, pins[signal], signal) != NULL) {
            return (Refusal){REFUSED_PIN, signal};
        }
    }
    return (Refusal){ACCEPTED, 0};
}

Refusal settings_read(Settings *settings, const uint8_t *payload) {
    Reader reader = {.payload = payload, .cursor = payload + 1};
    const uint32_t boot_id = take_u32(&reader.cursor);
    require(&reader, boot_id > UINT8_MAX, sizeof boot_id);
    RigConfig *rig = &settings->rig;
    take_rig(&reader, rig);
    if (reader.refusal.reason != ACCEPTED) return reader.refusal;
    take_homing(&reader, rig, &settings->homing);
    take_wiring(&reader, &settings->wiring);
    if (reader.refusal.reason != ACCEPTED) return reader.refusal;
    // A thousandth to spare for rounding.
    if (has_stepper(rig) && rig->max_speed > 1.001 * MAX_STEPS_PER_S * rig->step_size) {
        return (Refusal){REFUSED_TOO_FAST, TOO_FAST_STEPS};
    }
    return check_pins(rig, &settings->wiring);
}
