#include "inputs.h"

#include <hardware/gpio.h>
#include <hardware/irq.h>
#include <hardware/sync.h>
#include <hardware/timer.h>

#include "as5600.h"
#include "i2c_bus.h"
#include "priorities.h"
#include "quadrature.h"

typedef struct {
    Signal a, b, sda, scl;
    unsigned counter;
    Sensor sensor;
    I2cBus bus;
    As5600 as5600;
} Channel;

static const Signal PLAIN_INPUTS[] = {SIGNAL_POLE_A,           SIGNAL_POLE_B, SIGNAL_POLE_INDEX,
                                      SIGNAL_BASE_A,           SIGNAL_BASE_B, SIGNAL_END_SWITCH,
                                      SIGNAL_SECOND_END_SWITCH};

static const Wiring *wiring;
static Channel pole = {
    .a = SIGNAL_POLE_A, .b = SIGNAL_POLE_B, .sda = SIGNAL_POLE_SDA, .scl = SIGNAL_POLE_SCL, .counter = 0};
static Channel base = {
    .a = SIGNAL_BASE_A, .b = SIGNAL_BASE_B, .sda = SIGNAL_BASE_SDA, .scl = SIGNAL_BASE_SCL, .counter = 1};
static volatile Reading index_pulse;

static void start_channel(Channel *channel, Sensor sensor, uint8_t mux_channel) {
    const uint8_t *pins = wiring->pins;
    channel->sensor = sensor;
    if (sensor == SENSOR_QUADRATURE) quadrature_start(channel->counter, pins[channel->a], pins[channel->b]);
    if (sensor == SENSOR_AS5600) {
        channel->bus = (I2cBus){pins[channel->sda], pins[channel->scl]};
        channel->as5600 = (As5600){.transfer = i2c_bus_transfer,
                                   .bus = &channel->bus,
                                   .mux_address = wiring->mux_address,
                                   .mux_channel = mux_channel};
        i2c_bus_start(&channel->bus);
    }
}

static Reading read_channel(Channel *channel) {
    if (channel->sensor == SENSOR_QUADRATURE) return (Reading){true, quadrature_read(channel->counter)};
    if (channel->sensor == SENSOR_AS5600) return as5600_sample(&channel->as5600);
    return (Reading){.valid = false};
}

static void stop_channel(const Channel *channel) {
    if (channel->sensor != SENSOR_AS5600) return;
    gpio_init(channel->bus.sda);
    gpio_init(channel->bus.scl);
}

static void catch_index(unsigned pin, uint32_t events) {
    (void)pin;
    (void)events;
    index_pulse = (Reading){true, quadrature_read(pole.counter)};
}

static void watch_index(bool watching) {
    if (pole.sensor != SENSOR_QUADRATURE || !wired(wiring, SIGNAL_POLE_INDEX)) return;
    irq_set_priority(IO_IRQ_BANK0, PRIORITY_CAPTURE);
    gpio_set_irq_enabled_with_callback(wiring->pins[SIGNAL_POLE_INDEX], GPIO_IRQ_EDGE_RISE, watching,
                                       catch_index);
}

void inputs_start(const RigConfig *config, const Wiring *new_wiring) {
    wiring = new_wiring;
    for (size_t i = 0; i < count_of(PLAIN_INPUTS); i++) {
        if (!wired(wiring, PLAIN_INPUTS[i])) continue;
        gpio_init(wiring->pins[PLAIN_INPUTS[i]]);
        gpio_pull_up(wiring->pins[PLAIN_INPUTS[i]]);
    }
    quadrature_reset();
    start_channel(&pole, config->pole_sensor, wiring->pole_channel);
    start_channel(&base, config->base_sensor, wiring->base_channel);
    // Also lets the pull-ups settle, whose edges would otherwise count.
    busy_wait_ms(2 * AS5600_POWER_UP_MS);
    index_pulse.valid = false;
    watch_index(true);
}

static bool tripped(Signal end_switch) {
    return wired(wiring, end_switch) && switch_tripped(wiring, gpio_get(wiring->pins[end_switch]));
}

void inputs_read(Sample *sample) {
    sample->base = read_channel(&base);
    // Last, because its age matters most.
    sample->pole = read_channel(&pole);
    sample->switch_open = tripped(SIGNAL_END_SWITCH) || tripped(SIGNAL_SECOND_END_SWITCH);

    const uint32_t interrupts = save_and_disable_interrupts();
    sample->index = index_pulse;
    index_pulse.valid = false;
    restore_interrupts(interrupts);
}

void inputs_stop(void) {
    watch_index(false);
    quadrature_reset();
    stop_channel(&pole);
    stop_channel(&base);
}
