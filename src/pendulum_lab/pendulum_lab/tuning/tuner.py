"""Tunes laws, the filter and the swing-up, one parameter after another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pendulum_common.errors import InputError, suggest
from pendulum_common.output.terminal import table
from pendulum_common.parameters import Values, three_digits
from pendulum_description.rig import Rig, rig_copy
from pendulum_lab.running.lab_setup import Setup, prepare_for
from pendulum_lab.tuning.scoring import Balancing, Settings, balancing, swing_up_s

# By law, the parameters and the factor by which each is tried either way.
_KNOBS = {
    "lqr": {"lqr.r": 3.0, "lqr.q_base_position": 4.0, "lqr.q_integral": 4.0, "lqr.q_pole_angle": 4.0},
    "pole_placement": {"pole_placement.omega": 1.3, "pole_placement.slow_omega": 1.5},
    "smc": {"smc.lambda": 1.3, "smc.reaching_deg_s2": 1.5, "smc.outer_omega": 1.5},
    "pd": {"pd.omega": 1.3, "pd.outer_omega": 1.5},
}
_FILTER = {"kalman.rate_noise": 2.0}
_SWING_UP = {"swing_up.effort": 1.25, "swing_up.centring": 1.5}
_MOST_STEPS = 3
_WORTH_A_CHANGE = 1.04
TUNABLE = tuple(_KNOBS)
FAILED_CHECK = (
    "In the realistic simulation this rig does not always swing up and take a tap. "
    "`pendulum simulate --rig FILE --start hanging --duration 40 --set plant.realistic=true` names the cause."
)


@dataclass(frozen=True)
class Figures:
    balancing: Balancing
    swing_up_s: float

    def as_json(self) -> dict[str, Any]:
        return {**vars(self.balancing), "swing_up_s": self.swing_up_s}


@dataclass(frozen=True)
class Tuning:
    """`before` and `after` are by law."""

    changes: Values
    before: dict[str, Figures]
    after: dict[str, Figures]

    @property
    def passes(self) -> bool:
        """Whether the first law swings up and takes a tap in every corner."""
        return math.isfinite(next(iter(self.after.values())).swing_up_s)

    def as_json(self) -> dict[str, Any]:
        figures = {
            when: {law: one.as_json() for law, one in vars(self)[when].items()}
            for when in ("before", "after")
        }
        return {"changes": self.changes, **figures, "passes": self.passes}

    def rows(self) -> list[list[str]]:
        def shown(value: float, form: str) -> str:
            return format(value, form) if 0 < value < math.inf else "fails"

        rows = [["", "largest tap (°/s)", "pole at rest (° RMS)", "input at rest (%)", "swing-up (s)"]]
        for law in self.after:
            for when, figures in (("before", self.before[law]), ("after", self.after[law])):
                tap, angle, effort = vars(figures.balancing).values()
                rest = shown(math.degrees(angle), ".2f"), shown(100 * effort, ".1f")
                rows.append([f"{law}, {when}", shown(tap, ".0f"), *rest, shown(figures.swing_up_s, ".1f")])
        return rows

    def in_words(self) -> str:
        changes = [f"  {name} = {value:g}" for name, value in self.changes.items()] or [
            "  Nothing did better."
        ]
        return "\n".join([table(self.rows()), "", "Changed:", *changes])

    def applied_to(self, rig: Rig, heading: str) -> Rig:
        changes = {f"tuning.{name}": value for name, value in self.changes.items()}
        return rig_copy(rig, changes, heading, dict.fromkeys(changes, "tuned"), rig.origin)


def _climb(
    setup: Setup, changes: Values, knobs: dict[str, float], score: Callable[[Settings], float]
) -> Values:
    """Each knob is turned up, or else down, for as long as that clearly helps."""
    schema, best = setup.schema, score(changes)
    values = schema.resolve(setup.given | changes)
    for name, factor in knobs.items():
        if not values.get(name) or schema[name].why_unused(values):
            continue
        for turn in (factor, 1 / factor):
            start = values[name]
            for _ in range(_MOST_STEPS):
                value = min(max(three_digits(values[name] * turn), schema[name].low), schema[name].high)
                if (
                    value == values[name]
                    or (found := score(changes | {name: value})) <= _WORTH_A_CHANGE * best
                ):
                    break
                best, changes, values[name] = found, changes | {name: value}, value
            if values[name] != start:
                break
    return changes


def _balance_score(setup: Setup, plants: Sequence[Settings], tried: Settings) -> float:
    return balancing(setup, tried, plants).score


def _figures(setup: Setup, changes: Values, plants: Sequence[Settings]) -> Figures:
    return Figures(balancing(setup, changes, plants), swing_up_s(setup, changes, plants))


def tune(rig: Rig, laws: Sequence[str], plants: Sequence[Settings], tell: Callable[[str], None]) -> Tuning:
    """The filter and the swing-up are tuned under the first of `laws`. `mpc` takes LQR's weights."""
    for law in laws:
        if law not in (*TUNABLE, "mpc"):
            raise InputError(f"The law '{law:.60}' cannot be tuned. {suggest(law, (*TUNABLE, 'mpc'))}")
    setups = {
        law: prepare_for(rig, {"controller": law})
        for law in dict.fromkeys("lqr" if law == "mpc" else law for law in laws)
    }
    changes: Values = {}
    for number, (law, setup) in enumerate(setups.items()):
        tell(f"Tuning {law}.")
        knobs = _KNOBS[law] if number else _KNOBS[law] | _FILTER
        changes = _climb(setup, changes, knobs, partial(_balance_score, setup, plants))
    tell("Tuning the swing-up.")
    first = next(iter(setups.values()))
    changes = _climb(first, changes, _SWING_UP, lambda tried: 1 / (1 + swing_up_s(first, tried, plants)))
    before = {law: _figures(setup, {}, plants) for law, setup in setups.items()}
    tuning = Tuning(changes, before, {law: _figures(setup, changes, plants) for law, setup in setups.items()})
    untuned = Tuning({}, before, before)
    return untuned if untuned.passes and not tuning.passes else tuning
