"""The figures of one trial. Their keys are those of the JSON and of trials.csv."""

import math
from typing import Any

import numpy as np

from pendulum_lab.experiments.conditions import Condition
from pendulum_lab.report.metrics import Signal, between, peak, rms, settling_time
from pendulum_sim.truth import Rows, Summary

FIGURES = (
    "up_time_s",
    "fell_time_s",
    "peak_pole_angle_rad",
    "rms_pole_angle_rad",
    "final_pole_angle_rad",
    "settling_time_s",
    "peak_base_position",
    "final_base_position",
    "final_base_velocity",
    "base_settling_time_s",
    "rms_input",
    "frequency_hz",
    "half_amplitude_time_s",
)
_FINAL_S = 1.0
_BASE_BAND_OF_TRAVEL = 0.02
# A turning point stands out from its neighbours by this share of the first swing. Noise does not.
_PROMINENCE = 0.1


def wrapped(angle: Signal) -> Signal:
    return np.asarray(math.pi - (math.pi - angle) % math.tau)


def swings_freely(condition: Condition) -> bool:
    """Then angles are from hanging, in figures, means and plots."""
    return condition.starts_hanging and not condition.is_controlled


def pole_angle(condition: Condition, rows: Rows) -> Signal:
    return wrapped(rows[:, 1] - math.pi) if swings_freely(condition) else rows[:, 1]


def swing_figures(time_s: Signal, angle: Signal) -> dict[str, float]:
    """From the largest turning point until the swing is half that: how long it took, at what frequency."""
    from scipy.signal import find_peaks

    size = np.append(0.0, np.abs(angle))
    turns = find_peaks(size, prominence=_PROMINENCE * size.max())[0]
    turns = turns[np.argmax(size[turns]) :] if len(turns) else turns
    if len(turns) < 2:
        return {}
    times, sizes = time_s[turns - 1], size[turns]
    smaller = np.flatnonzero(sizes <= sizes[0] / 2)
    last = smaller[0] if len(smaller) else len(turns) - 1
    figures = {"frequency_hz": float(last / 2 / (times[last] - times[0]))}
    if len(smaller):
        around = [last, last - 1]
        figures["half_amplitude_time_s"] = float(
            np.interp(sizes[0] / 2, sizes[around], times[around]) - times[0]
        )
    return figures


def _response_figures(condition: Condition, rows: Rows) -> dict[str, Any]:
    rig, settings = condition.rig, condition.final_settings
    time_s, angle, base = rows[:, 0], pole_angle(condition, rows), rows[:, 2]
    end = between(time_s, time_s[-1] - _FINAL_S)
    reference = settings.get("reference", 0.0) if condition.is_controlled else 0.0
    lean = reference if rig.tracked_state == "pole_angle" else 0.0
    figures = {
        "peak_pole_angle_rad": peak(angle),
        "rms_pole_angle_rad": rms(angle),
        "final_pole_angle_rad": float(angle[end].mean()),
        "settling_time_s": settling_time(time_s, angle - lean),
    }
    if swings_freely(condition):
        return figures | swing_figures(time_s, angle)
    figures["rms_input"] = rms(rows[:, 4])
    if travel := rig.actuator().travel:
        figures["peak_base_position"] = peak(base)
        figures["final_base_position"] = float(base[end].mean())
        figures["final_base_velocity"] = float(rows[end, 3].mean())
        if settings.get("mode") != "velocity":
            band = _BASE_BAND_OF_TRAVEL * travel
            figures["base_settling_time_s"] = settling_time(time_s, base - reference, band)
    return figures


def trial_figures(condition: Condition, rows: Rows, fault: str) -> dict[str, Any]:
    """`fell` and FIGURES. A trial that was lost has only its times: the rest would describe the fall."""
    heard = rows[np.isfinite(rows[:, 1])]
    summary = Summary(condition.rig)
    summary.add(np.column_stack([heard, np.zeros(len(heard))]))
    truth = summary.as_dict()
    never_up = condition.is_controlled and truth["up_time_s"] is None
    figures = dict.fromkeys(FIGURES) | {name: truth[name] for name in ("up_time_s", "fell_time_s")}
    fell = bool(truth["fell"] or fault or never_up)
    response = heard[between(heard[:, 0], condition.align_tick * condition.rig.period)]
    if len(response) and not fell:
        figures |= _response_figures(condition, response)
    return {"fell": fell} | figures
