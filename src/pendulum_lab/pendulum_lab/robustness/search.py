"""Finds the last level of a stress that a law survives."""

import math
from collections.abc import Callable

from pendulum_lab.robustness.stresses import Stress
from pendulum_lab.robustness.survival import Probe, survives
from pendulum_lab.running.lab_setup import Setup

_STRIDES = 8


def levels_passed(count: int, passes: Callable[[int], bool]) -> int:
    """How many of `count` levels come before the first failure that is found.

    It climbs in strides before it bisects, because luck can pass a severe level after a mild one has failed.
    """
    passed, failed = -1, count
    for index in [*range(0, count - 1, math.ceil(count / _STRIDES)), count - 1]:
        if not passes(index):
            failed = index
            break
        passed = index
    while failed - passed > 1:
        middle = (passed + failed) // 2
        passed, failed = (middle, failed) if passes(middle) else (passed, middle)
    return passed + 1


def levels_survived(setup: Setup, stress: Stress, probe: Probe) -> int:
    return levels_passed(
        len(stress.levels), lambda index: survives(setup, *stress.at(stress.levels[index], probe))
    )
