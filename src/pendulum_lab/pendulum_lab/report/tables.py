"""A report's tables, as rows of plain text."""

import math
from collections.abc import Sequence
from typing import Any

from pendulum_bags.recording import Mark
from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_lab.report.digest import Digest

Rows = list[list[str]]
_DEGREES = DEGREES_PER_RAD, "°"
_SECONDS, _MILLISECONDS, _PERCENT = (1.0, "s"), (1000.0, "ms"), (100.0, "%")
_UNKNOWN = "–"


def _quantity(value: float | None, scale: float = 1.0, unit: str = "") -> str:
    if value is None or math.isnan(value):
        return _UNKNOWN
    number = f"{value * scale:.0f}" if 1000 <= abs(value * scale) < 1e9 else f"{value * scale:.4g}"
    return f"{number}{'' if unit.startswith('°') else ' '}{unit}".rstrip()


def _settling(seconds: float | None) -> str:
    return "did not settle" if seconds is None else _quantity(seconds, *_SECONDS)


def _base(bag: Digest, value: float) -> str:
    return _quantity(value, *base_scale(bag.rig)) if bag.rig and bag.rig.base_unit else _UNKNOWN


def _column(bag: Digest) -> dict[str, str]:
    assert bag.rig
    figures, unit = bag.figures, bag.rig.input_unit
    laws = [bag.parameters.get("controller", {}), *(mark.data for mark in bag.marks)]
    start_s = figures["balance_start_s"]
    return {
        "Rig": figures["rig"],
        "Law": ", ".join(dict.fromkeys(str(v["controller"]) for v in laws if "controller" in v)) or _UNKNOWN,
        "Duration": _quantity(figures["duration_s"], *_SECONDS),
        "In balance from": "never" if start_s is None else _quantity(start_s - bag.origin_s, *_SECONDS),
        "Time in balance": _quantity(figures["balance_share"], *_PERCENT),
        "Pole angle, RMS*": _quantity(figures["rms_pole_angle_rad"], *_DEGREES),
        "Pole angle, peak*": _quantity(figures["peak_pole_angle_rad"], *_DEGREES),
        "Base, RMS": _base(bag, figures["rms_base_position"]),
        "Base, peak": _base(bag, figures["peak_base_position"]),
        "Input, RMS*": _quantity(figures["rms_input"], 1, unit),
        "Input, peak": _quantity(figures["peak_input"], 1, unit),
        "Effort, ∫ input² dt": _quantity(
            figures["effort"], 1, f"{unit}²·s" if unit.isalpha() else f"({unit})²·s"
        ),
        "Saturation": _quantity(figures["saturated_share"], *_PERCENT),
        "Taps": str(len(figures["taps"])),
        "Settling time, longest": _settling(figures["settling_time_s"]) if figures["taps"] else _UNKNOWN,
        "Round trip, median": _quantity(figures["round_trip_median_s"], *_MILLISECONDS),
        "Round trip, 99%": _quantity(figures["round_trip_99_s"], *_MILLISECONDS),
        "Round trip, worst": _quantity(figures["round_trip_max_s"], *_MILLISECONDS),
        "Ticks missing from the bag": str(figures["missing_ticks"]),
        "Ticks without a plan": str(figures["starved_ticks"]),
    }


def _side_by_side(bags: Sequence[Digest], columns: Sequence[dict[str, str]]) -> Rows:
    names = dict.fromkeys(name for column in columns for name in column)
    rows = [[name, *(column.get(name, _UNKNOWN) for column in columns)] for name in names]
    return [["", *(bag.label for bag in bags)], *rows]


def summary(bags: Sequence[Digest]) -> Rows:
    return _side_by_side(bags, [_column(bag) for bag in bags])


def _value(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else f"{value!s:.200}"


def parameters(bags: Sequence[Digest]) -> Rows:
    columns = [
        {
            name: _value(value)
            for _, values in sorted(bag.parameters.items())
            for name, value in values.items()
        }
        for bag in bags
    ]
    return _side_by_side(bags, columns)


def taps(bags: Sequence[Digest]) -> Rows:
    rows = [["Bag", "Time", "Size", "Pole angle, peak", "Base, peak", "Settling time"]]
    for bag in bags:
        rows += [
            [
                bag.label,
                f"{tap['time_s'] - bag.origin_s:.3f} s",
                _quantity(tap["rate_change_rad_s"], DEGREES_PER_RAD, "°/s"),
                _quantity(tap["peak_pole_angle_rad"], *_DEGREES),
                _base(bag, tap["peak_base_position"]),
                _settling(tap["settling_time_s"]),
            ]
            for tap in bag.figures["taps"]
        ]
    return rows


def _happening(mark: Mark) -> str:
    if mark.kind == "change":
        return ", ".join(f"{name} = {_value(value)}" for name, value in mark.data.items())
    return f"fault: {_value(mark.data['cause'])}" if mark.kind == "fault" else mark.kind


def events(bags: Sequence[Digest]) -> Rows:
    rows = [["Bag", "Time", "Node", "Event"]]
    for bag in bags:
        marks = (mark for mark in bag.marks if mark.kind != "tap")
        rows += [[bag.label, f"{mark.time_s:.3f} s", mark.node, _happening(mark)] for mark in marks]
    return rows


def signals(bags: Sequence[Digest]) -> Rows:
    rows = [["Bag", "Signal", "RMS", "Peak"]]
    for bag in bags:
        each = bag.figures["signals"].items()
        rows += [[bag.label, name, _quantity(of["rms"]), _quantity(of["peak"])] for name, of in each]
    return rows
