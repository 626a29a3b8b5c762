"""A recording as CSV: one header row, then one row per sample."""

import csv
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from pendulum_bags.recording import Recording
from pendulum_common.output.text_files import text_cell
from pendulum_control.memory import PHASES

_BLOCK_CELLS = 200_000


def _heading(name: str) -> str:
    """A joint's name is anybody's text. It stays on one line, and a spreadsheet must not run it."""
    return text_cell("".join(character if character.isprintable() else " " for character in name))


def _cells(name: str, values: NDArray[Any]) -> list[str]:
    if name == "phase":
        return [PHASES[phase] if phase >= 0 else "" for phase in values.tolist()]
    cells = list(map(repr, values.tolist()))
    for row in np.flatnonzero(np.isnan(values)):
        cells[row] = ""
    return cells


def write_csv(recording: Recording, file: IO[str]) -> None:
    """Numbers are written in full, so they read back the same. A value that is not known is an empty cell."""
    columns = recording.columns
    csv.writer(file, lineterminator="\n").writerow(map(_heading, columns))
    block_rows = max(1, _BLOCK_CELLS // len(columns))
    for start in range(0, len(columns["time_s"]), block_rows):
        block = [_cells(name, values[start : start + block_rows]) for name, values in columns.items()]
        file.writelines(",".join(row) + "\n" for row in zip(*block, strict=True))
