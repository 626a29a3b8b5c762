// Little-endian numbers in a buffer. Each call moves the cursor on; the caller has checked the size.
#pragma once

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "numbers are copied as they lie in memory");

#define DEFINE_TAKE_AND_PUT(name, Type)                           \
    static inline Type take_##name(const uint8_t **cursor) {      \
        Type value;                                               \
        memcpy(&value, *cursor, sizeof value);                    \
        *cursor += sizeof value;                                  \
        return value;                                             \
    }                                                             \
    static inline void put_##name(uint8_t **cursor, Type value) { \
        memcpy(*cursor, &value, sizeof value);                    \
        *cursor += sizeof value;                                  \
    }

DEFINE_TAKE_AND_PUT(u8, uint8_t)
DEFINE_TAKE_AND_PUT(u16, uint16_t)
DEFINE_TAKE_AND_PUT(u32, uint32_t)
DEFINE_TAKE_AND_PUT(i32, int32_t)
DEFINE_TAKE_AND_PUT(float, float)
