"""How much a reader takes on."""

from pathlib import Path

from pendulum_common.errors import InputError

MAX_BYTES = 256 * 2**20
MAX_CELLS = 40_000_000
MAX_COLUMNS = 1000


def check_size(path: Path, size_bytes: int) -> None:
    if size_bytes > MAX_BYTES:
        raise InputError(
            f"{path} holds {size_bytes / 2**20:.0f} MB and the limit is {MAX_BYTES // 2**20} MB. "
            "Keep only the time and the angle of one swing."
        )


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"The table has at least {rows} rows and {columns} columns; the limits are {MAX_COLUMNS} columns "
            f"and {MAX_CELLS:,} cells. Keep only the time and the angle of one swing."
        )
