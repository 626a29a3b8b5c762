#include "inputs.h"

#include <avr/interrupt.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "as5600.h"
#include "i2c.h"
#include "pins.h"

typedef struct {
    Sensor sensor;
    As5600 as5600;

    Pin a;
    Pin b;
    uint8_t phase;  // 0 to 3, rising while A leads B
    int8_t heading;
    volatile uint16_t count;  // short, to keep the interrupt short
    uint32_t long_count;
} Channel;

static const Wiring *rig_wiring;
static Channel pole, base;
static Pin switches[2];

static Pin index_pin;
static bool index_was_high;
static volatile bool index_caught;
static volatile uint16_t index_count;

// These are inlined so that the interrupt calls nothing, and so need not save every register.
#define INLINED static inline __attribute__((always_inline))

INLINED uint8_t phase_of(const Channel *channel) {
    uint8_t phase = 0;
    if (channel->a.port->in & channel->a.mask) phase = 1;
    if (channel->b.port->in & channel->b.mask) phase ^= 3;
    return phase;
}

INLINED bool follow(Channel *channel) {
    const uint8_t phase = phase_of(channel);
    const uint8_t turned = (uint8_t)(phase - channel->phase);
    if (turned == 0) return false;
    channel->phase = phase;
    int8_t change;
    if (turned & 1) {
        change = channel->heading = turned & 2 ? -1 : 1;
    } else {
        // Two edges came before the interrupt could run. At such a speed the shaft has not turned back.
        change = (int8_t)(2 * channel->heading);
    }
    channel->count = (uint16_t)(channel->count + (uint16_t)change);
    return true;
}

// One handler serves every pin, because any may be any encoder's.
ISR(PCINT0_vect) {
    if (base.sensor == SENSOR_QUADRATURE) follow(&base);
    if (follow(&pole)) {
        // The index is at least a count wide, so it needs no interrupt of its own.
        if (!(index_pin.port->in & index_pin.mask)) {
            index_was_high = false;
        } else if (!index_was_high) {
            index_was_high = index_caught = true;
            index_count = pole.count;
        }
    }
}
ISR(PCINT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(PCINT2_vect, ISR_ALIASOF(PCINT0_vect));
#if defined(__AVR_ATmega2560__)
ISR(INT0_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT2_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT3_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT4_vect, ISR_ALIASOF(PCINT0_vect));
ISR(INT5_vect, ISR_ALIASOF(PCINT0_vect));
#endif

static void start_channel(Channel *channel, Sensor sensor, const uint8_t pins[2], uint8_t mux_channel) {
    *channel = (Channel){
        .sensor = sensor,
        .as5600 = {.transfer = i2c_transfer,
                   .mux_address = rig_wiring->mux_address,
                   .mux_channel = mux_channel},
        .a = pin_as_pulled_up(pins[0]),
        .b = pin_as_pulled_up(pins[1]),
    };
    if (sensor == SENSOR_AS5600) i2c_start();
}

static void start_counting(Channel *channel, const uint8_t pins[2]) {
    if (channel->sensor != SENSOR_QUADRATURE) return;
    pin_enable_interrupt(pins[0]);
    pin_enable_interrupt(pins[1]);
    channel->phase = phase_of(channel);
}

void inputs_start(const RigConfig *config, const Wiring *wiring) {
    const uint8_t *pins = wiring->pins;
    rig_wiring = wiring;
    switches[0] = pin_as_pulled_up(pins[SIGNAL_END_SWITCH]);
    switches[1] = pin_as_pulled_up(pins[SIGNAL_SECOND_END_SWITCH]);
    index_pin = pin_as_pulled_up(pins[SIGNAL_POLE_INDEX]);
    start_channel(&pole, config->pole_sensor, &pins[SIGNAL_POLE_A], wiring->pole_channel);
    start_channel(&base, config->base_sensor, &pins[SIGNAL_BASE_A], wiring->base_channel);
    // Also lets the pull-ups settle, whose edges would otherwise count.
    _delay_ms(AS5600_POWER_UP_MS);
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        index_was_high = pin_read(index_pin);
        index_caught = false;
        start_counting(&pole, &pins[SIGNAL_POLE_A]);
        start_counting(&base, &pins[SIGNAL_BASE_A]);
    }
}

void inputs_stop(void) {
    pins_disable_interrupts();
    i2c_stop();
}

static uint32_t lengthen(const Channel *channel, uint16_t count) {
    return channel->long_count + (uint32_t)(int16_t)(count - (uint16_t)channel->long_count);
}

static Reading read_channel(Channel *channel) {
    if (channel->sensor == SENSOR_AS5600) return as5600_sample(&channel->as5600);
    uint16_t count;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { count = channel->count; }
    channel->long_count = lengthen(channel, count);
    return (Reading){channel->sensor == SENSOR_QUADRATURE, channel->long_count};
}

static bool tripped(Pin pin) { return pin.mask != 0 && switch_tripped(rig_wiring, pin_read(pin)); }

void inputs_read(Sample *sample) {
    sample->base = read_channel(&base);
    // Last, because its age matters most.
    sample->pole = read_channel(&pole);
    sample->switch_open = tripped(switches[0]) || tripped(switches[1]);
    uint16_t count;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        sample->index.valid = index_caught;
        count = index_count;
        index_caught = false;
    }
    sample->index.raw = lengthen(&pole, count);
}
