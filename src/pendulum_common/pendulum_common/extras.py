"""Libraries that only some users need, and that are therefore not installed with the rest."""

import importlib
import shlex
import sys
from types import ModuleType

from pendulum_common.errors import InputError


class MissingExtraError(InputError, ImportError):
    """Bad input to a command, and a failed import to a program."""


def import_extra(module: str, purpose: str, package: str = "") -> ModuleType:
    """`module`, or an error with the line that installs it. `package` is its name for pip."""
    top = module.partition(".")[0]
    try:
        # A mere folder of that name, such as a course's control/, imports as an empty package.
        if importlib.import_module(top).__file__ is not None:
            return importlib.import_module(module)
        state = "is not installed"
    except ImportError as error:
        state = "is not installed" if error.name == top else "is installed, but does not load"
    upgrade = "" if state == "is not installed" else "--upgrade "
    line = f"{shlex.quote(sys.executable)} -m pip install {upgrade}{package or top}"
    raise MissingExtraError(f"{purpose} needs {package or top}, which {state}. Install it with: {line}")
