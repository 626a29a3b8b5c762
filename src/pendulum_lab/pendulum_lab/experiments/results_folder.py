"""An experiment's folder. Each trial is on disk as soon as it is finished."""

import csv
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_common.files import check_new, open_new
from pendulum_common.output.images import save_figure
from pendulum_common.output.text_files import text_cell
from pendulum_lab.experiments.averages import SIGNALS, Average, figure_statistics
from pendulum_lab.experiments.conditions import Condition
from pendulum_lab.experiments.protocol import FORMAT_VERSION, Protocol
from pendulum_lab.experiments.trial import Trace, Trial
from pendulum_lab.experiments.trial_figures import FIGURES, swings_freely, trial_figures
from pendulum_sim.truth import CsvWriter

_TRIAL_COLUMNS = (
    "condition",
    "trial",
    "seed",
    "fell",
    "fault",
    *FIGURES,
    "first_tick",
    "late_s",
    "csv",
    "bag",
    "cause",
)


def slug(name: str) -> str:
    """Safe as part of a file's name, whatever the user wrote."""
    return re.sub(r"\W+", "-", name.lower(), flags=re.ASCII).strip("-")[:60]


class Results:
    def __init__(self, directory: str | Path, protocol: Protocol, conditions: Sequence[Condition]) -> None:
        self.directory = check_new(directory)
        self._protocol = protocol
        self._averages = {condition.name: Average(condition) for condition in conditions}
        self._trials: dict[str, list[dict[str, Any]]] = {condition.name: [] for condition in conditions}
        with open_new(self.directory / "experiment.yaml") as file:
            file.write(protocol.text)
        self._append_row(_TRIAL_COLUMNS)

    def _append_row(self, cells: Sequence[object]) -> None:
        with (self.directory / "trials.csv").open("a", encoding="utf-8", newline="") as file:
            csv.writer(file).writerow(text_cell(cell) if isinstance(cell, str) else cell for cell in cells)

    def _folder(self, condition: Condition) -> Path:
        return self.directory / f"{condition.number:02}-{slug(condition.name)}".rstrip("-")

    def bag_of(self, trial: Trial) -> Path:
        return self._folder(trial.condition) / f"trial-{trial.number:02}"

    def add(self, trial: Trial, trace: Trace) -> dict[str, Any]:
        """Returns the trial's row."""
        condition, bag = trial.condition, self.bag_of(trial)
        path = bag.with_suffix(".csv")
        with open_new(path) as file:
            CsvWriter(file).add(trace.rows[np.isfinite(trace.rows[:, 1])])
        row = {"condition": condition.name, "trial": trial.number, "seed": trial.seed, "fault": trace.fault}
        row |= trial_figures(condition, trace.rows, trace.fault)
        unseen = "it never came up" if row["up_time_s"] is None else "the controller did not hold it"
        row["cause"] = (trace.cause or trace.fault or unseen) if row["fell"] else ""
        row |= {"first_tick": trace.first_tick, "late_s": trace.late_s}
        row |= {"csv": str(path), "bag": str(bag) if bag.exists() else None}
        self._append_row([row[name] for name in _TRIAL_COLUMNS])
        self._trials[condition.name].append(row)
        self._averages[condition.name].add(trace.rows, row["fell_time_s"])  # type: ignore[arg-type]
        return row

    def _write_mean(self, average: Average) -> None:
        names = ["time_s", "trials", *(f"{kind}_{name}" for kind in ("mean", "sd") for name in SIGNALS)]
        columns = np.column_stack([average.time_s, average.count, average.mean, average.sd])
        with open_new(self._folder(average.condition) / "mean.csv") as file:
            np.savetxt(file, columns, fmt="%.7g", delimiter=",", header=",".join(names), comments="")

    def _condition_summary(self, condition: Condition) -> dict[str, Any]:
        trials = self._trials[condition.name]
        return {
            "name": condition.name,
            "rig": condition.rig.name,
            "settings": condition.setup.given,
            "angle_from": "hanging" if swings_freely(condition) else "upright",
            "align_s": condition.align_tick / condition.rig.rate_hz,
            "warnings": condition.setup.warnings(),
            "may_fall": condition.may_fall,
            "falls": sum(trial["fell"] for trial in trials),
            "figures": figure_statistics(trials),
            "trials": trials,
        }

    def finish(self, about: Mapping[str, Any]) -> dict[str, Any]:
        """Writes the means, the summary and the plot of the trials so far, and returns the summary."""
        from pendulum_lab.experiments.experiment_plot import mean_figure

        averages = [average for name, average in self._averages.items() if self._trials[name]]
        plot = self.directory / "plot.png"
        summary = {
            "format_version": FORMAT_VERSION,
            "experiment": self._protocol.name,
            **about,
            "finished_trials": sum(map(len, self._trials.values())),
            "directory": str(self.directory),
            "plot": str(plot) if averages else None,
            "conditions": [self._condition_summary(each.condition) for each in self._averages.values()],
        }
        with open_new(self.directory / "summary.json") as file:
            json.dump(summary, file, indent=1)
        for average in averages:
            self._write_mean(average)
        if averages:
            save_figure(mean_figure(self._protocol.name, averages, self._trials), plot)
        return summary
