"""The laws that can be chosen: the built-in ones, and the user's own files."""

import functools
import importlib
import os
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_control.own.law_file import SUFFIXES, LawFile

CLASSIC = ("lqr", "pole_placement", "smc", "pd")
# A user's file may take the name of one of the later laws, as it could before they came.
_RESERVED = (*CLASSIC, "manual")
BUILT_IN = (*_RESERVED, "mpc", "external")

# A variable and not a parameter, so that neither a bag nor the network can name code to run.
VARIABLE = "PENDULUM_LAWS"


def _load(path: Path) -> LawFile:
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise InputError(
            f"The law {path!s:.200} is not a Python module: there is no such file. Check the path."
        )
    if not path.stem.isidentifier() or os.pathsep in str(path):
        raise InputError(f"Rename the law {path} with letters, digits and _ only, and a letter first.")
    if path.stem in _RESERVED:
        raise InputError(f"{path} has the name of a built-in law. Rename it.")
    return _loaded(path, path.stat().st_mtime_ns)


@functools.cache
def _loaded(path: Path, _edited_at_ns: int) -> LawFile:
    return LawFile(path)


@functools.cache
def _laws(paths: str) -> dict[str, Any]:
    own = [Path(path).expanduser().absolute() for path in paths.split(os.pathsep) if path]
    built_in = {name: importlib.import_module(f"pendulum_control.laws.{name}") for name in BUILT_IN}
    return built_in | {path.stem: _load(path) for path in own}


def laws() -> dict[str, Any]:
    """By name: modules, and `LawFile`s, which have the same functions."""
    return _laws(os.environ.get(VARIABLE, ""))


def is_law_file(name: object) -> bool:
    return isinstance(name, str | Path) and (str(name).endswith(SUFFIXES) or os.sep in str(name))


def add_law_file(name: str | Path) -> str:
    """Makes it a choice here and in every process started from here, and returns the law's name."""
    path = Path(name).expanduser().absolute()
    law = _load(path)
    others = [Path(other) for other in os.environ.get(VARIABLE, "").split(os.pathsep) if other]
    kept = [str(other) for other in others if other.stem != path.stem and other.is_file()]
    os.environ[VARIABLE] = os.pathsep.join([*kept, str(path)])
    if laws()[path.stem] is not law:  # edited since, as in a notebook
        _laws.cache_clear()
    return path.stem
