"""Writing CSV files and pages."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from pendulum_common.errors import InputError, refusal_in_words
from pendulum_common.files import open_new

_FORMULA_STARTS = ("=", "+", "-", "@")


def text_cell(text: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


@contextlib.contextmanager
def whole_file(path: str | Path, mode: str = "x") -> Iterator[IO[Any]]:
    """A new file, which is removed again unless it is written to its end. `mode` is as for `open_new`."""
    file = open_new(path, mode)
    try:
        with file:
            yield file
    except BaseException as error:
        Path(file.name).unlink(missing_ok=True)
        if isinstance(error, OSError) and error.filename is None:
            raise InputError(f"Cannot write {path}: {refusal_in_words(error)}") from None
        raise
