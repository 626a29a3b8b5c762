"""A drive's limits as linear constraints."""

import itertools
import math
from dataclasses import dataclass

from pendulum_description.actuators import USABLE_TRAVEL, WALL, Actuator, BaseMotor, Stepper

# Shares of the top speed between which the braking curve is replaced by its chords, which lie inside it.
_CHORD_ENDS = (0.0, 0.2, 0.5, 1.0)
# A motor's guard measures its stopping distance, which a swinging pole can make this much longer.
_MOTOR_STOPPING = 2.0


@dataclass(frozen=True)
class Limit:
    """|effort e + velocity v + position x| <= 1."""

    effort: float = 0.0
    velocity: float = 0.0
    position: float = 0.0


def _braking_curve(wall: float, lead: float, stopping: float, fade: float, top_speed: float) -> list[Limit]:
    """Of  x + lead v + stopping v² + fade e <= wall."""
    top = min(top_speed, math.sqrt(2.0 * wall / stopping))
    chords = []
    for low, high in itertools.pairwise(share * top for share in _CHORD_ENDS):
        bound = wall + stopping * low * high
        chords.append(Limit(fade / bound, (lead + stopping * (low + high)) / bound, 1.0 / bound))
    return chords


def limits_of(actuator: Actuator) -> list[Limit]:
    """The effort's comes first. Within them all, the rig neither clips an input nor brakes for a stop."""
    limits = [Limit(effort=1.0 / (actuator.max_effort - actuator.dead_zone))]
    if isinstance(actuator, Stepper):
        wall, lead, stopping, fade = USABLE_TRAVEL * actuator.travel, actuator.period, actuator.stopping, 0.0
        limits.append(Limit(velocity=1.0 / actuator.max_speed))
    elif isinstance(actuator, BaseMotor):
        wall, lead, stopping = WALL * actuator.travel, actuator.lead, _MOTOR_STOPPING * actuator.stopping
        fade = 1.0 / (actuator.per_zone * actuator.max_effort)
        if actuator.speed_limit:
            limits.append(Limit(velocity=1.0 / actuator.speed_limit))
    else:
        return limits
    return limits + _braking_curve(wall, lead, stopping, fade, actuator.max_speed)
