#include "stepper.h"

#include <avr/interrupt.h>
#include <stdlib.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "pins.h"

#define TIMER_HZ (F_CPU / 8)

// STEP is high for 2 us or more and low for 4 or more, and DIR is steady for as long on either side of its
// rise. The DRV8825, the slowest of the usual drivers, asks for 1.9, 1.9 and 0.65 us.
enum { PULSE_US = 2, SOONEST = 8, QUEUE = 2 * STEP_SLICES };

// Each step comes in the middle of its interval. A slice without steps is one interval.
typedef struct {
    uint16_t half_interval;
    uint8_t steps;
    bool forward;
} Slice;

static const Wiring *rig_wiring;
static Pin step_pin, dir_pin, enable_pin;
static uint16_t half_slice;

static volatile Slice queue[QUEUE];
static volatile uint8_t queued, taken;  // they wrap
static volatile Slice present;
static volatile bool enable_when_idle;

#define INLINED static inline __attribute__((always_inline))

INLINED bool idle(void) { return TIMSK1 == 0; }

// A compare that is already past would wait for the timer to come round, 33 ms later.
INLINED void wake_at(uint16_t time) {
    const uint16_t soonest = TCNT1 + SOONEST;
    OCR1A = (int16_t)(time - soonest) < 0 ? soonest : time;
}

INLINED void begin_slice(uint16_t time) {
    const volatile Slice *next = &queue[taken++ % QUEUE];
    const uint16_t half_interval = present.half_interval = next->half_interval;
    const bool forward = present.forward = next->forward;
    if ((present.steps = next->steps) > 0) pin_write_unguarded(dir_pin, forward);
    wake_at(time + half_interval);
}

ISR(TIMER1_COMPA_vect) {
    uint8_t steps = present.steps;
    if (steps > 0) {
        pin_write_unguarded(step_pin, true);
        present.steps = --steps;
    }
    const uint16_t half_interval = present.half_interval;
    const uint16_t interval_end = OCR1A + half_interval;
    if (steps > 0) {
        wake_at(interval_end + half_interval);  // this takes the rest of the pulse's 2 us
        pin_write_unguarded(step_pin, false);
        return;
    }
    _delay_us(PULSE_US);
    pin_write_unguarded(step_pin, false);
    if (taken != queued) {
        begin_slice(interval_end);
    } else {
        TIMSK1 = 0;
        pin_write_unguarded(enable_pin, enable_when_idle);
    }
}

void stepper_start(const RigConfig *config, const Wiring *wiring) {
    rig_wiring = wiring;
    enable_pin = pin_as_output(wiring->pins[SIGNAL_STEPPER_ENABLE], stepper_enable_level(wiring, false));
    step_pin = pin_as_output(wiring->pins[SIGNAL_STEP], false);
    dir_pin = pin_as_output(wiring->pins[SIGNAL_DIR], false);
    // A fiftieth short, so that a late tick leaves no lasting backlog.
    half_slice = (uint16_t)(0.98 * TIMER_HZ / (2 * STEP_SLICES) / config->rate_hz);
    queued = taken = present.steps = 0;
    TCCR1A = 0;
    TCCR1B = _BV(CS11);
}

void stepper_stop(void) {
    TIMSK1 = 0;
    pin_write(enable_pin, stepper_enable_level(rig_wiring, false));
}

static void enqueue(int16_t steps) {
    // The port refuses a rig whose steps would not fit.
    const uint8_t count = (uint8_t)abs(steps);
    // The queue holds two ticks. If it never drains, the watchdog ends the wait.
    while ((uint8_t)(queued - taken) == QUEUE) continue;
    queue[queued % QUEUE] = (Slice){count > 1 ? half_slice / count : half_slice, count, steps > 0};
    queued++;
}

static void set_going(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        if (idle() && taken != queued) {
            begin_slice(TCNT1);
            TIFR1 = _BV(OCF1A);
            TIMSK1 = _BV(OCIE1A);
        }
    }
}

void stepper_write(const Outputs *outputs) {
    const bool level = enable_when_idle = stepper_enable_level(rig_wiring, outputs->driver_on);
    if (outputs->driver_on || idle()) pin_write(enable_pin, level);
    if (!outputs->driver_on) return;
    for (uint8_t slice = 0; slice < STEP_SLICES; slice++) {
        enqueue(outputs->steps[slice]);
        set_going();
    }
}

int16_t stepper_steps_owed(void) {
    uint8_t next, steps;
    bool forward;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        next = taken;
        steps = present.steps;
        forward = present.forward;
    }
    int16_t owed = forward ? steps : -steps;
    for (; next != queued; next++) {
        const volatile Slice *slice = &queue[next % QUEUE];
        owed += slice->forward ? slice->steps : -slice->steps;
    }
    return owed;
}
