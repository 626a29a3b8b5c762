"""The errors that reach users as a message, never as a traceback."""

import difflib
from collections.abc import Iterable

_MOST_LISTED = 60


class InputError(ValueError):
    """Bad input. The message names the cause and the fix."""


class RunError(RuntimeError):
    """A run that ended without a result, through no fault of its input."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the known name nearest to `name`, or the choices if none is near."""
    names = sorted(known)
    by_lower_case = {other.lower(): other for other in names}
    nearest = [
        by_lower_case[near] for near in difflib.get_close_matches(name[:200].lower(), by_lower_case, n=1)
    ]
    nearest = nearest or [other for other in names if other.endswith(f".{name}")]
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    if len(names) > _MOST_LISTED:
        return "docs/parameters.md lists them."
    return f"Choose from: {', '.join(names)}."
