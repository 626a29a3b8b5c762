"""The errors that reach users as a message, never as a traceback."""

import difflib
import errno
import os
from collections.abc import Iterable

_MOST_LISTED = 60
_FIXES = {
    errno.ENOENT: "Check the path.",
    errno.ENOTDIR: "Check the path.",
    errno.EISDIR: "Name a file.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
    errno.EACCES: "Check its permissions, and its folder's.",
    errno.EROFS: "Choose a folder that can be written.",
    errno.ENOSPC: "Make room on the disk.",
    errno.EDQUOT: "Make room on the disk.",
    errno.EMFILE: "Raise the limit with ulimit -n.",
    errno.ENOMEM: "Close other programs.",
}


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


def in_words(error: Exception) -> str:
    """For a last catch: our own message, or what the system refused and what helps."""
    if not isinstance(error, OSError):
        return str(error)
    subject = f"Cannot use {error.filename}" if error.filename else "The system refused"
    return f"{subject}: {refusal_in_words(error)}"


def refusal_in_words(error: OSError) -> str:
    """A clause and a sentence, such as: is a directory. Name a file."""
    cause = os.strerror(error.errno).lower() if error.errno else "it failed"
    return f"{cause}. {_FIXES.get(error.errno or 0, 'Check the path and the disk.')}"
