"""Writing CSV files and pages."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from pendulum_common.errors import InputError
from pendulum_common.files import open_new

_FORMULA_STARTS = ("=", "+", "-", "@")


def text_cell(text: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


@contextlib.contextmanager
def whole_file(path: str | Path) -> Iterator[IO[str]]:
    """A new text file, which is removed again unless it is written to its end."""
    file = open_new(path)
    try:
        with file:
            yield file
    except BaseException as error:
        Path(file.name).unlink(missing_ok=True)
        if isinstance(error, OSError) and error.filename is None:
            raise InputError(
                f"Cannot write {path}: {error.strerror}. Make room, or choose another path."
            ) from None
        raise
