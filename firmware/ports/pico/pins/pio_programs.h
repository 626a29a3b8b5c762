// PIO programs are put together with the SDK's pio_encode_* functions, so that the build needs no assembler.
#pragma once

#include <hardware/pio.h>

// Makes `words` the only program of a PIO block, at address 0. Returns the settings that go with it.
static inline pio_sm_config load_program(PIO block, const uint16_t *words, uint8_t length,
                                         unsigned wrap_after) {
    pio_clear_instruction_memory(block);
    pio_add_program_at_offset(block, &(pio_program_t){.instructions = words, .length = length}, 0);
    pio_sm_config settings = pio_get_default_sm_config();
    sm_config_set_wrap(&settings, 0, wrap_after);
    return settings;
}
