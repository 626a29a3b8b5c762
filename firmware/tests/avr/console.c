// Lets a test program run in simavr, where int has 16 bits and double 32. Its output goes to the UART, and
// its input is the file that INPUT names.
#include <avr/interrupt.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>
#include <stdio.h>

__asm__(".pushsection .progmem.data\ninput: .incbin \"" INPUT "\"\n.byte 0\n.popsection");
extern const char input[];

static int put(char character, FILE *stream) {
    (void)stream;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
    return 0;
}

static int get(FILE *stream) {
    static const char *next = input;
    (void)stream;
    return pgm_read_byte(next) != 0 ? pgm_read_byte(next++) : _FDEV_EOF;
}

__attribute__((constructor)) static void open_console(void) {
    static FILE console = FDEV_SETUP_STREAM(put, get, _FDEV_SETUP_RW);
    UCSR0B = _BV(TXEN0);
    stdin = stdout = stderr = &console;
}

// simavr ends when the chip sleeps for good, and passes on no status.
void exit(int status) {
    printf("exit %d\n", status);
    cli();
    for (;;) sleep_mode();
}
