"""One definition of a parameter, for nodes, the command line, files and the docs."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pendulum_common.errors import InputError, suggest

Value = bool | int | float | str
Values = dict[str, Any]

_TRUTH = {
    "true": True,
    "on": True,
    "yes": True,
    "1": True,
    "false": False,
    "off": False,
    "no": False,
    "0": False,
}
_EVERYDAY_UNITS = {"rad": ("°", math.pi / 180), "m": (" mm", 1e-3), "kg": (" g", 1e-3), "s": (" ms", 1e-3)}
_SLIDER_STEPS = 100
_RANGE_SLACK = 1e-9


def three_digits(value: float) -> float:
    """For defaults and limits that are derived from a rig, which rqt would print in full."""
    return float(f"{value:.3g}")


def to_number(name: str, value: object) -> float:
    """A finite number from a number or its text: YAML reads 5e-06 as text."""
    try:
        if isinstance(value, bool) or not isinstance(value, numbers.Real | str):
            raise ValueError
        number = float(value.replace("\N{MINUS SIGN}", "-") if isinstance(value, str) else value)
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be a number such as 0.5, without a unit, not {value!r:.60}.") from None
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value}.")
    return number


@dataclass(frozen=True)
class Parameter:
    """The type is the default's. It has an effect only `when` other parameters have the listed values."""

    name: str
    default: Value
    description: str
    low: float = 0
    high: float = 0
    choices: tuple[str, ...] = ()
    read_only: bool = False
    when: tuple[tuple[str, tuple[str, ...]], ...] = ()
    unit: str = ""

    @property
    def described(self) -> str:
        """The description with the unit and the choices, for which rqt has no place of their own."""
        unit = f" Unit: {self.unit}." if self.unit else ""
        return self.description + unit + (f" One of: {', '.join(self.choices)}." if self.choices else "")

    def with_unit(self, value: object) -> str:
        return (
            f"{value:g} {self.unit}".rstrip() if isinstance(value, float) else f"{value} {self.unit}".rstrip()
        )

    def why_unused(self, values: Mapping[str, Any]) -> str:
        """Empty if this parameter has an effect under `values`."""
        for name, allowed in reversed(self.when):
            if values[name] not in allowed:
                return f"{self.name} has no effect until {name} is {' or '.join(allowed)}."
        return ""

    def check(self, value: object) -> Value:
        """`value` in this parameter's type, or an InputError."""
        if isinstance(self.default, bool):
            if str(value).lower() not in _TRUTH:
                raise InputError(f"{self.name} must be true or false, not {value!r:.60}.")
            return _TRUTH[str(value).lower()]
        if isinstance(self.default, str):
            return self._check_text(value)
        number = to_number(self.name, value)
        slack = _RANGE_SLACK * max(abs(self.high), abs(self.low)) if isinstance(self.default, float) else 0
        if not self.low - min(slack, abs(self.low) / 2) <= number <= self.high + slack:
            span = f"from {self.low:g} to {self.with_unit(float(self.high))}"
            raise InputError(f"{self.name} must be {span}, not {number:g}.{self._likely_slip(number)}")
        number = min(max(number, self.low), self.high)
        if isinstance(self.default, float):
            return float(number)
        if number != int(number):
            raise InputError(f"{self.name} must be a whole number, not {number:g}.")
        return int(number)

    def from_slider(self, value: object) -> object:
        """rqt's slider counts 100 steps from zero, so its ends can lie half a step outside the range."""
        if isinstance(self.default, float) and isinstance(value, float):
            steps_per_unit = _SLIDER_STEPS / (self.high - self.low)
            for end in (self.low, self.high):
                near = (math.floor(end * steps_per_unit + 0.5 + sway) for sway in (-1e-6, 1e-6))
                is_end = any(math.isclose(value * steps_per_unit, step, abs_tol=1e-6) for step in near)
                if is_end and not self.low <= value <= self.high:
                    return float(end)
        return value

    def _likely_slip(self, number: float) -> str:
        """A sentence, if `number` would be in range in the everyday unit."""
        unit, slash, per = self.unit.partition("/")
        everyday, size = _EVERYDAY_UNITS.get(unit, ("", 0.0))
        if not (everyday and number and self.low <= number * size <= self.high):
            return ""
        return f" If you meant {number:g}{everyday}{slash}{per}, write {number * size:.3g}."

    def _check_text(self, value: object) -> str:
        if not isinstance(value, str | int | float) or isinstance(value, bool):
            raise InputError(f"{self.name} must be text, not {value!r:.60}. Put it in quotes.")
        text = str(value)
        if self.choices and text not in self.choices:
            raise InputError(f"{self.name} cannot be '{text:.60}'. {suggest(text, self.choices)}")
        return text


class Schema(dict[str, Parameter]):
    """Parameters by name."""

    def __init__(self, parameters: Iterable[Parameter] = ()) -> None:
        super().__init__((parameter.name, parameter) for parameter in parameters)

    def __reduce__(self) -> tuple[Any, ...]:
        return Schema, (list(self.values()),)

    def check(self, given: Mapping[str, object]) -> Values:
        """Only the `given` values, each checked and in its type."""
        for name in given:
            if name not in self:
                raise InputError(f"There is no parameter '{name:.60}'. {suggest(name, self)}")
        return {name: self[name].check(value) for name, value in given.items()}

    def check_change(self, given: Mapping[str, object]) -> Values:
        """As `check`, for a node that is already running."""
        checked = self.check(given)
        for name in checked:
            if self[name].read_only:
                raise InputError(f"{name} is fixed once a run has started. Set it at the start.")
        return checked

    def resolve(self, given: Mapping[str, object]) -> Values:
        """Every value: the `given` ones, and defaults for the rest."""
        return {name: parameter.default for name, parameter in self.items()} | self.check(given)

    def with_defaults(self, given: Mapping[str, object]) -> "Schema":
        return Schema(replace(self[name], default=value) for name, value in self.resolve(given).items())


EVERY_NODE = Schema(
    [
        Parameter("use_sim_time", False, "Stamp messages with the time on /clock."),
        Parameter("start_type_description_service", True, "Tell other nodes the definitions of messages."),
    ]
)
# `ros2 param dump` lists these with ours.
ROS_OWN_PARAMETERS = (*EVERY_NODE, "qos_overrides.")


def only_when(name: str, allowed: tuple[str, ...], parameters: Iterable[Parameter]) -> list[Parameter]:
    """Marks `parameters` as having an effect only while `name` is one of `allowed`."""
    return [replace(parameter, when=(*parameter.when, (name, allowed))) for parameter in parameters]
