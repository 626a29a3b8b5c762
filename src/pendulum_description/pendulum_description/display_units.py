"""The units in which people read what is kept in SI."""

import math

from pendulum_description.rig import Rig

DEGREES_PER_RAD = math.degrees(1)


def base_scale(rig: Rig) -> tuple[float, str]:
    """The factor from the base's position to the unit in which it is shown, and that unit."""
    return (DEGREES_PER_RAD, "°") if rig.base_unit == "rad" else (1.0, rig.base_unit)
