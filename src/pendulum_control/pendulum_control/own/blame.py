"""Tells users where their own code went wrong."""

import contextlib
import linecache
import traceback
from collections.abc import Iterator
from pathlib import Path

from pendulum_common.errors import InputError


def where_it_failed(path: Path, error: BaseException) -> str:
    """The error, at the last line of `path` that led to it."""
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    text = f"{type(error).__name__}: {error!s:.200}".removesuffix(": ")
    if isinstance(error, SyntaxError) and error.filename == str(path):
        lines, text = [error.lineno], f"{type(error).__name__}: {error.msg}"
    if not lines or lines[-1] is None:
        return f"{path.name} raised {text}"
    code = linecache.getline(str(path), lines[-1]).strip()
    return f"{path.name}, line {lines[-1]}, `{code:.120}`, raised {text}"


@contextlib.contextmanager
def users_code(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"The law does not load: {where_it_failed(path, error)}. Mend that line.") from error
