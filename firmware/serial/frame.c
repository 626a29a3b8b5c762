#include "frame.h"

enum { CRC_SIZE = 2 };

// CRC-16/CCITT-FALSE, x^16 + x^12 + x^5 + 1, a byte at a time with no table.
static uint16_t checksum(const uint8_t *bytes, uint8_t size) {
    uint8_t high = 0xFF, low = 0xFF;
    for (; size > 0; size--) {
        uint8_t quotient = high ^ *bytes++;
        quotient ^= (uint8_t)(quotient >> 4);
        high = low ^ (uint8_t)(quotient << 4) ^ (uint8_t)(quotient >> 3);
        low = quotient ^ (uint8_t)(quotient << 5);
    }
    return (uint16_t)((uint16_t)high << 8 | low);
}

static FrameResult finish(FrameReader *reader) {
    const bool begun = reader->begun;
    const bool whole = reader->block_left == 0 && !reader->too_long && reader->filled > CRC_SIZE;
    const uint8_t size = (uint8_t)(reader->filled - CRC_SIZE);
    reader->filled = reader->block_left = 0;
    reader->begun = reader->too_long = false;
    if (!whole) return begun ? FRAME_BAD : FRAME_NOT_YET;
    reader->message_size = size;
    const uint16_t sent = (uint16_t)((uint16_t)reader->message[size + 1] << 8 | reader->message[size]);
    return sent == checksum(reader->message, size) ? FRAME_GOOD : FRAME_BAD;
}

FrameResult frame_read(FrameReader *reader, uint8_t byte) {
    if (byte == 0) return finish(reader);
    if (reader->block_left > 0) {
        reader->block_left--;
    } else {
        // A block's first byte gives its length, and stands for the zero that ended the block before.
        reader->block_left = (uint8_t)(byte - 1);
        byte = 0;
        if (!reader->begun) {
            reader->begun = true;
            return FRAME_NOT_YET;
        }
    }
    if (reader->filled < FRAME_CAPACITY) {
        reader->message[reader->filled++] = byte;
    } else {
        reader->too_long = true;
    }
    return FRAME_NOT_YET;
}

uint8_t frame_seal(uint8_t *buffer, uint8_t message_size) {
    const uint16_t crc = checksum(buffer + FRAME_LEAD, message_size);
    uint8_t *at = buffer + FRAME_LEAD + message_size;
    *at++ = (uint8_t)crc;
    *at++ = (uint8_t)(crc >> 8);
    *at = buffer[1] = buffer[0] = 0;
    // Each zero within the frame becomes the distance to the next.
    for (uint8_t distance = 1; --at > buffer; distance++) {
        if (*at != 0) continue;
        *at = distance;
        distance = 0;
    }
    return (uint8_t)(message_size + FRAME_OVERHEAD);
}
