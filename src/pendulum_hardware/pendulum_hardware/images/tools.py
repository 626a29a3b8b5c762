"""The programs that build and flash an image."""

import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from pendulum_common.errors import InputError, RunError

_LINES_SHOWN = 15


class MissingToolError(InputError):
    """The message has the line that installs it."""


def missing(what: str, packages: Sequence[str]) -> MissingToolError:
    names = " ".join(dict.fromkeys(name for text in packages for name in text.split()))
    return MissingToolError(
        f"This needs {what}, which this computer lacks. On Debian or Ubuntu: sudo apt install {names}"
    )


def need(programs: Mapping[str, str]) -> None:
    """`programs` maps each to the Debian packages that provide it."""
    if absent := [program for program in programs if shutil.which(program) is None]:
        raise missing(" and ".join(absent), [programs[program] for program in absent])


def attempt(
    words: Sequence[str | Path], folder: Path | None = None, timeout_s: float = 900
) -> tuple[bool, str]:
    """Whether the program succeeded, and all that it printed."""
    try:
        done = subprocess.run(
            words,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=timeout_s,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        return False, f"{(error.output or b'').decode(errors='replace')}\nNo end after {timeout_s:g} s."
    return done.returncode == 0, done.stdout.decode(errors="replace")


def last_lines(printed: str) -> str:
    return "\n".join([line for line in printed.splitlines() if line.strip()][-_LINES_SHOWN:])


def call(words: Sequence[str | Path], folder: Path | None = None) -> str:
    succeeded, printed = attempt(words, folder)
    if not succeeded:
        raise RunError(f"{words[0]} failed. It said:\n{last_lines(printed)}")
    return printed
