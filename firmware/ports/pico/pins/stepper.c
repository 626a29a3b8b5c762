#include "stepper.h"

#include <hardware/clocks.h>
#include <stdlib.h>

#include "pio_programs.h"

#define STEPS pio1

enum {
    MACHINE = 0,
    SLICE_CYCLES = 4,  // what a slice costs, besides its steps
    STEP_CYCLES = 13,  // what a step costs, besides its two pauses
    IDLE_CYCLES = 3,   // what a slice of no steps costs, besides SLICE_CYCLES and its one pause
    COUNT_BITS = 11,
};

// STEP is then high for 4 us and low for at least 2.5 us, and DIR leads it by at least 2 us.
// The DRV8825, the slowest of the usual drivers, asks for 1.9, 1.9 and 0.65 us.
static const double CLOCK_HZ = 2e6;

static int32_t slice_cycles;

// Plays one slice of a tick per word: DIR (1 bit), steps, and a pause, from the low end.
// Each step stands between two pauses. With no word to play, STEP rests low.
// The OUT pin is DIR, and the side-set pin is STEP.
static pio_sm_config load_stepper_program(void) {
    enum { SLICE = 0, IDLE = 5, STEP = 7, BEFORE = 8, AFTER = 11 };
    const uint16_t program[] = {
        [SLICE] = pio_encode_pull(false, true),
        pio_encode_out(pio_pins, 1),
        pio_encode_out(pio_x, COUNT_BITS),
        pio_encode_jmp_x_dec(STEP),
        pio_encode_mov(pio_y, pio_osr),
        [IDLE] = pio_encode_jmp_y_dec(IDLE),
        pio_encode_jmp(SLICE),

        [STEP] = pio_encode_mov(pio_y, pio_osr),
        [BEFORE] = pio_encode_jmp_y_dec(BEFORE),
        pio_encode_nop() | pio_encode_sideset_opt(1, 1) | pio_encode_delay(7),
        pio_encode_mov(pio_y, pio_osr) | pio_encode_sideset_opt(1, 0),
        [AFTER] = pio_encode_jmp_y_dec(AFTER),
        pio_encode_jmp_x_dec(STEP),  // or wraps to SLICE
    };
    pio_sm_config settings = load_program(STEPS, program, count_of(program), count_of(program) - 1);
    sm_config_set_sideset(&settings, 2, true, false);  // one bit, and one that says whether it is meant
    sm_config_set_out_shift(&settings, true, false, 32);
    return settings;
}

void stepper_start(const RigConfig *config, unsigned step_pin, unsigned dir_pin) {
    // A hundredth short, so that a late tick leaves no lasting backlog.
    slice_cycles = (int32_t)(0.99 * CLOCK_HZ / (config->rate_hz * STEP_SLICES)) - SLICE_CYCLES;

    pio_sm_config settings = load_stepper_program();
    sm_config_set_out_pins(&settings, dir_pin, 1);
    sm_config_set_sideset_pins(&settings, step_pin);
    sm_config_set_fifo_join(&settings, PIO_FIFO_JOIN_TX);
    sm_config_set_clkdiv(&settings, (float)(clock_get_hz(clk_sys) / CLOCK_HZ));

    const uint32_t pins = 1u << step_pin | 1u << dir_pin;
    pio_sm_set_pins_with_mask(STEPS, MACHINE, 0, pins);
    pio_sm_set_pindirs_with_mask(STEPS, MACHINE, pins, pins);
    pio_gpio_init(STEPS, step_pin);
    pio_gpio_init(STEPS, dir_pin);
    pio_sm_init(STEPS, MACHINE, 0, &settings);
    pio_sm_set_enabled(STEPS, MACHINE, true);
}

// A rig whose steps would not fit is refused before it gets here.
static uint32_t slice_word(int32_t steps) {
    static bool forward;
    if (steps != 0) forward = steps > 0;
    const int32_t count = abs(steps);
    const int32_t pause = count == 0 ? slice_cycles - IDLE_CYCLES : (slice_cycles / count - STEP_CYCLES) / 2;
    return (uint32_t)forward | (uint32_t)count << 1 | (uint32_t)(pause > 0 ? pause : 0) << (1 + COUNT_BITS);
}

void stepper_write(const int16_t slices[STEP_SLICES]) {
    // The FIFO holds a whole tick. Waiting is for the rare tick that comes a slice early, and is that short.
    for (int slice = 0; slice < STEP_SLICES; slice++) {
        pio_sm_put_blocking(STEPS, MACHINE, slice_word(slices[slice]));
    }
}

void stepper_stop(void) { pio_sm_set_enabled(STEPS, MACHINE, false); }
