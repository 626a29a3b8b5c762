"""The laws that can be chosen: the built-in ones, and the files that PENDULUM_LAWS names."""

import functools
import importlib
import importlib.util
import os
from pathlib import Path
from types import ModuleType

from pendulum_common.errors import InputError

BUILT_IN = ("lqr", "pole_placement", "smc", "pd", "manual")
# A variable and not a parameter, so that neither a bag nor the network can name code to run.
VARIABLE = "PENDULUM_LAWS"


def _load(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"pendulum_law_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None or not path.stem.isidentifier():
        raise InputError(f"{VARIABLE} names {path}, which is not a Python module. Check the path.")
    if path.stem in BUILT_IN:
        raise InputError(f"{path} has the name of a built-in law. Rename it.")
    module = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise InputError(
            f"The law {path} does not load: {error!r}. Run it with python to see where."
        ) from error
    for function in ("parameters", "gains"):
        if not callable(getattr(module, function, None)):
            raise InputError(f"The law {path} has no function '{function}'. Add it.")
    return module


@functools.cache
def _laws(paths: str) -> dict[str, ModuleType]:
    own = [Path(path).expanduser() for path in paths.split(os.pathsep) if path]
    built_in = {name: importlib.import_module(f"pendulum_control.laws.{name}") for name in BUILT_IN}
    return built_in | {path.stem: _load(path) for path in own}


def laws() -> dict[str, ModuleType]:
    return _laws(os.environ.get(VARIABLE, ""))
