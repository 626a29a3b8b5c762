"""Arrows that show a rig's reference and its taps beside the URDF model."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from transforms3d.axangles import axangle2mat

from pendulum_common.wire import signed32
from pendulum_description.geometry import BASE_JOINT, POLE_JOINT, Vector
from pendulum_description.kinds import Rig
from pendulum_description.urdf import ROOT_LINK

TAP_SHOWN_S = 0.7
_MOST_TAPS = 1000
# A velocity's arrow reaches where the hinge would be after this time.
_VELOCITY_TIME_S = 1.0
_REFERENCE_COLOUR = (0.25, 0.85, 0.6, 0.6)
_TAP_COLOUR = (1.0, 0.3, 0.6, 1.0)


@dataclass(frozen=True)
class Arrow:
    """`tail` and `head` are in the frame of the link `frame`. `colour` is red, green, blue and opacity."""

    name: str
    frame: str
    tail: Vector
    head: Vector
    width: float
    colour: tuple[float, float, float, float]


class Markers:
    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._joints = rig.joints()
        self._length = rig.pole.length
        self._taps: deque[tuple[int, float]] = deque(maxlen=_MOST_TAPS)

    def _on_pole(self, positions: Mapping[str, float], height: float) -> Vector:
        """The point `height` up the pole, in the stand's frame."""
        point = np.array([0.0, 0.0, height])
        for joint in reversed(self._joints):
            position = positions.get(joint.name, 0.0)
            if joint.form == "prismatic":
                point = point + position * np.array(joint.axis) + joint.origin
            else:
                point = axangle2mat(joint.axis, position) @ point + joint.origin
        return float(point[0]), float(point[1]), float(point[2])

    def reference(self, mode: str, reference: float, base_position: float) -> list[Arrow]:
        """The pole where it should stand or, in velocity mode, the way that its hinge should go."""
        if mode == "velocity":
            places = base_position, base_position + _VELOCITY_TIME_S * reference
            tail, head = (self._on_pole({BASE_JOINT: place}, 0.0) for place in places)
        else:
            joint = POLE_JOINT if self._rig.tracked_state == "pole_angle" else BASE_JOINT
            tail, head = (self._on_pole({joint: reference}, share * self._length) for share in (0.0, 1.2))
        # rviz cannot turn an arrow that has no length.
        if not math.dist(tail, head) > 1e-4:
            return []
        return [Arrow("reference", ROOT_LINK, tail, head, self._length / 40, _REFERENCE_COLOUR)]

    def expect_tap(self, tick: int, rate_change: float) -> None:
        self._taps.append((tick, rate_change))

    def forget_taps(self) -> None:
        self._taps.clear()

    def tap(self, tick: int) -> list[Arrow]:
        """The newest tap that has just landed, pointing at the pole from the side that it came from."""
        aged = [(signed32(tick - landed) * self._rig.period, change) for landed, change in self._taps]
        recent = [(age, change) for age, change in aged if 0 <= age < TAP_SHOWN_S]
        if not recent:
            return []
        side, height = -math.copysign(self._length, min(recent)[1]), 0.9 * self._length
        tail, head = (0.0, 0.5 * side, height), (0.0, 0.05 * side, height)
        return [Arrow("tap", self._joints[-1].link.name, tail, head, self._length / 25, _TAP_COLOUR)]
