# kernel: compiled with mypyc
"""Model-predictive control: the sampled LQR, corrected as little as keeps the rig within its limits."""

from typing import Final

from pendulum_common.parameters import Parameter, Values, three_digits
from pendulum_control.laws import lqr
from pendulum_control.laws.base import Law, LinearLaw, Setpoint
from pendulum_control.model import Model
from pendulum_control.optimal.closed_tick import closed_tick
from pendulum_control.optimal.corrections import Horizon, Programme
from pendulum_control.optimal.limits import limits_of
from pendulum_description.dynamics import State
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.rig import Rig

# The weights are those of this law.
SHARES_PARAMETERS_OF: Final = "lqr"


def parameters(rig: Rig) -> list[Parameter]:
    horizon = three_digits(min(max(12.0 / rig.natural_frequency, 1.5), 4.0))
    own = [
        Parameter("mpc.horizon_s", horizon, "How far ahead the limits are kept.", 0.2, 5, unit="s"),
        Parameter(
            "mpc.drive_margin", 0.25, "Share of the input and speed kept in reserve.", 0, 0.5, unit="×"
        ),
        Parameter(
            "mpc.iterations", 200, "The most that the solver may take in a tick.", 1, 1000, unit="steps"
        ),
    ]
    travel = Parameter("mpc.travel_margin", 0.04, "Share of the travel kept in reserve.", 0, 0.5, unit="×")
    return [*own, travel] if rig.actuator().travel else own


def gains(linear: LinearModel, values: Values) -> Matrix:
    return lqr.gains(linear, values | {"lqr.discrete": True})


class PredictiveLaw(Law):
    """It solves once for each plan, at the first tick that the plan can still change."""

    def __init__(self, feedback: LinearLaw, programme: Programme) -> None:
        super().__init__()
        self.feedback = feedback
        self.programme = programme
        self.holds_position = feedback.position != 0.0 or feedback.integral != 0.0
        self.corrections: list[float] = []
        self.plan_start = -1
        self.counts = {"mpc_constrained_ticks": 0, "mpc_infeasible_ticks": 0, "mpc_unfinished_ticks": 0}

    def begin_plan(self) -> None:
        self.plan_start, self.corrections = -1, []

    def command(self, state: State, setpoint: Setpoint) -> float:
        wanted = self.feedback.command(state, setpoint)
        if self.tick_in_plan < 0:
            return wanted
        if self.plan_start < 0 and not self.previewing:
            self.plan_start = self.tick_in_plan
            self._solve(state, setpoint, wanted - self.feedback.feedback(state, setpoint))
        index = self.tick_in_plan - self.plan_start
        return wanted + self.corrections[index] if 0 <= index < len(self.corrections) else wanted

    def _solve(self, state: State, setpoint: Setpoint, holding: float) -> None:
        target = setpoint[0] if self.holds_position else state[0]
        errors = [state[0] - target, state[1] - setpoint[1], state[2] - setpoint[2], state[3], setpoint[3]]
        self.corrections, verdict = self.programme.solve([*errors, target, setpoint[2], holding])
        if verdict != "free":
            self.counts[f"mpc_{verdict}_ticks"] += 1


def build(model: Model, gains: dict[str, float], values: Values) -> Law:
    feedback, actuator = LinearLaw(model, gains), model.actuator
    horizon = Horizon(
        max(2, round(values["mpc.horizon_s"] / model.period)),
        model.period,
        values["mpc.drive_margin"],
        values.get("mpc.travel_margin", 0.0),
        2.0 / model.natural_frequency,
        values["mpc.iterations"],
    )
    scale = actuator.max_speed if actuator.sets_velocity else actuator.max_effort
    return PredictiveLaw(
        feedback, Programme(closed_tick(model, feedback), limits_of(actuator), horizon, scale)
    )
