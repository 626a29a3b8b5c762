#include "quadrature.h"

#include <hardware/clocks.h>
#include <hardware/sync.h>

#include "pio_programs.h"

#define COUNTERS pio0

// An edge is in the count within 17 cycles, so edges may come 1.4 us apart.
static const float CLOCK_HZ = 12.5e6f;

static pio_sm_config shared_settings;

// X counts whole cycles downward, at the edges of A that come while B is low. Y is the level of A.
// A pass pushes A, B and the low 30 bits of X, unless A has changed meanwhile; the reader adds the phase.
// The JMP pin is A, and the IN pin is B.
void quadrature_reset(void) {
    enum {
        LOOK = 0,
        FELL = 5,
        UNDONE = 10,
        NOW_LOW = 11,
        A_IS_HIGH = 13,
        REPORT = 14,
        ROSE = 15,
        NOW_HIGH = 19
    };
    const uint16_t program[] = {
        [LOOK] = pio_encode_in(pio_y, 1),
        pio_encode_in(pio_pins, 1),
        pio_encode_in(pio_x, 30),
        pio_encode_jmp_pin(A_IS_HIGH),
        pio_encode_jmp_not_y(REPORT),

        [FELL] = pio_encode_mov(pio_osr, pio_pins),
        pio_encode_out(pio_y, 1),
        pio_encode_jmp_y_dec(NOW_LOW),     // under a high B: still the same cycle
        pio_encode_mov_not(pio_x, pio_x),  // PIO cannot add, but x + 1 = ~(~x - 1)
        pio_encode_jmp_x_dec(UNDONE),
        [UNDONE] = pio_encode_mov_not(pio_x, pio_x),
        [NOW_LOW] = pio_encode_set(pio_y, 0),
        pio_encode_jmp(LOOK),

        [A_IS_HIGH] = pio_encode_jmp_not_y(ROSE),
        [REPORT] = pio_encode_push(false, false),  // and wraps to LOOK

        [ROSE] = pio_encode_mov(pio_osr, pio_pins),
        pio_encode_out(pio_y, 1),
        pio_encode_jmp_y_dec(NOW_HIGH),
        pio_encode_jmp_x_dec(NOW_HIGH),
        [NOW_HIGH] = pio_encode_set(pio_y, 1),
        pio_encode_jmp(LOOK),
    };
    pio_set_sm_mask_enabled(COUNTERS, (1u << NUM_PIO_STATE_MACHINES) - 1, false);
    shared_settings = load_program(COUNTERS, program, count_of(program), REPORT);
    sm_config_set_in_shift(&shared_settings, false, false, 32);
    sm_config_set_out_shift(&shared_settings, true, false, 32);
    sm_config_set_clkdiv(&shared_settings, (float)clock_get_hz(clk_sys) / CLOCK_HZ);
}

void quadrature_start(unsigned counter, unsigned pin_a, unsigned pin_b) {
    pio_sm_config settings = shared_settings;
    sm_config_set_jmp_pin(&settings, pin_a);
    sm_config_set_in_pins(&settings, pin_b);
    pio_sm_init(COUNTERS, counter, 0, &settings);
    pio_sm_exec(COUNTERS, counter, pio_encode_set(pio_y, 0));
    pio_sm_set_enabled(COUNTERS, counter, true);
}

uint32_t quadrature_read(unsigned counter) {
    // The FIFO has been full since just after the last read. The word that follows those is fresh.
    const uint32_t interrupts = save_and_disable_interrupts();
    for (unsigned stale = pio_sm_get_rx_fifo_level(COUNTERS, counter); stale > 0; stale--) {
        (void)pio_sm_get(COUNTERS, counter);
    }
    const uint32_t word = pio_sm_get_blocking(COUNTERS, counter);
    restore_interrupts(interrupts);

    // A cycle begins where A rises under a low B. Indexed by 2 A + B.
    static const uint8_t PHASE[4] = {3, 2, 0, 1};
    return PHASE[word >> 30] - (word << 2);
}
