"""From a lab's messages to columns in SI units, and to marks for what happened."""

import bisect
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pendulum_bags.decoding.lab_topics import STATUS_COLUMNS, Event, LabTopics
from pendulum_bags.decoding.timeline import Timeline
from pendulum_common import wire
from pendulum_description.rig import Rig

Columns = dict[str, NDArray[Any]]
_BLOCK_ROWS = 2**14
# How long after the tapper's word a tap can still be that one.
_TAP_DELAY_S = 2.0
_STATUS_LIFE_S = 0.25


@dataclass(frozen=True)
class Mark:
    """`kind` is tap, change, enable, stop or fault.

    `data` holds a tap's `rate_change_rad_s` if the tapper told it, a change's values, or a fault's `cause`.
    """

    time_s: float
    kind: str
    node: str
    data: dict[str, Any]


def _pole_angles(rig: Rig, states: NDArray[Any], rows: NDArray[Any]) -> NDArray[np.float64]:
    """By the controller's own decoder, so that they are the angles that it read."""
    decoder, state, angles = rig.decoder(), wire.EncoderState(), np.empty(len(rows))
    counts = states[["boot_id", "pole_count", "index_count", "index_pulses"]]
    for start in range(0, len(rows), _BLOCK_ROWS):
        block = []
        for boot_id, state.pole_count, state.index_count, state.index_pulses in counts[
            rows[start : start + _BLOCK_ROWS]
        ].tolist():
            if boot_id != state.boot_id:
                state.boot_id, decoder.count = boot_id, state.pole_count
            block.append(decoder.pole_angle(state))
        angles[start : start + _BLOCK_ROWS] = block
    return angles


def _slope(values: NDArray[Any], time_s: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(np.gradient(values, time_s)) if len(values) > 1 else np.zeros(len(values))


def _from_next(values: NDArray[Any]) -> NDArray[Any]:
    """A state tells of the tick that just ended; a row, as in `simulate --csv`, of the one that starts."""
    return np.append(values[1:], values[-1:])


def _status_columns(lab: LabTopics, rig: Rig, timeline: Timeline) -> Columns:
    """Each status holds until the next, unless the controller falls silent. The first also stands for the few
    ticks before it."""
    unknown = [0, 0, -1, np.nan, np.nan, np.nan]
    table = np.append(np.frombuffer(lab.statuses), unknown).reshape(-1, len(STATUS_COLUMNS))
    status = dict(zip(STATUS_COLUMNS, table.T, strict=True))
    ticks = timeline.place(status["states_before"][:-1], status["tick"][:-1])
    newest = np.full(len(timeline.ticks), -1)
    if len(ticks):
        order = np.argsort(ticks, kind="stable")
        newest = order[np.maximum(np.searchsorted(ticks[order], timeline.ticks, side="right") - 1, 0)]
        newest[np.abs(timeline.ticks - ticks[newest]) > _STATUS_LIFE_S * rig.rate_hz] = -1
    return {
        "phase": status["phase"].astype(np.int8)[newest],
        "reference": status["reference"][newest],
        "estimated_pole_angle_rad": status["pole_angle"][newest],
        "estimated_pole_rate_rad_s": status["pole_rate"][newest],
    }


def lab_columns(lab: LabTopics, rig: Rig, timeline: Timeline) -> Columns:
    states, rows = lab.states, timeline.rows
    time_s = timeline.ticks / rig.rate_hz
    angle = _pole_angles(rig, states, rows)
    base = states["base_count"][rows] * rig.base_per_count + 0.0
    velocity, flags = states["drive_velocity"][rows].astype(float), states["flags"][rows]
    if (is_free := flags & wire.FLAG_DRIVER_ON == 0).any():
        velocity[is_free] = _slope(base, time_s)[is_free]
    counter, boot_id = states["taps"][rows].astype(np.uint8), states["boot_id"][rows]
    taps = np.append(np.diff(counter) * (np.diff(boot_id) == 0), np.uint8(0))
    trips = states["round_trip"][rows]
    # A starved rig repeats its last count, so only a change tells of a plan, which came too late to play.
    is_fresh = (flags & wire.FLAG_STARVED == 0) | np.append(True, np.diff(trips) != 0)
    round_trip = np.where(is_fresh & (states["controller_id"][rows] != 0), trips / rig.rate_hz, np.nan)
    return {
        "time_s": time_s,
        "pole_angle_rad": angle,
        "base_position": base,
        "base_velocity": velocity,
        "input": _from_next(states["input"][rows]).astype(float),
        "pole_rate_rad_s": _slope(np.unwrap(angle), time_s),
        **_status_columns(lab, rig, timeline),
        "taps": taps,
        "round_trip_s": round_trip,
        "fault": states["fault"][rows],
        "flags": _from_next(flags),
        **{name: states[name][rows] for name in ("tick", "pole_count", "base_count")},
    }


def _announced_taps(events: list[Event], timeline: Timeline) -> list[tuple[int, float]]:
    taps = []
    for event in events:
        data = event.data() if event.kind == "tap" else {}
        tick, size = data.get("tick"), data.get("rate_change_rad_s")
        if isinstance(tick, int) and isinstance(size, float) and math.isfinite(size):
            taps.append((int(timeline.place([event.states_before], [tick & wire.TICK_MASK])[0]), size))
    return sorted(taps)


def _tap_marks(lab: LabTopics, rig: Rig, timeline: Timeline, counts: NDArray[Any]) -> list[Mark]:
    """The rig's counter says which taps it delivered. The tapper's events add their sizes."""
    announced, marks = _announced_taps(lab.events, timeline), []
    for row in np.flatnonzero(counts):
        first, before = int(timeline.ticks[row]), int(timeline.ticks[row + 1])
        found = bisect.bisect_left(announced, (before, -math.inf))
        start = max(
            found - int(counts[row]), bisect.bisect_left(announced, (first - _TAP_DELAY_S * rig.rate_hz,))
        )
        for due, size in announced[start:found]:
            marks.append(Mark(max(due, first) / rig.rate_hz, "tap", "tapper", {"rate_change_rad_s": size}))
        marks += [Mark(first / rig.rate_hz, "tap", "tapper", {})] * (int(counts[row]) - (found - start))
        del announced[start:found]
    return marks


def _unannounced_changes(lab: LabTopics) -> Iterator[Event]:
    """Where a snapshot has other parameters than the events led to, as that of a restarted controller may."""
    known: dict[str, Any] = {}
    for event in lab.events:
        if (event.node, event.kind) == ("controller", "change"):
            known |= event.data()
        elif event.kind == "snapshot" and isinstance(values := event.data().get("parameters"), dict):
            if changes := {name: value for name, value in values.items() if known.get(name, value) != value}:
                yield replace(event, kind="change", tick=0, text=json.dumps(changes))
            known = values


def lab_marks(lab: LabTopics, rig: Rig, timeline: Timeline, columns: Columns) -> list[Mark]:
    """In order of time. Events are latched, so a late recorder also hears old ones; those are left out."""
    events = [event for event in lab.events if event.kind in ("change", "enable", "stop")]
    events += [*lab.faults, *_unannounced_changes(lab)]
    # A node that has heard no state says tick 0. Its events count from when they arrived.
    named = [event.tick or lab.states["tick"][max(event.states_before - 1, 0)] for event in events]
    ticks = timeline.place([event.states_before for event in events], named)
    marks = [
        Mark(tick / rig.rate_hz, event.kind, event.node, event.data())
        for event, tick in zip(events, ticks.tolist(), strict=True)
        if timeline.ticks[0] <= tick <= timeline.ticks[-1]
    ]
    return sorted(marks + _tap_marks(lab, rig, timeline, columns["taps"]), key=lambda mark: mark.time_s)
