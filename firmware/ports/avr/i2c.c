#include "i2c.h"

#include <util/delay.h>
#include <util/twi.h>

#include "pins.h"

#define BUS_HZ 400000UL

// A byte takes 360 cycles. This many polls take at least five times as long.
enum { POLLS_ALLOWED = 255, HALF_CLOCK_US = 2 };

// Open drain: a line is either pulled low or let go.
static void pulse_low(uint8_t number) {
    pin_as_output(number, false);
    _delay_us(HALF_CLOCK_US);
    pin_as_pulled_up(number);
    _delay_us(HALF_CLOCK_US);
}

void i2c_stop(void) { TWCR = 0; }

void i2c_start(void) {
    i2c_stop();
    const Pin sda = pin_as_pulled_up(PIN_SDA);
    pin_as_pulled_up(PIN_SCL);
    // A sensor that was interrupted in mid-byte holds SDA low until it has clocked that byte out.
    for (uint8_t pulse = 0; pulse < 9 && !pin_read(sda); pulse++) pulse_low(PIN_SCL);
    pulse_low(PIN_SDA);  // a start and a stop
    TWSR = 0;
    TWBR = (F_CPU / BUS_HZ - 16) / 2;
    TWCR = _BV(TWEN);
}

static bool wait_for(uint8_t mask, uint8_t wanted) {
    for (uint8_t polls = POLLS_ALLOWED; polls > 0; polls--) {
        if ((TWCR & mask) == wanted) return true;
    }
    return false;
}

static bool act(uint8_t action, uint8_t expected) {
    TWCR = _BV(TWINT) | _BV(TWEN) | action;
    return wait_for(_BV(TWINT), _BV(TWINT)) && TW_STATUS == expected;
}

static bool put(uint8_t byte, uint8_t expected) {
    TWDR = byte;
    return act(0, expected);
}

static bool write_bytes(uint8_t address, const uint8_t *bytes, uint8_t size) {
    if (!act(_BV(TWSTA), TW_START) || !put((uint8_t)(address << 1 | TW_WRITE), TW_MT_SLA_ACK)) return false;
    for (; size > 0; size--) {
        if (!put(*bytes++, TW_MT_DATA_ACK)) return false;
    }
    return true;
}

static bool read_bytes(uint8_t address, uint8_t *bytes, uint8_t size) {
    if (!act(_BV(TWSTA), TW_REP_START) || !put((uint8_t)(address << 1 | TW_READ), TW_MR_SLA_ACK))
        return false;
    for (; size > 0; size--) {
        if (!(size > 1 ? act(_BV(TWEA), TW_MR_DATA_ACK) : act(0, TW_MR_DATA_NACK))) return false;
        *bytes++ = TWDR;
    }
    return true;
}

// No TWINT follows a stop. TWSTO clears once it has been sent.
static bool send_stop(void) {
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    return wait_for(_BV(TWSTO), 0);
}

bool i2c_transfer(void *bus, uint8_t address, const uint8_t *written, uint8_t write_size, uint8_t *read,
                  uint8_t read_size) {
    (void)bus;
    const bool moved =
        write_bytes(address, written, write_size) && (read_size == 0 || read_bytes(address, read, read_size));
    if (send_stop() && moved) return true;
    i2c_start();
    return false;
}
