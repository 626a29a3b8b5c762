"""Ctrl-C, SIGTERM and a closed terminal all end a command in the same orderly way."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from typing import Any

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_RETRY_S = 0.02

# What each open context has received.
_noted: dict[int, list[int]] = {}


@contextlib.contextmanager
def _handled_by(handler: Any, wanted: Sequence[int] = _SIGNALS) -> Iterator[None]:
    # What nohup ignores stays ignored.
    numbers = [n for n in wanted if n != signal.SIGHUP or signal.getsignal(n) != signal.SIG_IGN]
    in_main_thread = threading.current_thread() is threading.main_thread()
    earlier = {number: signal.signal(number, handler) for number in numbers if in_main_thread}
    try:
        yield
    finally:
        for number, previous in earlier.items():
            signal.signal(number, previous)


@contextlib.contextmanager
def _noting(received: list[int], interrupts: bool) -> Iterator[None]:
    def note(number: int, _: Any) -> None:
        received.append(number)
        if interrupts:
            raise KeyboardInterrupt

    _noted[id(received)] = received
    try:
        with _handled_by(note):
            yield
    finally:
        del _noted[id(received)]


@contextlib.contextmanager
def _dropped_interrupts_repeated() -> Iterator[None]:
    """Python prints and drops what a destructor or a weak reference's callback raises."""
    earlier = sys.unraisablehook

    def repeat(dropped: Any) -> None:
        if dropped.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY_S, os.kill, (os.getpid(), signal.SIGINT)).start()
        else:
            earlier(dropped)

    sys.unraisablehook = repeat
    try:
        yield
    finally:
        sys.unraisablehook = earlier


@contextlib.contextmanager
def signals_interrupt() -> Iterator[None]:
    """Each signal ends this context with KeyboardInterrupt, even inside `signals_held`."""
    received: list[int] = []
    try:
        with _dropped_interrupts_repeated(), _noting(received, interrupts=True):
            raise_if_signalled()
            yield
    except Exception:
        # Compiled libraries turn an interrupt into errors of their own, such as ImportError.
        if received:
            raise KeyboardInterrupt from None
        raise


@contextlib.contextmanager
def signals_held() -> Iterator[list[int]]:
    """For work that must not be cut short, such as stopping a motor.

    A signal is noted in the list that this gives, and sent on afterwards unless the list was cleared.
    """
    received: list[int] = []
    try:
        with _noting(received, interrupts=False):
            yield received
    finally:
        if received:
            signal.raise_signal(received[0])


def raise_if_signalled() -> None:
    """Marks a place at which held work may end. It also repeats an interrupt that a library swallowed."""
    if waiting := [received for received in _noted.values() if received]:
        for received in waiting:
            received.clear()
        raise KeyboardInterrupt


@contextlib.contextmanager
def ctrl_c_ignored() -> Iterator[None]:
    """Processes that start in it go on ignoring Ctrl-C, which a terminal sends to them too."""
    with _handled_by(signal.SIG_IGN, [signal.SIGINT]):
        yield
