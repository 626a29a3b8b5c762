"""Which column is the time, and in what unit."""

import itertools
from dataclasses import dataclass

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.options import Options
from pendulum_identification.reading.labels import SECONDS_PER, Role, role_of, unit_of, words
from pendulum_identification.reading.table import MIN_ROWS, Column, Floats, Indices, Table, listing
from pendulum_identification.signals.cleaning import is_whole

# From a pole of 1 cm to one of 16 m. The range is narrower than the factor 1000 between time units.
PLAUSIBLE_PERIOD_S = (0.2, 8.0)
_PLAUSIBLE_STEP_S = (2e-4, 0.15)
_EPOCH_S = (6e8, 4e9)
_ARRIVALS = ("received", "__time", "%time")


@dataclass(frozen=True, eq=False)
class Clock:
    """A column (None for the row number) and, where known, the seconds in one of its units and why."""

    column: Column | None
    values: Floats
    seconds: float | None
    unit: str = ""

    @property
    def counts_rows(self) -> bool:
        return is_whole(self.values[np.isfinite(self.values)]) and _usual_step(self.values) == 1

    def with_unit(self, unit: str, reason: str) -> "Clock":
        return Clock(self.column, self.values, SECONDS_PER[unit], f"{unit} ({reason})")


def _usual_step(values: Floats) -> float:
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0


def runs_one_way(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    forward, backward = int((steps > 0).sum()), int((steps < 0).sum())
    return max(forward, backward) >= 4 and min(forward, backward) <= 0.1 * max(forward, backward)


def _is_even(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    usual = _usual_step(values)
    return bool(np.mean((steps > 0.3 * usual) & (steps < 3 * usual)) > 0.8)


def could_be_time(column: Column) -> bool:
    role = role_of(column)
    if role is Role.TIME:
        return runs_one_way(column.values)
    is_open = role in (Role.INDEX, Role.UNKNOWN, Role.LENGTH) or unit_of(column) == "counts"
    return is_open and runs_one_way(column.values) and _is_even(column.values)


def _at_rate(column: Column | None, values: Floats, rate_hz: float, source: str) -> Clock:
    return Clock(column, values, 1 / rate_hz, f"samples at {rate_hz:g} Hz ({source})")


def _clock(column: Column, options: Options) -> Clock:
    if options.rate_hz:
        return _at_rate(column, column.values, options.rate_hz, "--rate")
    unit = options.time_unit or unit_of(column)
    if unit in SECONDS_PER:
        source = "--time-unit" if options.time_unit else "from the file"
        return Clock(column, column.values, SECONDS_PER[unit], f"{unit} ({source})")
    clock = Clock(column, column.values, None)
    typical = float(np.nanmedian(column.values))
    for unit in ("s", "ms", "us", "ns"):
        is_epoch = _EPOCH_S[0] < typical * SECONDS_PER[unit] < _EPOCH_S[1]
        # A microsecond counter passes through the same values as epoch seconds, but in far larger steps.
        if is_epoch and _usual_step(column.values) * SECONDS_PER[unit] <= 1:
            return clock.with_unit(unit, "inferred: epoch time")
    return clock


def _with_stamps_joined(table: Table) -> list[Column]:
    """ROS writes a stamp as two columns, sec and nanosec."""
    columns = list(table.columns)
    for whole, part in itertools.pairwise(table.columns):
        is_pair = unit_of(whole) == "s" and unit_of(part) == "ns" and np.nanmax(part.values, initial=0) <= 1e9
        if is_pair and is_whole(whole.values[np.isfinite(whole.values)]):
            place = columns.index(whole)
            name = f"{whole.name} + {part.name}"
            columns[place : place + 2] = [Column(name, whole.number, whole.values + part.values * 1e-9, "s")]
    return columns


def named_time(table: Table, name: str) -> Column:
    column = table.find(name, "--time")
    if not runs_one_way(column.values):
        raise InputError(
            f"{column} is no time: it does not rise steadily, even with the rows sorted by it. "
            "Choose another with --time."
        )
    return column


def candidate_clocks(table: Table, angle: Column, options: Options) -> list[Clock]:
    """What may be the time of `angle`, the likeliest first."""
    rows = np.arange(angle.values.size, dtype=float)
    if options.time is not None:
        return [_clock(named_time(table, options.time), options)]
    if options.rate_hz:
        return [_at_rate(None, rows, options.rate_hz, "--rate")]
    if own := table.clock_of(angle):
        clock = _clock(own, options)
        if clock.seconds or not clock.counts_rows:
            return [clock]
    known = np.isfinite(angle.values)
    columns = [
        column
        for column in _with_stamps_joined(table)
        if column is not angle and np.isfinite(column.values[known]).mean() > 0.8 and could_be_time(column)
    ]

    def rank(column: Column) -> tuple[bool, bool, bool, int]:
        # A message's stamp beats its arrival; of runs side by side, each has its time on its left.
        is_arrival = column.name in _ARRIVALS
        distance = abs(angle.number - column.number) if "stamp" not in words(column.name) else 0
        return role_of(column) is not Role.TIME, is_arrival, column.number > angle.number, distance

    nearest: dict[object, Column] = {}
    for column in sorted(columns, key=rank):
        nearest.setdefault(tuple(words(column.name)) or column, column)
    clocks = [_clock(column, options) for column in nearest.values()]
    if table.rate_hz and all(clock.seconds is None and clock.counts_rows for clock in clocks):
        return [_at_rate(None, rows, table.rate_hz, "stated in the file")]
    return sorted(clocks, key=lambda clock: clock.seconds is None and clock.counts_rows) or [
        Clock(None, rows, None)
    ]


def settle(clocks: list[Clock], rows: Indices, cycles: float | None) -> Clock:
    """The clock to trust, with its unit. Within `rows` the pole swung `cycles` times."""

    def per_cycle(clock: Clock) -> float:
        return float(np.nanmax(clock.values[rows]) - np.nanmin(clock.values[rows])) / (cycles or 1)

    def with_plausible_unit(clock: Clock) -> Clock | None:
        if clock.seconds is not None or clock.counts_rows:
            return clock if clock.seconds else None
        size, (low, high) = (
            (per_cycle(clock), PLAUSIBLE_PERIOD_S)
            if cycles
            else (_usual_step(clock.values), _PLAUSIBLE_STEP_S)
        )
        unit = next(
            (unit for unit in ("s", "ms", "us", "ns") if low <= size * SECONDS_PER[unit] <= high), None
        )
        if unit is None:
            is_fractional = not is_whole(clock.values[np.isfinite(clock.values)])
            return clock.with_unit("s", "inferred: it has fractions") if is_fractional and size < 50 else None
        return clock.with_unit(
            unit, f"inferred: no other unit gives a plausible {'period' if cycles else 'rate'}"
        )

    usable = [clock for clock in map(with_plausible_unit, clocks) if clock]
    if not usable:
        columns = [clock.column for clock in clocks if clock.column]
        if not columns:
            raise InputError(
                "No column holds the time. Give the sample rate with --rate HZ, or name one with --time."
            )
        raise InputError(
            f"The time's unit is unknown in {listing(columns)}. "
            "Give --rate HZ if it counts samples, or else --time COL --time-unit s|ms|us."
        )
    best = usable[0]
    rivals = [clock for clock in usable if _standing(clock) == _standing(best)]
    periods = [per_cycle(clock) * (clock.seconds or 0) for clock in rivals]
    if max(periods) > 1.02 * min(periods):
        columns = [clock.column for clock in rivals if clock.column]
        raise InputError(
            f"Several columns could be the time, and they disagree: {listing(columns)}. Choose with --time."
        )
    return best


def _standing(clock: Clock) -> tuple[bool, bool]:
    """Only clocks of the same standing can contradict each other."""
    name = clock.column.name if clock.column else ""
    is_named = clock.column is not None and role_of(clock.column) is Role.TIME
    return is_named, name in _ARRIVALS or "stamp" not in words(name)


def timeline(values: Floats, rows: Indices) -> tuple[Floats, Indices, list[str]]:
    """Strictly rising times from 0, the rows they belong to, and what had to be mended."""
    rows = rows[np.isfinite(values[rows])]
    notes = []
    if np.sign(np.diff(values[rows])).sum() < 0:
        rows = rows[::-1]
    time = values[rows] - values[rows[0]]
    step = _usual_step(time)
    before, after = np.diff(time, prepend=time[0]), np.diff(time, append=time[-1])
    stray = (before * after < 0) & (np.minimum(np.abs(before), np.abs(after)) > 20 * step)
    stray[0] = after[0] > 0.5 * time[-1] > 1000 * step
    rows, time = rows[~stray], time[~stray] - time[~stray][0]
    steps = np.diff(time, prepend=0.0)
    restarts = steps < -20 * step
    if restarts.any():
        time = np.cumsum(np.where(restarts, step, steps))
        notes.append(f"The time starts anew {restarts.sum()} times; times here run on across the pieces.")
    order = np.argsort(time, kind="stable")
    rows, time = rows[order], time[order] - time.min()
    distinct, first = np.unique(time, return_index=True)
    if distinct.size > 0.9 * time.size or distinct.size < 4:
        return distinct, rows[first], notes
    notes.append("Many rows share a time, so they were spread evenly between its changes.")
    # The first and the last value may have lasted for only a part of their time.
    inner = np.arange(first[1], first[-1] + 1) if time.size > 4 * MIN_ROWS else np.arange(first[-1] + 1)
    return np.interp(inner, first, distinct), rows[inner], notes
