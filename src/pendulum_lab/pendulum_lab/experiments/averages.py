"""Mean and standard deviation over a condition's trials, in memory that does not grow with their number."""

import statistics
from collections.abc import Sequence
from typing import Any

import numpy as np

from pendulum_lab.experiments.conditions import Condition
from pendulum_lab.experiments.trial_figures import FIGURES, pole_angle, wrapped
from pendulum_sim.truth import CSV_COLUMNS, Rows

SIGNALS = CSV_COLUMNS[1:]


class Average:
    """Tick by tick, by Welford's method. Angles go the short way round: 179° and -179° average to 180°."""

    def __init__(self, condition: Condition) -> None:
        self.condition = condition
        self.time_s = (np.arange(condition.ticks) - condition.align_tick) / condition.rig.rate_hz
        self.count = np.zeros(condition.ticks, dtype=int)
        self._mean = np.zeros((condition.ticks, len(SIGNALS)))
        self._squares = np.zeros_like(self._mean)

    def add(self, rows: Rows, fell_time_s: float | None = None) -> None:
        """A trial counts until its fall."""
        kept = np.isfinite(rows[:, 1]) & (rows[:, 0] <= (np.inf if fell_time_s is None else fell_time_s))
        ticks, rows = np.flatnonzero(kept), rows[kept]
        self.count[ticks] += 1
        count = self.count[ticks, None]
        step = np.column_stack([pole_angle(self.condition, rows), rows[:, 2:]]) - self._mean[ticks]
        step[:, 0] = wrapped(step[:, 0])
        self._mean[ticks] += step / count
        self._mean[ticks, 0] = wrapped(self._mean[ticks, 0])
        self._squares[ticks] += step**2 * (count - 1) / count

    @property
    def mean(self) -> Rows:
        """One column for each of SIGNALS; NaN where no trial counts."""
        return np.where(self.count[:, None] > 0, self._mean, np.nan)

    @property
    def sd(self) -> Rows:
        """Of the sample, so NaN where fewer than two trials count."""
        count = self.count[:, None]
        return np.where(count > 1, np.sqrt(self._squares / np.maximum(count - 1, 1)), np.nan)


def figure_statistics(trials: Sequence[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """`mean`, `sd` and `n` of each figure, over the trials that have it."""
    found = {}
    for name in FIGURES:
        values = [trial[name] for trial in trials if trial[name] is not None]
        found[name] = {
            "mean": statistics.fmean(values) if values else None,
            "sd": statistics.stdev(values) if len(values) > 1 else None,
            "n": len(values),
        }
    return found
