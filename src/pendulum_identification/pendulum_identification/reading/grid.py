"""From rows of cells to a table: where the numbers start, and which row names them."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pendulum_identification.reading.cells import (
    CLOCK,
    SECONDS_PER_DAY,
    decimal_mark,
    parse_cell,
    parse_column,
)
from pendulum_identification.reading.labels import unit_named
from pendulum_identification.reading.preamble import stated_rate
from pendulum_identification.reading.size_limits import check_shape
from pendulum_identification.reading.table import MIN_ROWS, Column, Flags, Floats, Table

Row = Sequence[str]
_CHUNK_ROWS = 20_000
_SETTLED_ROWS = 5


def build_table(
    rows: Iterable[Row], title: str = "", resplit: Callable[[Row, int], Row] | None = None
) -> Table:
    """`resplit(row, width)` may cut a header row anew, where it is not separated like the numbers."""
    filled = (row for row in rows if any(row))
    head = list(itertools.islice(filled, _CHUNK_ROWS))
    if not head:
        return Table(())
    if len(head) < MIN_ROWS and max(map(len, head)) > 4 * MIN_ROWS:
        head = list(itertools.zip_longest(*head, fillvalue=""))  # one signal to a row
    width = sorted(map(len, head))[-min(len(head), _SETTLED_ROWS)]
    check_shape(len(head), width)
    marks = _decimal_marks(_columns(head, width))
    values, is_text = _parse(head, marks)
    counts = np.isfinite(values).sum(axis=0)
    numeric = (counts >= min(MIN_ROWS, len(head) // 2 + 1)) & (counts > is_text.sum(axis=0))
    if not numeric.any():
        return Table(())
    start = _first_data_row(head, values, is_text, numeric)
    blocks = [values[start:]]
    while chunk := list(itertools.islice(filled, _CHUNK_ROWS)):
        check_shape(sum(map(len, blocks)) + len(chunk), width)
        blocks.append(_parse(chunk, marks)[0])
    body = np.concatenate(blocks)
    body = body[np.isfinite(body).any(axis=1)]
    used = int(np.flatnonzero(numeric)[-1]) + 1
    preamble = [resplit(row, used) if resplit else row for row in head[:start]]
    names = _names(preamble, numeric)
    first_cells = _columns(head[start : start + 200], width)
    columns = [
        _column(names[index], index + 1, body[:, index].copy(), first_cells[index], marks[index])
        for index in range(width)
        if numeric[index] or (np.isfinite(body[len(head) :, index]).sum() >= MIN_ROWS)
    ]
    return Table(tuple(columns), title, stated_rate(head[:start]))


def _columns(rows: Sequence[Row], width: int) -> list[Row]:
    columns: list[Row] = list(itertools.islice(itertools.zip_longest(*rows, fillvalue=""), width))
    return columns + [[""] * len(rows)] * (width - len(columns))


def _decimal_marks(columns: Sequence[Row]) -> list[str]:
    """Each column's own mark, or else that of the others, or else the only mark in sight."""
    samples = [cells[:: 1 + len(cells) // 300] for cells in columns]
    proven = [decimal_mark(cells) for cells in samples]
    if any(proven):
        usual = Counter(mark for mark in proven if mark).most_common(1)[0][0]
    else:
        text = "".join(itertools.chain(*samples))
        usual = "," if text.count(",") > text.count(".") else "."
    return [mark or usual for mark in proven]


def _parse(rows: Sequence[Row], marks: Sequence[str]) -> tuple[Floats, Flags]:
    parsed = [
        parse_column(cells, mark) for cells, mark in zip(_columns(rows, len(marks)), marks, strict=True)
    ]
    return np.column_stack([pair[0] for pair in parsed]), np.column_stack([pair[1] for pair in parsed])


def _first_data_row(rows: Sequence[Row], values: Floats, is_text: Flags, numeric: Flags) -> int:
    """The first of several rows on end that hold numbers in the numeric columns, and in no others."""
    has_number = np.isfinite(values)
    is_data = np.asarray(has_number[:, numeric].any(axis=1) & ~is_text[:, numeric].any(axis=1))
    for index, row in enumerate(rows[:100]):
        spare = [cell for place, cell in enumerate(row) if place >= numeric.size or not numeric[place]]
        if is_data[index] and not is_text[index].any() and any(parse_cell(cell) for cell in spare):
            is_data[index] = False  # settings, such as "90, 1000, 5" above one column of angles
    settled = (index for index in range(len(rows)) if is_data[index : index + _SETTLED_ROWS].all())
    start = next(settled, 0)
    # A stray word among the first numbers does not make them a title.
    usual = has_number[start].sum()
    for index in range(start - 1, max(start - 4 * _SETTLED_ROWS, 0) - 1, -1):
        if not has_number[index].any() and is_text[index, numeric].all():
            break
        if is_data[index] and has_number[index].sum() == usual:
            start = index
    return start


def _is_unit_row(cells: Row) -> bool:
    return all(re.fullmatch(r"[\[(].*[\])]|\S+/s\S*|-", cell) or unit_named(cell) for cell in cells)


def _names(preamble: Sequence[Row], numeric: Flags) -> list[str]:
    """The nearest row above the numbers that names most columns, joined with a row of units below it."""
    places = np.flatnonzero(numeric)
    names = [""] * numeric.size
    for row in reversed(preamble[-8:]):
        cells = [" ".join(cell.lstrip("#%/ " if cell[:2] == "//" else "#% ").split()) for cell in row]
        cells = (cells + [""] * numeric.size)[: numeric.size]
        given = [cells[place] for place in places if re.search(r"[^\W\d_]|°", cells[place])]
        is_title = 2 * len(given) <= places.size and not cells[places[-1]] and not _is_unit_row(given)
        is_setting = len(given) == 1 and any(parse_cell(cell) for cell in cells)
        if not given or is_title or is_setting or sum(map(bool, row)) > max(numeric.size, 2 * places.size):
            continue
        units_only = _is_unit_row(given) and not any(names)
        names = [
            f"{cell} ({unit.strip('[]()')})" if cell and unit else cell or unit
            for cell, unit in zip(cells, names, strict=True)
        ]
        if not units_only:
            break
    return names


def _column(name: str, number: int, values: Floats, first_cells: Row, decimal: str) -> Column:
    parsed = (parse_cell(cell, decimal) for cell in first_cells if cell)
    units = Counter(cell[1] for cell in parsed if cell)
    unit = units.most_common(1)[0][0] if units else None
    if unit == CLOCK:
        known = np.isfinite(values)
        values[known] = np.unwrap(values[known], period=SECONDS_PER_DAY)
        unit = "s"
    return Column(name, number, values, unit)
