// The tick and the servo's pulses, from one 8-bit timer, so that every other timer is free for the motor.
#pragma once

#include <stdint.h>

// `timer` is 0 or 2.
void ticker_start(uint8_t timer, double rate_hz, uint8_t servo_pin);
void ticker_stop(void);

// 0 for no pulses.
void ticker_set_servo(uint16_t pulse_us);

// The timer calls these. run_tick runs with interrupts on, so steps, counts and bytes do not wait for it.
void run_tick(void);
void note_late_tick(void);
