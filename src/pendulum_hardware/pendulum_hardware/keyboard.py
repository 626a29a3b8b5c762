"""The terminal: single keys, without Enter, and words for the user."""

import contextlib
import os
import select
import sys
import termios
from collections.abc import Callable, Iterator

_STDIN = 0
_MOST_BYTES = 4096


def _is_ours() -> bool:
    """A job in the background would be suspended for reading, with its motor running."""
    try:
        return os.tcgetpgrp(_STDIN) == os.getpgrp()
    except OSError:
        return False


def _typed() -> str:
    if not (_is_ours() and select.select([_STDIN], [], [], 0)[0]):
        return ""
    try:
        return os.read(_STDIN, _MOST_BYTES).decode(errors="replace")
    except OSError:
        return ""


@contextlib.contextmanager
def keyboard() -> Iterator[Callable[[], str] | None]:
    """A function that gives what was typed since its last call, or None without a terminal."""
    if not _is_ours():
        yield None
        return
    before, mode = termios.tcgetattr(_STDIN), termios.tcgetattr(_STDIN)
    # Ctrl-S would block our output and Ctrl-Z suspend us, so both become keys like any other.
    mode[0] &= ~termios.IXON
    mode[3] &= ~(termios.ICANON | termios.ECHO)
    mode[6][termios.VMIN], mode[6][termios.VTIME] = 1, 0
    mode[6][termios.VSUSP] = mode[6][termios.VQUIT] = b"\0"
    termios.tcsetattr(_STDIN, termios.TCSAFLUSH, mode)
    try:
        yield _typed
    finally:
        with contextlib.suppress(termios.error):
            termios.tcsetattr(_STDIN, termios.TCSAFLUSH, before)


def say(text: str) -> None:
    # The terminal may have closed, and the rig must still be stopped.
    with contextlib.suppress(OSError):
        print(text, file=sys.stderr, flush=True)
