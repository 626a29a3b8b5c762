// What the ROS layer and micro-ROS ask of the board, besides what board.c provides.
#include "port.h"

#include <pico/time.h>
#include <time.h>

#include "stream.h"

size_t port_serial_read(uint8_t *bytes, size_t size, uint32_t timeout_ms) {
    const absolute_time_t deadline = make_timeout_time_ms(timeout_ms);
    size_t count;
    do {
        count = stream_take(bytes, size);
    } while (count == 0 && !time_reached(deadline));
    return count;
}

// micro-ROS times itself with this, and newlib has none.
int clock_gettime(clockid_t clock, struct timespec *now) {
    (void)clock;
    const uint64_t microseconds = time_us_64();
    now->tv_sec = (time_t)(microseconds / 1000000);
    now->tv_nsec = (long)(microseconds % 1000000) * 1000;
    return 0;
}
