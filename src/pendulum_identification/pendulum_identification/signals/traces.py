"""One column as a clean signal over time, in the file's own units."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.options import Options
from pendulum_identification.reading.table import MIN_ROWS, Column, Floats, Indices, Table
from pendulum_identification.signals.cleaning import continuous
from pendulum_identification.signals.clocks import Clock, candidate_clocks, settle, timeline
from pendulum_identification.signals.swings import Swing, find_swings


@dataclass(frozen=True, kw_only=True)
class Source:
    """What was read. Each unit says where it came from; `window_s` counts from the first sample."""

    file: str
    time_column: str | None
    time_unit: str
    angle_column: str
    angle_unit: str
    window_s: tuple[float, float]
    samples: int
    drive_column: str | None = None
    drive_unit: str | None = None
    input_column: str | None = None
    input_unit: str | None = None


@dataclass(frozen=True, eq=False)
class Trace:
    """`time` counts from the recording's first sample. `span` is where the column wrapped, if it did."""

    table: Table
    column: Column
    clock: Clock
    time: Floats
    values: Floats
    rows: Indices
    span: float | None
    swings: list[Swing]
    notes: tuple[str, ...]

    @property
    def seconds(self) -> float:
        """In one unit of `time`; NaN until the clock is settled."""
        return self.clock.seconds or math.nan

    @property
    def key(self) -> str:
        return f"{self.table.title}!{self.column.key}" if self.table.title else self.column.key

    def source(self, file: str, angle_unit: str, window_s: tuple[float, float]) -> Source:
        time = self.time * self.seconds
        return Source(
            file=file,
            time_column=self.clock.column.key if self.clock.column else None,
            time_unit=self.clock.unit,
            angle_column=self.key,
            angle_unit=angle_unit,
            window_s=window_s,
            samples=int(np.count_nonzero((time >= window_s[0]) & (time <= window_s[1]))),
        )

    def beside(self, column: Column) -> Floats:
        """Another column of the table at this trace's times."""
        values = column.values[self.rows]
        mine, theirs = self.table.clock_of(self.column), self.table.clock_of(column)
        if mine and theirs and mine.unit == theirs.unit and (np.diff(theirs.values) > 0).all():
            values = np.interp(mine.values[self.rows], theirs.values, column.values)
        known = np.isfinite(values)
        if known.sum() < MIN_ROWS:
            raise InputError(f"{column} has no values in the rows of {self.column}. Choose another column.")
        return np.asarray(np.interp(self.time, self.time[known], values[known]))


def _trace(table: Table, column: Column, clock: Clock) -> Trace:
    rows = np.flatnonzero(np.isfinite(column.values) & np.isfinite(clock.values))
    if rows.size >= MIN_ROWS:
        time, rows, notes = timeline(clock.values, rows)
    if rows.size < MIN_ROWS:
        raise InputError(
            f"Fewer than {MIN_ROWS} rows have both a time and {column}. Check --time and --angle."
        )
    values, kept, span = continuous(column.values[rows])
    if span is None and not kept.all():
        notes.append(f"Left out {np.count_nonzero(~kept)} samples that stood far from their neighbours.")
    return Trace(
        table,
        column,
        clock,
        time[kept],
        values,
        rows[kept],
        span,
        find_swings(time[kept], values),
        (*table.notes, *notes, *table.unread),
    )


def rough_trace(table: Table, column: Column, options: Options) -> Trace:
    """Over the likeliest clock, whose unit may be unknown still. Enough to see whether it swings."""
    return _trace(table, column, candidate_clocks(table, column, options)[0])


def timed(rough: Trace, options: Options, by_swing: bool = True) -> Trace:
    """The same over a settled clock and within the user's window. `time` stays in the clock's units."""
    rows, cycles = rough.rows[:200], None
    if by_swing and rough.swings:
        swing = rough.swings[0]
        rows = rough.rows[(rough.time >= swing.start) & (rough.time <= swing.end)]
        cycles = (swing.end - swing.start) / swing.late_period
    clock = settle(candidate_clocks(rough.table, rough.column, options), rows, cycles)
    if clock.column is not rough.clock.column and clock.values is not rough.clock.values:
        trace = _trace(rough.table, rough.column, clock)
    else:
        trace = replace(rough, clock=clock)
    if options.window is None:
        return trace
    seconds = trace.time * trace.seconds
    inside = (seconds >= options.window[0]) & (seconds <= options.window[1])
    if inside.sum() < MIN_ROWS:
        raise InputError(
            f"--window holds under {MIN_ROWS} samples. The recording runs from 0 to {seconds[-1]:.4g} s."
        )
    time, values = trace.time[inside], trace.values[inside]
    return replace(trace, time=time, values=values, rows=trace.rows[inside], swings=find_swings(time, values))
