"""An experiment's progress and summary, for people."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from pendulum_common.output.terminal import table
from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_lab.experiments.conditions import Condition
from pendulum_lab.experiments.trial_figures import swings_freely

_LATE_S = 0.1
# The figure, its heading, and the factor to the heading's unit.
_Column = tuple[str, str, float]


def trial_in_words(row: Mapping[str, Any]) -> str:
    if not row["fell"]:
        verdict = "done"
    elif row["fell_time_s"] is not None:
        verdict = f"fell at {row['fell_time_s']:.2f} s: {row['cause']}"
    else:
        verdict = row["cause"]
    late = f", with an event {row['late_s']:.2f} s late" if row["late_s"] > _LATE_S else ""
    return f"{row['condition']}, trial {row['trial']}: {verdict}{late}"


def _columns(condition: Condition) -> tuple[_Column, ...]:
    columns = [("peak_pole_angle_rad", "peak °", DEGREES_PER_RAD), ("settling_time_s", "settles s", 1.0)]
    if swings_freely(condition):
        return *columns, ("frequency_hz", "Hz", 1), ("half_amplitude_time_s", "halves s", 1)
    columns.insert(1, ("rms_pole_angle_rad", "RMS °", DEGREES_PER_RAD))
    columns += [("up_time_s", "up s", 1)] if condition.starts_hanging else []
    factor, unit = base_scale(condition.rig)
    if unit:
        columns += [(f"{kind}_base_position", f"base {kind} {unit}", factor) for kind in ("peak", "final")]
    else:
        columns.append(("final_pole_angle_rad", "final °", DEGREES_PER_RAD))
    return *columns, ("rms_input", f"RMS {condition.rig.input_unit}", 1)


def _cell(found: Mapping[str, Any], factor: float, trials: int) -> str:
    if found["mean"] is None:
        return "-"
    mean = found["mean"] * factor
    decimals = 3 if abs(mean) < 1 else 2 if abs(mean) < 10 else 1
    spread = "" if found["sd"] is None else f" ±{found['sd'] * factor:.{decimals}f}"
    return f"{round(mean, decimals) + 0.0:.{decimals}f}{spread}" + (
        f" ({found['n']})" if found["n"] < trials else ""
    )


def summary_in_words(summary: Mapping[str, Any], conditions: Sequence[Condition]) -> str:
    tables: dict[tuple[_Column, ...], list[list[str]]] = {}
    for condition, own in zip(conditions, summary["conditions"], strict=True):
        columns, trials = _columns(condition), len(own["trials"])
        cells = [_cell(own["figures"][name], factor, trials) for name, _, factor in columns]
        tables.setdefault(columns, []).append([condition.name, f"{own['falls']}/{trials}", *cells])
    lines = [f"{summary['experiment']}: {summary['finished_trials']} of {summary['planned_trials']} trials"]
    for columns, rows in tables.items():
        lines.append(table([["condition", "fell", *(heading for _, heading, _ in columns)], *rows]))
    lost = [own for own in summary["conditions"] if own["falls"]]
    for own in lost:
        causes = Counter(trial["cause"] for trial in own["trials"] if trial["fell"])
        lines += [f"{own['name']}, {count} lost: {cause}" for cause, count in causes.most_common()]
    lines += dict.fromkeys(f"Warning: {warning}" for own in lost for warning in own["warnings"])
    lines += [f"Ended early: {summary['ended']}"] if summary["ended"] else []
    return "\n".join([*lines, f"Results: {summary['directory']}"])
