// Messages in a stream of bytes:  0, COBS(message, CRC-16), 0.  A zero always starts afresh.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { FRAME_CAPACITY = 160, FRAME_LEAD = 2, FRAME_OVERHEAD = 5 };

typedef enum { FRAME_NOT_YET, FRAME_GOOD, FRAME_BAD } FrameResult;

// All zero is ready.
typedef struct {
    uint8_t filled;
    uint8_t block_left;
    bool begun;
    bool too_long;
    uint8_t message_size;
    uint8_t message[FRAME_CAPACITY];
} FrameReader;

// After FRAME_GOOD, `message` holds `message_size` bytes, at least one, until the next call.
FrameResult frame_read(FrameReader *reader, uint8_t byte);

// Frames, in place, the message that starts FRAME_LEAD bytes into `buffer`. Returns the frame's size, which
// is FRAME_OVERHEAD more.
uint8_t frame_seal(uint8_t *buffer, uint8_t message_size);
