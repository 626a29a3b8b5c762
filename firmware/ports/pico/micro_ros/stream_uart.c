// UART0. An interrupt empties its 32-byte FIFO, which would overflow during a tick.
#include <hardware/gpio.h>
#include <hardware/irq.h>
#include <hardware/uart.h>

#include "port.h"
#include "priorities.h"
#include "rig_config.h"
#include "stream.h"

_Static_assert(
    PENDULUM_BAUD >= RIG_MIN_BAUD,
    "PENDULUM_BAUD is too low for this rig's rate. `pendulum firmware` prints the least that will do.");

enum { PIN_UART_TX = 0, PIN_UART_RX = 1 };

_Static_assert((RIG_PIN_MASK & (1u << PIN_UART_TX | 1u << PIN_UART_RX)) == 0,
               "The UART needs GP0 and GP1. Choose other pins in the rig file, or use USB.");

enum { RING_BYTES = 2048 };  // a power of two, so that the counters below may wrap

static volatile uint8_t ring[RING_BYTES];
static volatile uint32_t received;
static volatile uint32_t taken;

static void empty_fifo(void) {
    while (uart_is_readable(uart0)) {
        const uint8_t byte = (uint8_t)uart_getc(uart0);
        // A dropped byte fails its frame's CRC.
        if (received - taken < RING_BYTES) ring[received++ % RING_BYTES] = byte;
    }
}

void stream_start(void) {
    uart_init(uart0, PENDULUM_BAUD);
    gpio_pull_up(PIN_UART_RX);
    gpio_set_function(PIN_UART_TX, GPIO_FUNC_UART);
    gpio_set_function(PIN_UART_RX, GPIO_FUNC_UART);
    irq_set_exclusive_handler(UART0_IRQ, empty_fifo);
    irq_set_priority(UART0_IRQ, PRIORITY_CAPTURE);
    irq_set_enabled(UART0_IRQ, true);
    uart_set_irq_enables(uart0, true, false);
}

size_t stream_take(uint8_t *bytes, size_t size) {
    size_t count = 0;
    for (; count < size && taken != received; taken++) bytes[count++] = ring[taken % RING_BYTES];
    return count;
}

size_t port_serial_write(const uint8_t *bytes, size_t size) {
    uart_write_blocking(uart0, bytes, size);
    return size;
}
