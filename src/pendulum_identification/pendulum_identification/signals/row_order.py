"""Rows put back in time order, where a sheet was sorted by another column."""

from dataclasses import replace

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.options import Options
from pendulum_identification.reading.labels import Role, role_of
from pendulum_identification.reading.table import MIN_ROWS, Column, Floats, Table
from pendulum_identification.signals.clocks import runs_one_way


def in_time_order(table: Table, options: Options) -> Table:
    """A clock that restarts is left as it is: its pieces overlap in time, or leave a gap."""
    if any(column.clock for column in table.columns):
        return table
    if options.time is not None:
        named = table.matches(options.time)[:1]
    else:
        named = [column for column in table.columns if role_of(column) is Role.TIME and column.varies]
    if running := [column for column in named if runs_one_way(column.values)]:
        key = running[0] if _pieces_interlock(_known(running[0])) else None
    else:
        key = _shuffled_clock(table, named if options.time or not options.rate_hz else [])
    if key is None:
        return table
    order = np.argsort(key.values, kind="stable")
    columns = tuple(replace(column, values=column.values[order]) for column in table.columns)
    note = f"The rows were out of time order, so they were sorted by {key}."
    return replace(table, columns=columns, notes=(*table.notes, note))


def _known(column: Column) -> Floats:
    return np.asarray(column.values[np.isfinite(column.values)])


def _share_of_even_steps(values: Floats, spread: float) -> float:
    steps = np.diff(values)
    usual = float(np.median(steps)) if steps.size >= MIN_ROWS else 0.0
    return float(np.mean((steps > usual / spread) & (steps < usual * spread))) if usual > 0 else 0.0


def _shuffled_clock(table: Table, named: list[Column]) -> Column | None:
    """A column whose values, once sorted, step as a clock's do. Without a name, it must step very evenly."""
    for column in named:
        if _share_of_even_steps(np.sort(_known(column)), 3.0) > 0.8:
            return column
    unnamed = [column for column in table.columns if role_of(column) in (Role.INDEX, Role.UNKNOWN)]
    for column in unnamed:
        if _share_of_even_steps(np.sort(_known(column)), 1.4) > 0.9:
            return None if runs_one_way(column.values) else column
    is_sorted_by_another = any(column.varies and runs_one_way(column.values) for column in table.columns)
    for column in named if is_sorted_by_another else []:
        if role_of(column) is Role.TIME and _share_of_even_steps(np.unique(_known(column)), 1.4) > 0.9:
            raise InputError(
                f"The rows are out of time order, and many share a value of {column}, so sorting cannot "
                "restore them. Use the file as it was recorded, or keep one run only."
            )
    return None


def _pieces_interlock(values: Floats) -> bool:
    """Whether rising pieces fill each other's gaps, as after a sort by a column of few values."""
    steps = np.diff(values)
    forward = steps[steps > 0]
    if 2 * forward.size < steps.size:
        return False
    usual = float(np.quantile(forward, 0.1))
    if not (steps < -20 * usual).any():
        return False
    merged = np.diff(np.sort(values))
    crowded = np.count_nonzero(merged < 0.6 * usual) - np.count_nonzero(np.abs(steps) < 0.6 * usual)
    return bool(crowded <= 0.002 * steps.size and merged.max() < 20 * usual)
