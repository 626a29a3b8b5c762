"""What a page shows of one recording. It is small, so that long bags are read and let go one by one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_bags.recording import Mark, Recording
from pendulum_bags.storage.reader import Bag
from pendulum_control.memory import BALANCE
from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_description.rig import Rig
from pendulum_lab.report.figures import figures_of
from pendulum_lab.report.metrics import Signal

Curve = tuple[Signal, Signal]
# More than a plot is wide in pixels.
_STRETCHES = 1200
_PORTRAIT_POINTS = 8000
_PORTRAIT_STRETCHES = 20
_HOLE_S = 0.5
MAX_PLOTTED_JOINTS = 10


@dataclass(frozen=True)
class Digest:
    """`curves` are (x, y) in the page's units. Their times, and those of `marks`, count from `origin_s`."""

    label: str
    rig: Rig | None
    origin_s: float
    figures: dict[str, Any]
    marks: list[Mark]
    parameters: dict[str, dict[str, Any]]
    curves: dict[str, Curve]


def labels_for(bags: Sequence[str | Path]) -> list[str]:
    """As much of the end of each path as tells the bags apart."""
    parts = [Bag(bag).path.resolve().parts for bag in bags]
    for length in range(1, max(map(len, parts)) + 1):
        labels = [str(Path(*each[-length:])) for each in parts]
        if len(set(labels)) == len(set(parts)):
            break
    return labels


def thinned(time_s: Signal, values: Signal) -> Curve:
    """The lowest and highest sample of each short stretch, so that no peak is lost."""
    width = math.ceil(len(values) / _STRETCHES)
    rows = np.arange(len(values))
    if width > 2:
        table = np.pad(values.astype(float), (0, -len(values) % width), constant_values=np.nan).reshape(
            -1, width
        )
        unknown = np.isnan(table)
        ends = np.where(unknown, np.inf, table).argmin(1), np.where(unknown, -np.inf, table).argmax(1)
        rows = np.unique(np.concatenate([[0, len(values) - 1], *(rows[::width] + end for end in ends)]))
    return time_s[rows], values[rows].astype(float)


def without_wraps(x: Signal, y: Signal, angle_deg: Signal) -> Curve:
    """Breaks the line where the angle goes round, rather than drawing it across the plot."""
    wraps = np.flatnonzero(np.abs(np.diff(angle_deg)) > 270) + 1
    return np.insert(x, wraps, np.nan), np.insert(y, wraps, np.nan)


def _broken_before(ends_s: Signal, time_s: Signal, values: Signal) -> Curve:
    """Draws no line through a time of which the bag holds nothing."""
    places = np.searchsorted(np.fmax.accumulate(time_s), ends_s)
    return np.insert(time_s, places, np.nan), np.insert(values, places, np.nan)


def _portrait(angle: Signal, rate: Signal, shown: Signal | bool = True) -> Curve:
    """Of a long run, the stretches with the fastest swings: every n-th sample would be a scribble."""
    is_new = np.append(True, (np.diff(angle) != 0) | (np.diff(rate) != 0))
    angle, rate = np.where(shown, angle, np.nan)[is_new], rate[is_new]
    if len(angle) > _PORTRAIT_POINTS:
        length = _PORTRAIT_POINTS // _PORTRAIT_STRETCHES
        starts = np.arange(0, len(angle), length)
        speeds = np.maximum.reduceat(np.where(np.isnan(angle), 0, np.abs(rate)), starts)
        widest = np.sort(starts[np.argsort(-speeds)[:_PORTRAIT_STRETCHES]])
        angle, rate = (
            np.concatenate([np.append(values[start : start + length], np.nan) for start in widest])
            for values in (angle, rate)
        )
    return angle, rate


def _lab_curves(recording: Recording, rig: Rig, time_s: Signal) -> dict[str, Curve]:
    columns = recording.columns
    angle, is_balancing = columns["pole_angle_rad"] * DEGREES_PER_RAD, columns["phase"] == BALANCE
    holes = time_s[np.flatnonzero(np.diff(time_s) > _HOLE_S) + 1]
    curves = {
        "base": thinned(time_s, columns["base_position"] * base_scale(rig)[0]),
        "input": thinned(time_s, columns["input"]),
        "phase": thinned(time_s, np.where(columns["phase"] < 0, np.nan, columns["phase"])),
        "round_trip": thinned(time_s, columns["round_trip_s"] * 1000),
    }
    when, whole = thinned(time_s, angle)
    curves["angle"] = without_wraps(when, whole, whole)
    curves["angle_in_balance"] = thinned(time_s, np.where(is_balancing, angle, np.nan))
    # The reference is a position only in position mode.
    modes = [recording.parameters.get("controller", {}), *(mark.data for mark in recording.marks)]
    if all(values.get("mode", "position") == "position" for values in modes):
        tracked = (
            ("angle", DEGREES_PER_RAD) if rig.tracked_state == "pole_angle" else ("base", base_scale(rig)[0])
        )
        if np.any(np.nan_to_num(columns["reference"])):
            curves[f"{tracked[0]}_reference"] = thinned(time_s, columns["reference"] * tracked[1])
    curves = {name: _broken_before(holes, *curve) for name, curve in curves.items()}
    is_estimated = np.isfinite(columns["estimated_pole_angle_rad"])
    best_angle, best_rate = (
        np.where(is_estimated, columns[f"estimated_{name}"], columns[name])
        for name in ("pole_angle_rad", "pole_rate_rad_s")
    )
    for name, shown in (("portrait", True), ("portrait_in_balance", is_balancing)):
        x, y = _portrait(best_angle, best_rate, shown)
        curves[name] = without_wraps(x * DEGREES_PER_RAD, y * DEGREES_PER_RAD, x * DEGREES_PER_RAD)
    return curves


def _joint_curves(recording: Recording, time_s: Signal) -> dict[str, Curve]:
    columns, curves = recording.columns, {}
    joints = list(dict.fromkeys(name.rpartition("/")[0] for name in columns if name != "time_s"))
    if len(joints) > MAX_PLOTTED_JOINTS:
        recording.notes.append(f"Only the first {MAX_PLOTTED_JOINTS} of {len(joints)} joints are plotted.")
    for joint in joints[:MAX_PLOTTED_JOINTS]:
        # No plot can be scaled to the largest floats.
        own = {
            name: np.where(np.abs(v) < 1e100, v, np.nan)
            for name, v in columns.items()
            if name.rpartition("/")[0] == joint
        }
        for name, values in own.items():
            known = ~np.isnan(values)
            curves[name] = thinned(time_s[known], values[known])
        if (position := own.get(f"{joint}/position")) is not None and (
            velocity := own.get(f"{joint}/velocity")
        ) is not None:
            known = ~np.isnan(position + velocity)
            if known.any():
                curves[f"{joint}/portrait"] = _portrait(position[known], velocity[known])
    return curves


def digest(recording: Recording, label: str, from_zero: bool) -> Digest:
    """`from_zero` lines recordings up by the second of their start, so that equal tap times still meet."""
    origin_s = float(math.floor(recording.columns["time_s"][0])) if from_zero else 0.0
    time_s, rig = recording.columns["time_s"] - origin_s, recording.rig
    # A rig that diverged, or a stranger's joint, may hold any number.
    with np.errstate(all="ignore"):
        curves = _lab_curves(recording, rig, time_s) if rig else _joint_curves(recording, time_s)
        figures = figures_of(recording)
    # Not the first interval, in which a simulation waits for its nodes.
    arrivals_ns = np.sort(recording.received_ns[1:])
    curves["interval"] = thinned(time_s[2:], np.diff(arrivals_ns) / 1e6)
    marks = [replace(mark, time_s=mark.time_s - origin_s) for mark in recording.marks]
    return Digest(label, rig, origin_s, figures, marks, recording.parameters, curves)
