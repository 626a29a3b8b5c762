"""A law of your own: LQR whose input levels off smoothly instead of hitting the drive's limit.

./run simulate --controller examples/soft_lqr.py --tap 2:40
"""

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
    """These appear in rqt, on the live page and under --set."""
    return [
        Parameter("soft_lqr.ceiling", 10.0, f"The input never exceeds this ({rig.input_unit}).", 0.1, 100)
    ]


def gains(linear: LinearModel, values: Values) -> Matrix:
    """The law near upright, as u = -K x. `design` and the stability check use it."""
    return lqr.gains(linear, values)


def build(model: Model, gains: dict[str, float], values: Values) -> Callable[[State, Setpoint], float]:
    """The law itself. Plans call it for predicted states too, so it keeps no state outside a `memory`."""
    linear, ceiling = LinearLaw(model, gains), values["soft_lqr.ceiling"]
    return lambda state, setpoint: ceiling * math.tanh(linear.command(state, setpoint) / ceiling)
