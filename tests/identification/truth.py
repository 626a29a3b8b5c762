"""Swings from SciPy's integrator, which shares no code with the fit."""

import math

import numpy as np
from scipy.integrate import solve_ivp


def free_swing(time, frequency=6.0, viscous=0.1, coulomb=0.15, drag=0.0, start=1.2, rate=0.0):
    """The angle from hanging at each of the rising `time`s. The pole sticks when gravity cannot move it."""
    angles, now, state = np.full(len(time), float(start)), 0.0, [start, rate]
    while now < time[-1] and (state[1] or frequency**2 * abs(math.sin(state[0])) > coulomb + 1e-9):
        direction = math.copysign(1, state[1] or -math.sin(state[0]))

        def slope(_, y, direction=direction):
            friction = viscous * y[1] + direction * (coulomb + drag * y[1] ** 2)
            return y[1], -(frequency**2) * math.sin(y[0]) - friction

        def turns(_, y):
            return y[1]

        turns.terminal, turns.direction = True, -direction
        half = solve_ivp(
            slope, (now, time[-1]), state, "DOP853", events=turns, dense_output=True, rtol=1e-10, atol=1e-12
        )
        first, last = np.searchsorted(time, [now, half.t[-1]])
        if last > first:
            angles[first:last] = half.sol(time[first:last])[0]
        now, state = half.t[-1], [half.y[0, -1], 0.0]
        angles[last:] = state[0]
    return angles


def quantised(angle, counts_per_rev=4096, offset=0.3):
    count = math.tau / counts_per_rev
    return np.round(angle / count + offset) * count


def write_csv(path, columns):
    np.savetxt(
        path, np.column_stack(list(columns.values())), "%.15g", ",", header=",".join(columns), comments=""
    )
    return path
