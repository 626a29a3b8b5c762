"""The number in a cell, however it is spelt: decimal commas, grouped digits, a unit, a time of day."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from pendulum_identification.reading.labels import unit_named
from pendulum_identification.reading.table import Flags, Floats

SECONDS_PER_DAY = 86400.0
CLOCK = "clock"

_MISSING = frozenset(["", "nan", "na", "n/a", "null", "none", "-", "--", "—", "–", "?", "ovf"])
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eEdD][-+]?\d+)?) ?(\D{0,12})")
_BOOKKEEPERS_MINUS = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_GROUP_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_CLOCK = re.compile(
    r"(?:.{6,24}?[ T_])??(?:(\d{1,3}):)?(\d{1,2}):(\d\d)(?:[.,:](\d+))?"
    r" ?([AP]M)? ?(?:Z|UTC|([-+]\d\d):?(\d\d))?",
    re.IGNORECASE,
)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": "", "\ufeff": ""}
)


def _tidy(cell: str) -> str:
    return _GROUP_GAP.sub("", cell.translate(_PLAIN).strip(" \t\"'[]()"))


def is_missing(cell: str) -> bool:
    tidy = _tidy(cell).lower()
    return tidy in _MISSING or (tidy.startswith("#") and tidy.endswith(("!", "?", "n/a")))


def _time_of_day(clock: re.Match[str]) -> float:
    """The date is left out, so that the order of day and month never matters."""
    hours, minutes, seconds, fraction, half_day, zone_hours, zone_minutes = clock.groups()
    hour = int(hours or 0)
    if half_day:
        hour = hour % 12 + (12 if half_day.upper() == "PM" else 0)
    zone = int(zone_hours) * 60 + int(zone_hours[0] + zone_minutes) if zone_hours else 0
    return (hour * 60 + int(minutes) - zone) * 60 + float(f"{seconds}.{fraction or 0}")


def parse_cell(cell: str, decimal: str = ".") -> tuple[float, str | None] | None:
    """The value and its unit (CLOCK for a time of day), or None for anything but a number."""
    tidy = _tidy(cell)
    if negative := _BOOKKEEPERS_MINUS.fullmatch(cell.strip()):
        tidy = f"-{negative[1] or negative[2]}"
    if number := _NUMBER.fullmatch(tidy):
        digits, suffix = number.groups()
        unit = unit_named(suffix) if suffix else None
        whole, _, fraction = digits.partition(decimal)
        group = "," if decimal == "." else "."
        if _GROUPED[group].fullmatch(whole):
            whole = whole.replace(group, "")
        text = (f"{whole}.{fraction}" if fraction else whole).replace(",", ".").lower().replace("d", "e")
        try:
            return (float(text), unit) if unit or not suffix else None
        except ValueError:
            return None
    clock = _CLOCK.fullmatch(tidy) if ":" in tidy else None
    return (_time_of_day(clock), CLOCK) if clock else None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove. '1,234' proves nothing; '0,234' and '1.234,5' do."""
    votes, doubtful, hundreds = {".": 0, ",": 0}, set(), 0
    for cell in cells:
        number = _NUMBER.fullmatch(_tidy(cell))
        marks = re.findall("[.,]", number[1]) if number else []
        hundreds += bool(number and not marks and len(number[1].lstrip("+-")) == 3)
        if number and marks:
            if not _GROUPED[marks[-1]].fullmatch(number[1]):
                votes[marks[-1]] += 1
            elif len(marks) > 1:
                votes["," if marks[-1] == "." else "."] += 1
            else:
                doubtful.add(marks[-1])
    if not any(votes.values()) and hundreds > 2 and len(doubtful) == 1:
        return "," if "." in doubtful else "."  # beside 999, the mark in 1,001 groups digits
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None


def parse_column(cells: Sequence[str], decimal: str) -> tuple[Floats, Flags]:
    """The values, NaN where there is none, and which of the cells hold words instead."""
    is_text = np.zeros(len(cells), dtype=bool)
    values = np.full(len(cells), math.nan)
    for row, cell in enumerate(cells):
        if not cell:
            continue
        try:
            values[row] = float(cell if decimal == "." else cell.replace(".", "?").replace(",", "."))
        except ValueError:
            parsed = parse_cell(cell, decimal)
            if parsed:
                values[row] = parsed[0]
            else:
                is_text[row] = not is_missing(cell)
    values[~(np.abs(values) < 1e30)] = math.nan  # instruments write 9.9e37 and the like for "no reading"
    return values, is_text
