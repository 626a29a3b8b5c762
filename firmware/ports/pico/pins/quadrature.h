// Quadrature encoders, each counted by a PIO state machine at every edge.
#pragma once

#include <stdint.h>

// Stops every counter. Call it before the first start too.
void quadrature_reset(void);

// `counter` is 0 to 3. The pins may be any two.
void quadrature_start(unsigned counter, unsigned pin_a, unsigned pin_b);

// Counts up while A leads B, and wraps. Any interrupt may call it.
uint32_t quadrature_read(unsigned counter);
