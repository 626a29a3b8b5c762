"""A user's file as a law. It gets the same three functions as a built-in one, whichever it has itself."""

import importlib.util
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter, Values
from pendulum_control.laws import lqr
from pendulum_control.laws.base import Law, LinearLaw
from pendulum_control.model import Model
from pendulum_control.own.blame import users_code
from pendulum_control.own.compensator import Compensator, state_space_of
from pendulum_control.own.function_law import FunctionLaw
from pendulum_control.own.policy import PolicyLaw, Scales
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.rig import Rig

SUFFIXES = (".py", ".onnx")
_FORMS = ("build", "gains", "compensator", "policy")
# An answer that is older than this comes from before a gap in the states.
_POLICY_PATIENCE_TICKS = 4


def _import(path: Path) -> ModuleType:
    name = f"pendulum_law_{path.stem}"
    if path.suffix == ".onnx":
        from pendulum_control.own.onnx_file import load_onnx

        module = ModuleType(name)
        vars(module)["policy"] = load_onnx(path)
        return module
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise InputError(f"{path} is not a Python module. Give a file that ends in .py or .onnx.")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    with users_code(path):
        spec.loader.exec_module(module)
    return module


def _takes(function: Callable[..., Any], count: int) -> bool:
    """Whether it needs so many arguments."""
    try:
        inspect.signature(function).bind(*[None] * (count - 1))
    except TypeError:
        return True
    except ValueError:  # compiled, with no signature
        return False
    return False


class LawFile:
    """Without `gains` of its own, a law cannot be analysed, and LQR's stand in where some are needed."""

    def __init__(self, path: Path) -> None:
        self.path, self._module = path, _import(path)
        self._own = {name: found for name in _FORMS if callable(found := getattr(self._module, name, None))}
        if not self._own:
            raise InputError(f"The law {path} has no function to run. Add one of: {', '.join(_FORMS)}.")
        self.has_gains = "gains" in self._own

    def parameters(self, rig: Rig) -> list[Parameter]:
        with users_code(self.path):
            found = list(self._module.parameters(rig)) if hasattr(self._module, "parameters") else []
        if not all(isinstance(parameter, Parameter) for parameter in found):
            raise InputError(f"`parameters` in {self.path} must return a list of Parameter.")
        if "policy" in self._own:
            found.append(Parameter(f"{self.path.stem}.swing_up", False, "The policy swings the pole up too."))
        return found

    def gains(self, linear: LinearModel, values: Values) -> Matrix:
        with users_code(self.path):
            found: Matrix = self._own.get("gains", lqr.gains)(linear, values)
        return found

    def _compensator(self, linear: LinearModel, values: Values) -> Compensator:
        design, plant = self._own["compensator"], state_space_of(linear)
        with users_code(self.path):
            system = design(plant, values) if _takes(design, 2) else design(plant)
        return Compensator.of(system, linear, 1 / values["rate_hz"])

    def flaw(self, linear: LinearModel, values: Values) -> str:
        if "compensator" not in self._own:
            return ""
        return self._compensator(linear, values).flaw(linear, 1 / values["rate_hz"])

    def build(self, model: Model, gains: dict[str, float], values: Values) -> Law:
        if "policy" in self._own:
            swings = values[f"{self.path.stem}.swing_up"]
            policy = PolicyLaw(LinearLaw(model, gains), _POLICY_PATIENCE_TICKS, swings)
            reference = values["reference"] if values["mode"] == "position" else 0.0
            policy.adopt(self._own["policy"], Scales(model, reference), self.path)
            return policy
        if "compensator" in self._own:
            linear = model.linear.only(tuple(gains))
            return FunctionLaw(self._compensator(linear, values).law(model), True, self.path)
        if "build" not in self._own:
            return LinearLaw(model, gains)
        with users_code(self.path):
            function = self._own["build"](model, gains, values)
        if isinstance(function, Law):
            return function
        if not callable(function):
            raise InputError(f"`build` in {self.path} must return a function of (state, setpoint).")
        law = FunctionLaw(function, _takes(function, 3), self.path)
        law.once_a_tick = bool(getattr(self._module, "ONCE_A_TICK", False))
        return law
