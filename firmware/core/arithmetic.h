// Comparisons that the core needs everywhere. fmin and fmax would also look for NaN, which is slow.
#pragma once

static inline double lesser(double a, double b) { return a < b ? a : b; }

static inline double greater(double a, double b) { return a > b ? a : b; }

static inline double clamp(double value, double limit) {
    return value < -limit ? -limit : lesser(value, limit);
}
