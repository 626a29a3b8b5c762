// The UART behind the board's USB adapter: 500,000 baud, which 16 MHz divides exactly.
#include "uart.h"

#include <avr/interrupt.h>

#include "link_port.h"

#define BAUD 500000UL

#ifndef USART0_RX_vect
#define USART0_RX_vect USART_RX_vect
#endif

// 5 ms of the line, which the tick may keep the main loop from reading. The indices wrap by themselves.
static volatile uint8_t received[256];
static volatile uint8_t received_head;
static uint8_t received_tail;

void uart_start(void) {
    UCSR0A = _BV(U2X0);
    UBRR0 = F_CPU / (8 * BAUD) - 1;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
}

// An overflow loses the whole buffer, and the checksum catches the frame that it cuts.
ISR(USART0_RX_vect) {
    const uint8_t head = received_head;
    received[head] = UDR0;
    received_head = (uint8_t)(head + 1);
}

size_t port_receive(uint8_t *bytes, size_t size) {
    size_t count = 0;
    while (count < size && received_tail != received_head) bytes[count++] = received[received_tail++];
    return count;
}

// Polled: an interrupt for each byte would delay the encoders' edges.
size_t port_send(const uint8_t *bytes, size_t size) {
    size_t count = 0;
    while (count < size && (UCSR0A & _BV(UDRE0))) UDR0 = bytes[count++];
    return count;
}
