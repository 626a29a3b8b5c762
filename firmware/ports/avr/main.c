// The Arduino Mega 2560, Uno and Nano, at 16 MHz. The core runs in a timer's interrupt, and the serial link
// gets the time that is left.
#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "bridge.h"
#include "inputs.h"
#include "link.h"
#include "link_port.h"
#include "pins.h"
#include "stepper.h"
#include "ticker.h"
#include "uart.h"

// Backstops. The computer knows each board's limits more closely, and refuses first.
static const double MAX_RATE_HZ = 500.0;
static const double MAX_STEPS_PER_S = 40000.0;
static const double MAX_STEPS_PER_SLICE = 250.0;
static const double MAX_TRAVEL_STEPS = 4e6;  // a 32-bit double still resolves a quarter of a step there

enum { WATCHDOG_TICKS = 4, SHORTEST_WATCHDOG_MS = 16 };

static Link link;

// After a watchdog's reset, the watchdog stays on until its flag is cleared. This runs before main.
__attribute__((naked, used, section(".init3"))) static void stop_watchdog_early(void) {
    MCUSR = 0;
    wdt_disable();
}

__attribute__((noinline)) void run_tick(void) {
    const bool stepper = has_stepper(&link.settings.rig);
    Sample sample;
    Outputs outputs;
    sample.steps_owed = stepper ? stepper_steps_owed() : 0;
    inputs_read(&sample);
    link_tick(&link, &sample, &outputs);
    if (stepper) {
        stepper_write(&outputs);
    } else {
        bridge_write(&outputs);
    }
    ticker_set_servo(outputs.servo_us);
    wdt_reset();
}

void note_late_tick(void) { link.late_ticks++; }

// While no tick runs, Timer1 is free to count at a 1024th of the clock.
static void start_clock(void) {
    TCCR1A = 0;
    TCCR1B = _BV(CS12) | _BV(CS10);
}

uint32_t port_milliseconds(void) {
    static uint32_t counts;
    counts += (uint16_t)(TCNT1 - (uint16_t)counts);
    return counts / 16;  // 2% slow, which only spaces the hellos
}

static bool suits(const Wiring *wiring, Signal signal) {
    const uint8_t pin = wiring->pins[signal];
    if (pin < FIRST_FREE_PIN || pin >= PIN_COUNT) return false;
    switch (signal) {
        case SIGNAL_POLE_A:
        case SIGNAL_POLE_B:
        case SIGNAL_BASE_A:
        case SIGNAL_BASE_B:
            return pin_can_interrupt(pin);
        case SIGNAL_POLE_SDA:
        case SIGNAL_BASE_SDA:
            return pin == PIN_SDA;
        case SIGNAL_POLE_SCL:
        case SIGNAL_BASE_SCL:
            return pin == PIN_SCL;
        case SIGNAL_DIR:
        case SIGNAL_POLE_INDEX:
        case SIGNAL_END_SWITCH:
        case SIGNAL_SECOND_END_SWITCH:
            return true;
        default:
            // The bootloader blinks the LED, which must not move anything.
            return pin != PIN_LED && (!carries_pwm(wiring, signal) || pin_pwm(pin).timer != NO_TIMER);
    }
}

static Refusal check(const RigConfig *config, const Wiring *wiring) {
    if (config->rate_hz > MAX_RATE_HZ) return (Refusal){REFUSED_TOO_FAST, TOO_FAST_RATE};
    if (has_stepper(config)) {
        const double steps_per_s = config->max_speed / config->step_size;
        if (steps_per_s > MAX_STEPS_PER_S ||
            steps_per_s > MAX_STEPS_PER_SLICE * STEP_SLICES * config->rate_hz) {
            return (Refusal){REFUSED_TOO_FAST, TOO_FAST_STEPS};
        }
        if (config->travel > MAX_TRAVEL_STEPS * config->step_size) return (Refusal){REFUSED_UNSUPPORTED, 0};
    }
    for (Signal signal = 0; signal < SIGNALS; signal++) {
        if (wired(wiring, signal) && !suits(wiring, signal)) return (Refusal){REFUSED_PIN, signal};
    }
    if (bridge_uses_timer(wiring, 0) && bridge_uses_timer(wiring, 2)) {
        return (Refusal){REFUSED_PIN, SIGNAL_BRIDGE_IN2};
    }
    return (Refusal){ACCEPTED, 0};
}

// The longest time-out within WATCHDOG_TICKS, but the chip has none under 16 ms. It resets the chip without
// an interrupt first, which a hang might keep from running.
static void start_watchdog(double rate_hz) {
    const uint16_t allowed_ms = (uint16_t)(WATCHDOG_TICKS * 1000.0 / rate_hz);
    uint8_t doublings = WDTO_15MS;
    while ((uint16_t)SHORTEST_WATCHDOG_MS << (doublings + 1) <= allowed_ms) doublings++;
    wdt_enable(doublings);
}

Refusal port_start(const RigConfig *config, const Wiring *wiring) {
    const Refusal refusal = check(config, wiring);
    if (refusal.reason != ACCEPTED) return refusal;
    if (has_stepper(config)) {
        stepper_start(config, wiring);
    } else {
        bridge_start(wiring);
    }
    inputs_start(config, wiring);
    start_watchdog(config->rate_hz);
    ticker_start(bridge_uses_timer(wiring, 2) ? 0 : 2, config->rate_hz, wiring->pins[SIGNAL_SERVO]);
    return refusal;
}

void port_stop(void) {
    wdt_disable();
    ticker_stop();
    if (has_stepper(&link.settings.rig)) {
        stepper_stop();
    } else {
        bridge_stop();
    }
    inputs_stop();
    for (Signal signal = 0; signal < SIGNALS; signal++) pin_let_go(link.settings.wiring.pins[signal]);
    start_clock();
}

int main(void) {
    link_init(&link, THIS_BOARD);
    start_clock();
    uart_start();
    sei();
    for (;;) link_spin(&link);
}
