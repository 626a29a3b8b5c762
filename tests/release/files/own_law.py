"""A user's law: LQR with a ceiling on the input, and stiffer the further the pole leans."""

import math
from collections.abc import Callable

from pendulum_control.laws import lqr
from pendulum_control.laws.base import LinearLaw, Setpoint
from pendulum_control.model import Model
from pendulum_description.dynamics import State
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.parameters import Parameter, Values
from pendulum_description.rig import Rig


def parameters(rig: Rig) -> list[Parameter]:
    return [
        Parameter("own_law.ceiling", 10.0, f"The largest input ({rig.input_unit}).", 0.1, 100),
        Parameter(name="own_law.scale", default=1.1, description="Scales K.", low=0.5, high=2),
    ]


def gains(linear: LinearModel, values: Values) -> Matrix:
    count = len(linear.states)
    assert (linear.a.shape, linear.b.shape) == ((count, count), (count,))
    return values["own_law.scale"] * lqr.gains(linear, values)


def build(model: Model, gains: dict[str, float], values: Values) -> Callable[[State, Setpoint], float]:
    linear, ceiling = LinearLaw(model, gains), values["own_law.ceiling"]

    def law(state: State, setpoint: Setpoint) -> float:
        _position, angle, _velocity, _rate = state
        _position, wanted_angle, _velocity, _integral = setpoint
        stiffening = -gains["pole_angle"] * (angle - wanted_angle) ** 3
        return ceiling * math.tanh((linear.command(state, setpoint) + stiffening) / ceiling)

    return law
