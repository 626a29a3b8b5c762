"""Progress and tables for a terminal."""

import sys
from collections.abc import Iterable, Sequence

_LINES_IN_A_LOG = 10


def show_count(done: int, total: int) -> None:
    """On stderr: one line that updates itself, or a few lines where that is not a terminal."""
    if sys.stderr.isatty():
        print(f"\r{done}/{total} done", end="\n" if done == total else "", file=sys.stderr, flush=True)
    elif done * _LINES_IN_A_LOG // total > (done - 1) * _LINES_IN_A_LOG // total:
        print(f"{done}/{total} done", file=sys.stderr, flush=True)


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first column to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows
    )


def with_notes(text: str, notes: Iterable[str]) -> str:
    return "\n".join([text, *(f"Note: {note}" for note in notes)])


def print_notes(notes: Iterable[str]) -> None:
    """On stderr, so that they do not spoil JSON."""
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def with_warnings(text: str, warnings: Iterable[str]) -> str:
    return "\n".join([text, *(f"Warning: {warning}" for warning in warnings)])
