"""The numbers of a report, in SI units."""

import math
from typing import Any

import numpy as np

from pendulum_bags.recording import Recording
from pendulum_common import wire
from pendulum_control.memory import BALANCE
from pendulum_description.rig import Rig
from pendulum_lab.report import metrics


def _largest(values: list[float | None]) -> float | None:
    return None if None in values else max(filter(None, values), default=0.0 if values else None)


def _tap_figures(recording: Recording, rig: Rig) -> list[dict[str, Any]]:
    """Each tap, up to the next one."""
    columns, figures = recording.columns, []
    time_s, error = columns["time_s"], columns["pole_angle_rad"]
    if rig.tracked_state == "pole_angle":
        error = error - np.nan_to_num(columns["reference"])
    starts = np.array([*(tap.time_s for tap in recording.taps), math.inf])
    for tap in recording.taps:
        after = metrics.between(time_s, tap.time_s, starts[np.searchsorted(starts, tap.time_s, side="right")])
        figures.append(
            {
                "time_s": tap.time_s,
                "rate_change_rad_s": tap.data.get("rate_change_rad_s"),
                "peak_pole_angle_rad": metrics.peak(columns["pole_angle_rad"][after]),
                "peak_base_position": metrics.peak(columns["base_position"][after]),
                "settling_time_s": metrics.settling_time(time_s[after], error[after]),
            }
        )
    return figures


def _timing(recording: Recording, rig: Rig) -> dict[str, Any]:
    time_s, trips = recording.columns["time_s"], recording.columns["round_trip_s"]
    trips = trips[np.isfinite(trips)]
    median, nearly_all, worst = np.percentile(trips, [50, 99, 100]).tolist() if len(trips) else [None] * 3
    return {
        "round_trip_median_s": median,
        "round_trip_99_s": nearly_all,
        "round_trip_max_s": worst,
        "missing_ticks": round((time_s[-1] - time_s[0]) * rig.rate_hz) + 1 - len(time_s),
        "starved_ticks": int(np.count_nonzero(recording.columns["flags"] & wire.FLAG_STARVED)),
    }


def _lab_figures(recording: Recording, rig: Rig) -> dict[str, Any]:
    """The pole's figures and the input's RMS are of the time in balance, if any: a swing-up drowns them."""
    columns = recording.columns
    time_s, is_balancing = columns["time_s"], columns["phase"] == BALANCE
    counted = is_balancing if is_balancing.any() else slice(None)
    angle, applied, base = columns["pole_angle_rad"][counted], columns["input"], columns["base_position"]
    taps = _tap_figures(recording, rig)
    return {
        "rig": rig.name,
        "duration_s": float(time_s[-1] - time_s[0]) + rig.period,
        "balance_start_s": float(time_s[is_balancing.argmax()]) if is_balancing.any() else None,
        "balance_share": float(is_balancing.mean()),
        "rms_pole_angle_rad": metrics.rms(angle),
        "peak_pole_angle_rad": metrics.peak(angle),
        "rms_base_position": metrics.rms(base),
        "peak_base_position": metrics.peak(base),
        "rms_input": metrics.rms(applied[counted]),
        "peak_input": metrics.peak(applied),
        "effort": metrics.effort(time_s, applied),
        "saturated_share": float(np.mean(columns["flags"] & wire.FLAG_SATURATED != 0)),
        "settling_time_s": _largest([tap["settling_time_s"] for tap in taps]),
        **_timing(recording, rig),
        "taps": taps,
    }


def figures_of(recording: Recording) -> dict[str, Any]:
    time_s = recording.columns["time_s"]
    common = {
        "bag": str(recording.path),
        "topic": recording.topic,
        "samples": len(time_s),
        "duration_s": float(time_s.max() - time_s.min()),
        "notes": recording.notes,
    }
    if recording.rig:
        return common | _lab_figures(recording, recording.rig)
    signals = {name: values for name, values in recording.columns.items() if name != "time_s"}
    return common | {
        "signals": {name: {"rms": metrics.rms(v), "peak": metrics.peak(v)} for name, v in signals.items()}
    }
