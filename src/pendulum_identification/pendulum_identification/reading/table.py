"""What every reader returns: named columns of numbers, with NaN where a row has none."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

MIN_ROWS = 12


@dataclass(frozen=True, eq=False)
class Column:
    """`number` counts from 1. `unit` is set where the cells or the format give one, not the name.

    `aliases` also select it. `clock` names the column that is its time, where the format pairs them. A
    borrowed column was resampled from another table, so it can be a drive but not the angle.
    """

    name: str
    number: int
    values: Floats
    unit: str | None = None
    aliases: tuple[str, ...] = ()
    clock: str | None = None
    is_borrowed: bool = False

    def __str__(self) -> str:
        return repr(self.name) if self.name else f"column {self.number}"

    @property
    def key(self) -> str:
        """What to type after --time or --angle."""
        return self.name or str(self.number)

    @property
    def varies(self) -> bool:
        known = self.values[np.isfinite(self.values)]
        return known.size >= MIN_ROWS and bool(known.max() > known.min())


@dataclass(frozen=True)
class Table:
    """Columns of one length. `title` tells sheets apart; `rate_hz` is a sample rate that the file states.

    `rig` is that of a bag of ours. `unread` are sentences on parts of the file that could not be read.
    """

    columns: tuple[Column, ...]
    title: str = ""
    rate_hz: float | None = None
    notes: tuple[str, ...] = ()
    rig: Rig | None = None
    unread: tuple[str, ...] = ()

    def clock_of(self, column: Column) -> Column | None:
        return next((other for other in self.columns if other.name == column.clock), None)

    def matches(self, wanted: str) -> list[Column]:
        """By name, by number, by name in any case, or else by a part of the name. 'Sheet!' may come first."""
        wanted = wanted.strip().removeprefix(f"{self.title}!")
        tests: tuple[Callable[[Column], bool], ...] = (
            lambda column: column.name == wanted or wanted in column.aliases,
            lambda column: str(column.number) == wanted,
            lambda column: column.name.casefold() == wanted.casefold(),
            lambda column: any(alias.endswith(f".{wanted}") for alias in column.aliases),
            lambda column: bool(
                re.search(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])", column.name, re.IGNORECASE)
            ),
        )
        return next((found for test in tests if (found := list(filter(test, self.columns)))), [])

    def find(self, wanted: str, flag: str) -> Column:
        found = self.matches(wanted)
        # The name of a signal is also a part of its clock's.
        clocks = {column.clock for column in self.columns}
        found = [column for column in found if (column.name in clocks) == (flag == "--time")] or found
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{flag} '{wanted}' fits several columns: {listing(found)}. Give its number.")
        raise InputError(f"{flag} '{wanted}' is no column of numbers. Choose from: {listing(self.columns)}.")


def listing(columns: Iterable[Column], most: int = 24) -> str:
    names = [f"{column.number} {column.name!r}" if column.name else str(column.number) for column in columns]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
