"""Mean ± SD of each condition over time: a column for each panel, and a row for each signal."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from pendulum_common.output.images import DISTINCT_COLOURS
from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_lab.experiments.averages import SIGNALS, Average
from pendulum_lab.experiments.conditions import Condition
from pendulum_lab.experiments.trial_figures import swings_freely

_COLOURS = (*DISTINCT_COLOURS, "#000000")
_DASHES = ("-", "--", ":", "-.")
_PANELS_ACROSS = 3
_LONG_LABEL = 32
_Trials = Mapping[str, Sequence[Mapping[str, Any]]]
# The name among SIGNALS, the axis label, and the factor to the label's unit.
_Signal = tuple[str, str, float]


def _signals(condition: Condition) -> tuple[_Signal, ...]:
    if swings_freely(condition):
        return (("pole_angle_rad", "angle from hanging (°)", DEGREES_PER_RAD),)
    factor, unit = base_scale(condition.rig)
    base = [("base_position", f"base ({unit})", factor)] if unit else []
    return (
        ("pole_angle_rad", "pole angle (°)", DEGREES_PER_RAD),
        *base,
        ("input", f"input ({condition.rig.input_unit})", 1),
    )


def _draw(axes: Axes, average: Average, signal: _Signal, order: int) -> None:
    name, _, factor = signal
    mean, sd = (values[:, SIGNALS.index(name)] for values in (average.mean, average.sd))
    heard = np.isfinite(mean)
    time_s, mean, sd = average.time_s[heard], mean[heard], sd[heard]
    if name == "pole_angle_rad":
        # No line across the plot where the angle wraps.
        mean[1:][np.abs(np.diff(mean)) > math.pi] = np.nan
    colour, dashes = _COLOURS[order % len(_COLOURS)], _DASHES[order // len(_COLOURS) % len(_DASHES)]
    axes.plot(time_s, mean * factor, dashes, color=colour, linewidth=1.0)
    axes.fill_between(
        time_s, (mean - sd) * factor, (mean + sd) * factor, color=colour, alpha=0.25, linewidth=0
    )


def _label(name: str, trials: _Trials) -> str:
    falls = sum(trial["fell"] for trial in trials[name])
    # The space keeps a name that starts with _ in the legend.
    return f" {name} ({len(trials[name])}{f', {falls} fell' if falls else ''})"


def _time_label(condition: Condition) -> str:
    events = [event for event in condition.events if event.tick == condition.align_tick]
    if events:
        return f"time from the {'change' if all(each.tap_deg_s is None for each in events) else 'tap'} (s)"
    align_s = condition.align_tick / condition.rig.rate_hz
    return f"time from {align_s:g} s into the trial (s)" if align_s else "time (s)"


def _panel(place: SubFigure, averages: Sequence[Average], trials: _Trials) -> None:
    first = averages[0].condition
    signals = _signals(first)
    column = place.subplots(len(signals), 1, sharex=True, squeeze=False)[:, 0]
    for axes, signal in zip(column, signals, strict=True):
        for order, average in enumerate(averages):
            _draw(axes, average, signal, order)
        axes.set_ylabel(signal[1])
        axes.grid(alpha=0.3)
    labels = [_label(average.condition.name, trials) for average in averages]
    legend = column[0].legend(
        column[0].get_lines(),
        labels,
        title=None if first.panel == first.name else first.panel,
        loc="lower center",
        bbox_to_anchor=(0.5, 1.0),
        ncols=2 if max(map(len, labels)) < _LONG_LABEL else 1,
        fontsize="x-small" if len(labels) > 1 else "medium",
        frameon=False,
    )
    for text in (legend.get_title(), *legend.get_texts()):
        text.set_parse_math(False)
    column[-1].set_xlabel(_time_label(first))


def mean_figure(title: str, averages: Sequence[Average], trials: _Trials) -> Figure:
    """`trials` are the rows of trials.csv, by condition. Other units get a panel of their own."""
    panels: dict[object, list[Average]] = {}
    for average in averages:
        panels.setdefault((average.condition.panel, _signals(average.condition)), []).append(average)
    across = 2 if len(panels) == 4 else min(len(panels), _PANELS_ACROSS)
    down = math.ceil(len(panels) / across)
    height = max(0.6 + 0.12 * len(own) + 1.5 * len(_signals(own[0].condition)) for own in panels.values())
    figure = Figure(figsize=(max(7.0, 4.2 * across), 0.3 + height * down), layout="constrained")
    figure.suptitle(f"{title}: mean ± SD (number of trials)", parse_math=False)
    for place, own in zip(figure.subfigures(down, across, squeeze=False).flat, panels.values(), strict=False):
        _panel(place, own, trials)
    return figure
