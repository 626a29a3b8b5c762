# kernel: compiled with mypyc
"""A controller in another node. LQR stands in for it whenever its commands are missing."""

from typing import Final

from pendulum_common.parameters import Parameter, Values, three_digits
from pendulum_control.laws import lqr
from pendulum_control.laws.base import Law, LinearLaw, Setpoint
from pendulum_control.memory import Memory
from pendulum_control.model import Model
from pendulum_description.dynamics import State
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.rig import Rig

SHARES_PARAMETERS_OF: Final = "lqr"


def parameters(rig: Rig) -> list[Parameter]:
    patience = three_digits(min(max(0.8 / rig.natural_frequency, 0.01), 0.1))
    return [
        Parameter("external.timeout_s", patience, "A command counts for this long.", 0.005, 1, unit="s"),
        Parameter("external.swing_up", False, "The commands swing the pole up too."),
        Parameter(
            "external.wait_s", 0.0, "Wait this long for each command; only for lockstep.", 0, 5, unit="s"
        ),
    ]


def gains(linear: LinearModel, values: Values) -> Matrix:
    return lqr.gains(linear, values)


class AnsweredLaw(Law):
    """The answer to `foreseen` is in the memory by the next step, and is that plan's first new input.

    The rest of a plan, which plays only if the next is late, is the stand-in's.
    """

    def __init__(self, stand_in: LinearLaw, patience_ticks: int, swings: bool) -> None:
        super().__init__()
        self.once_a_tick = True
        self.looks_ahead = True
        self.stand_in = stand_in
        self.patience_ticks = patience_ticks
        self.swings = swings
        self.foreseen: State | None = None

    def _is_answered(self, memory: Memory) -> bool:
        return 0 <= memory.answer_age <= self.patience_ticks

    def step(self, memory: Memory, state: State, setpoint: Setpoint) -> float:
        self.is_exact = self.tick_in_plan <= 0 and self._is_answered(memory)
        if not self.is_exact:
            return self.stand_in.command(state, setpoint)
        if not self.predicting:
            self.counts["answered_ticks"] = self.counts.get("answered_ticks", 0) + 1
        # The stand-in would take over from here, not from where the base once was.
        if self.stand_in.position != 0.0:
            memory.target, memory.target_velocity = state[0], 0.0
        return memory.answer

    def begin_plan(self) -> None:
        self.foreseen = None

    def foresee(self, memory: Memory, state: State, setpoint: Setpoint) -> None:
        self.foreseen = state

    def swings_up(self, memory: Memory) -> bool:
        return self.swings and self.tick_in_plan <= 0 and self._is_answered(memory)

    def stand_in_name(self, memory: Memory) -> str:
        return "" if self._is_answered(memory) else "lqr"


def build(model: Model, gains: dict[str, float], values: Values) -> Law:
    ticks = max(1, round(values["external.timeout_s"] / model.period))
    return AnsweredLaw(LinearLaw(model, gains), ticks, values["external.swing_up"])
