#include "ticker.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "link_port.h"
#include "pins.h"

enum { COUNT_US = 4, SERVO_PERIOD = 20000 / COUNT_US, HALF_LAP = 128 };

// Timer0 and Timer2 have the same layout, and the same bits but for the prescaler.
typedef struct {
    uint8_t control_a;
    uint8_t control_b;
    uint8_t count;
    uint8_t tick_compare;
    uint8_t servo_compare;
} TimerRegisters;

static volatile TimerRegisters *registers;
static volatile uint8_t *interrupt_mask;

// In counts with 16 binary places, because few rates have a period of whole counts.
static uint32_t period;
static uint16_t period_fraction;
static uint16_t until_tick;
static volatile bool held_off;  // by the link, or by a tick that is still running
static volatile bool ticking, tick_waiting;

static Pin servo;
static volatile uint16_t servo_width;
static uint16_t until_servo_edge;
static uint16_t servo_low_for;  // 0 while the pin is low

// The timer runs freely, and a long wait is made of hops of at least half a lap, so that a compare value is
// always set half a millisecond before it is due.
static inline __attribute__((always_inline)) uint8_t hop(uint16_t *remaining) {
    const uint16_t length = *remaining >= 3 * HALF_LAP ? 2 * HALF_LAP - 1
                            : *remaining > UINT8_MAX   ? HALF_LAP
                                                       : *remaining;
    *remaining -= length;
    return (uint8_t)length;
}

// Called and left with interrupts off.
static void run_waiting_ticks(void) {
    held_off = ticking = true;
    while (tick_waiting) {
        tick_waiting = false;
        sei();
        run_tick();
        cli();
    }
    held_off = ticking = false;
}

ISR(TIMER2_COMPA_vect) {
    const bool due = until_tick == 0;
    if (due) {
        const uint32_t length = period + period_fraction;
        until_tick = (uint16_t)(length >> 16);
        period_fraction = (uint16_t)length;
    }
    registers->tick_compare += hop(&until_tick);
    if (!due) return;
    tick_waiting = true;
    if (ticking) note_late_tick();
    if (!held_off) run_waiting_ticks();
}
ISR(TIMER0_COMPA_vect, ISR_ALIASOF(TIMER2_COMPA_vect));

ISR(TIMER2_COMPB_vect) {
    if (until_servo_edge == 0) {
        const uint16_t width = servo_width;
        const bool rising = servo_low_for == 0 && width > 0;
        pin_write_unguarded(servo, rising);
        until_servo_edge = rising ? width : servo_low_for > 0 ? servo_low_for : UINT8_MAX;
        servo_low_for = rising ? SERVO_PERIOD - width : 0;
    }
    registers->servo_compare += hop(&until_servo_edge);
}
ISR(TIMER0_COMPB_vect, ISR_ALIASOF(TIMER2_COMPB_vect));

void ticker_start(uint8_t timer, double rate_hz, uint8_t servo_pin) {
    registers = (volatile TimerRegisters *)(timer == 0 ? &TCCR0A : &TCCR2A);
    interrupt_mask = timer == 0 ? &TIMSK0 : &TIMSK2;
    period = (uint32_t)(65536.0 * (1e6 / COUNT_US) / rate_hz);
    until_tick = until_servo_edge = servo_low_for = servo_width = 0;
    servo = pin_as_output(servo_pin, false);
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        registers->control_a = 0;
        registers->control_b = timer == 0 ? _BV(CS01) | _BV(CS00) : _BV(CS22);  // a 64th of the clock
        registers->count = 0;
        registers->tick_compare = registers->servo_compare = HALF_LAP;
        *(timer == 0 ? &TIFR0 : &TIFR2) = _BV(OCF2A) | _BV(OCF2B);
        *interrupt_mask = servo_pin == NO_PIN ? _BV(OCIE2A) : _BV(OCIE2A) | _BV(OCIE2B);
    }
}

void ticker_stop(void) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { *interrupt_mask = 0; }
    pin_write(servo, false);
}

void ticker_set_servo(uint16_t pulse_us) {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { servo_width = pulse_us / COUNT_US; }
}

// The atomic blocks also keep the compiler from moving the link's reads and writes outside.
void port_lock(void) {
    ATOMIC_BLOCK(ATOMIC_FORCEON) { held_off = true; }
}

void port_unlock(void) {
    ATOMIC_BLOCK(ATOMIC_FORCEON) { run_waiting_ticks(); }
}
