"""A MATLAB file's series as tables: one for each length, and for each of several like recordings."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.reading.matlab.series import (
    Series,
    Unread,
    is_readable,
    modelica_series,
    series_in,
)
from pendulum_identification.reading.matlab.variables import decoder_advice, load_variables
from pendulum_identification.reading.preamble import names_a_rate
from pendulum_identification.reading.size_limits import MAX_CELLS, MAX_COLUMNS
from pendulum_identification.reading.table import MIN_ROWS, Column, Table

_STEP_NAMES = ("dt", "ts", "sample_time", "sampletime")
_MOST_NAMED = 3
_AS_TIMESERIES = "writematrix([{0}.Time, {0}.Data(:, :)], 'log.csv')"
_AS_DATASET = "writetimetable(extractTimetable({0}), 'log.csv')"
_EXPORTS = {
    "timeseries": _AS_TIMESERIES,
    "table": "writetable({0}, 'log.csv')",
    "timetable": "writetimetable({0}, 'log.csv')",
    "duration": "t = seconds({0}); save('log.mat')",
    "datetime": "t = seconds({0} - {0}(1)); save('log.mat')",
    "Simulink.SimulationData.Dataset": _AS_DATASET,
    "Simulink.sdi.Dataset": _AS_DATASET,
    "Simulink.SimulationData.Signal": _AS_TIMESERIES.format("{0}.Values"),
    "Simulink.SimulationOutput": _AS_DATASET.format("{0}.logsout"),
    "iddata": "writematrix([{0}.SamplingInstants, {0}.y, {0}.u], 'log.csv')",
}
_ANY_EXPORT = "s = struct({0}); save('log.mat', 's')"


def read_matlab(path: Path) -> list[Table]:
    variables = load_variables(path)
    found: list[Series | Unread] = [*modelica_series(variables)] or [
        item for name, value in variables.items() for item in series_in(name, value)
    ]
    series = [item for item in found if isinstance(item, Series)]
    unread = _about_unread([item for item in found if isinstance(item, Unread)])
    groups = _grouped([one for one in series if len(one.values) >= MIN_ROWS])
    if not groups:
        plain = f"Save the time and the pole's angle as vectors of {MIN_ROWS} samples or more."
        raise InputError(f"{path} holds no signal that can be read. {' '.join(unread) or plain}")
    rate_hz = _stated_rate(series)
    return [Table(tuple(columns), "", rate_hz, unread=unread) for columns in _with_borrowed(groups)]


def _about_unread(objects: list[Unread]) -> tuple[str, ...]:
    objects = sorted(objects, key=lambda one: not is_readable(one.class_name))
    notes = [
        f"Could not read {one.path}, a MATLAB {one.class_name}. If it holds the recording, export it in "
        f"MATLAB with `{_EXPORTS.get(one.class_name, _ANY_EXPORT).format(one.path)}`."
        for one in objects[:_MOST_NAMED]
    ]
    if len(objects) > _MOST_NAMED:
        notes.append(f"Nor could {len(objects) - _MOST_NAMED} more objects be read.")
    if any(is_readable(one.class_name) and not one.is_decoded for one in objects):
        notes.append(decoder_advice())
    return tuple(note for note in notes if note)


def _grouped(series: list[Series]) -> dict[tuple[int, str], list[Column]]:
    """By length and run. Columns are numbered through all of one length."""
    runs: dict[str, set[str]] = defaultdict(set)
    for one in series:
        runs[re.sub(r"\d+", "", one.run)].add(one.run)
    groups: dict[tuple[int, str], list[Column]] = defaultdict(list)
    counts: dict[int, int] = defaultdict(int)
    for one in series:
        rows, width = one.values.shape
        run = one.run if len(runs[re.sub(r"\d+", "", one.run)]) > 1 else ""
        for index, values in enumerate(one.values.T if width <= MAX_COLUMNS else ()):
            counts[rows] += 1
            mark = f"[{index + 1}]" * (width > 1)
            name = (one.name or one.path) + mark
            label = f" {one.label}" if one.label.startswith("(") else f": {one.label}" * bool(one.label)
            clock = one.clock.path if one.clock else None
            groups[rows, run].append(
                Column(name + label, counts[rows], values, one.unit, (name, one.path + mark), clock)
            )
    return groups


def _with_borrowed(groups: dict[tuple[int, str], list[Column]]) -> list[list[Column]]:
    """Each group, with the signals of its run that have another rate brought onto its clock."""
    by_name = {column.name: column for columns in groups.values() for column in columns}
    signals = [(key, column) for key, columns in groups.items() for column in columns if column.clock]
    if len(signals) * sum(rows for rows, _ in groups) > MAX_CELLS:
        return list(groups.values())
    tables = []
    for (rows, run), columns in groups.items():
        own = next((by_name[column.clock] for column in columns if column.clock in by_name), None)
        borrowed: list[Column] = []
        for (other_rows, other_run), column in signals:
            clock = by_name.get(column.clock or "")
            if not own or not clock or other_rows == rows or other_run != run or clock.unit != own.unit:
                continue
            values = np.interp(own.values, clock.values, column.values, left=np.nan, right=np.nan)
            number = columns[-1].number + len(borrowed) + 1
            borrowed.append(replace(column, number=number, values=values, clock=own.name, is_borrowed=True))
        tables.append(columns + borrowed)
    return tables


def _stated_rate(series: list[Series]) -> float | None:
    for one in series:
        field = one.path.rpartition(".")[2].lower()
        if one.values.size == 1 and one.values.item() > 0 and (names_a_rate(field) or field in _STEP_NAMES):
            return 1 / float(one.values.item()) if field in _STEP_NAMES else float(one.values.item())
    return None
