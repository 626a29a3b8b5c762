"""Any rig as lines and faces on a plot, seen from the front and a little above."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch, Polygon
from scipy.spatial import ConvexHull
from transforms3d.axangles import axangle2mat

from pendulum_common.output.images import DISTINCT_COLOURS
from pendulum_description.geometry import BASE_JOINT, POLE_JOINT, Shape
from pendulum_description.linear import Matrix
from pendulum_description.rig import Rig

BASE_COLOUR, POLE_COLOUR, _, TAP_COLOUR = DISTINCT_COLOURS[:4]
_STAND_COLOUR = "#b4b4b4"
_ELEVATION_RAD = 0.33
_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))


def _moved(frame: Matrix, points: object) -> Matrix:
    return np.asarray(np.atleast_2d(np.asarray(points, float)) @ frame[:3, :3].T + frame[:3, 3])


def _outline(shape: Shape) -> Matrix:
    if shape.form == "box":
        return np.asarray(shape.centre + _CORNERS * shape.size)
    reach = shape.size[1] if shape.form == "cylinder" else 0.0
    return np.asarray(shape.centre + np.outer((-reach / 2, reach / 2), shape.along))


class RigPicture:
    """It frames all that the rig sweeps while its base goes through `base_positions`."""

    def __init__(self, axes: Axes, rig: Rig, base_positions: Matrix) -> None:
        self._axes, self._joints, self._length = axes, rig.joints(), rig.pole.length
        # A hinge that points at the viewer is seen from further round, to set it apart from the stand.
        turn = -0.35 if self._on_pole(0, 0, 0)[0, 0] > 0.5 * self._length else 0.0
        lift, level = math.sin(_ELEVATION_RAD), math.cos(_ELEVATION_RAD)
        right = (-math.sin(turn), math.cos(turn), 0)
        self._view = np.array([right, (-math.cos(turn) * lift, -math.sin(turn) * lift, level)]).T
        places = np.linspace(base_positions.min(), base_positions.max(), 25)
        angles = np.linspace(-math.pi, math.pi, 13)
        swept = [self._on_pole(place, angle, self._length) for place in places for angle in angles]
        fixtures = [_outline(shape) + self._joints[0].origin for shape in self._joints[0].fixtures]
        seen = np.concatenate([*swept, *fixtures, self._post()]) @ self._view
        low, high = seen.min(0) - 0.1 * self._length, seen.max(0) + 0.1 * self._length
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_axis_off()

    def _frames(self, base_position: float, pole_angle: float) -> list[Matrix]:
        """Of each joint's link, in the stand's frame."""
        positions, frames = {BASE_JOINT: base_position, POLE_JOINT: pole_angle}, [np.eye(4)]
        for joint in self._joints:
            step = np.eye(4)
            step[:3, 3] = joint.origin
            if joint.form == "prismatic":
                step[:3, 3] += positions[joint.name] * np.array(joint.axis)
            else:
                step[:3, :3] = axangle2mat(joint.axis, positions[joint.name])
            frames.append(frames[-1] @ step)
        return frames[1:]

    def _on_pole(self, base_position: float, pole_angle: float, height: float, side: float = 0) -> Matrix:
        return _moved(self._frames(base_position, pole_angle)[-1], (0, side, height))

    def _post(self) -> Matrix:
        return np.array([(0, 0, 0), (0, 0, self._joints[0].origin[2])], float)

    def _line(self, points: Matrix, colour: str, width: float) -> Artist:
        return Line2D(*(points @ self._view).T, color=colour, lw=width, solid_capstyle="round")

    def _shape(self, shape: Shape, frame: Matrix, colour: str) -> Artist:
        points = _moved(frame, _outline(shape))
        if shape.form == "cylinder":
            return self._line(points, colour, 5)
        flat = points @ self._view
        if shape.form == "sphere":
            return Circle(tuple(flat[0]), shape.size[0], color=colour)
        return Polygon(flat[ConvexHull(flat).vertices], color=colour)

    def _parts(self, base_position: float, pole_angle: float) -> Iterator[Artist]:
        first, frames = self._joints[0], self._frames(base_position, pole_angle)
        mount = np.eye(4)
        mount[:3, 3] = first.origin
        yield self._line(self._post(), _STAND_COLOUR, 9)
        yield from (self._shape(shape, mount, _STAND_COLOUR) for shape in first.fixtures)
        for joint, frame in zip(self._joints, frames, strict=True):
            colour = POLE_COLOUR if joint.name == POLE_JOINT else BASE_COLOUR
            yield from (self._shape(shape, frame, colour) for shape in joint.link.shapes)
        yield Line2D(*(_moved(frames[-1], (0, 0, 0)) @ self._view).T, marker="o", color="black", mfc="white")

    def _tap(self, base_position: float, pole_angle: float, direction: float) -> Artist:
        tail, head = (
            self._on_pole(base_position, pole_angle, 0.9 * self._length, -direction * gap * self._length)[0]
            @ self._view
            for gap in (0.5, 0.04)
        )
        return FancyArrowPatch(tuple(tail), tuple(head), color=TAP_COLOUR, mutation_scale=18)

    def draw(self, base_position: float, pole_angle: float, tap_direction: float = 0) -> None:
        """Onto the canvas as it is, leaving nothing in the figure."""
        tap = [self._tap(base_position, pole_angle, tap_direction)] if tap_direction else []
        for artist in (*self._parts(base_position, pole_angle), *tap):
            self._axes.add_artist(artist).set_clip_on(False)
            self._axes.draw_artist(artist)
            artist.remove()


class RigCamera:
    """Pictures of a rig over its whole travel, as rows of RGB pixels."""

    def __init__(self, rig: Rig) -> None:
        figure = Figure(figsize=(6, 4), dpi=80)
        self._canvas: Any = FigureCanvasAgg(figure)
        reach = min(rig.actuator().travel, math.pi) if rig.base_unit == "rad" else rig.actuator().travel
        self._picture = RigPicture(figure.add_axes((0, 0, 1, 1)), rig, np.array([-reach, reach]))
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

    def take(self, base_position: float, pole_angle: float) -> Any:
        self._canvas.restore_region(self._background)
        self._picture.draw(base_position, pole_angle)
        return np.array(self._canvas.buffer_rgba())[:, :, :3].copy()
