"""PD on the pole, inside a slow loop that holds the base."""

from pendulum_common.parameters import Parameter, Values
from pendulum_control.gains import by_effort, from_effort, place, second_order, with_outer_loop
from pendulum_control.laws.shared import fast_pair, outer_loop
from pendulum_description.linear import POLE_STATES, LinearModel, Matrix
from pendulum_description.rig import Rig


def parameters(rig: Rig) -> list[Parameter]:
    return fast_pair("pd", rig) + outer_loop("pd", rig)


def gains(linear: LinearModel, values: Values) -> Matrix:
    driven = by_effort(linear)
    pole = driven.only(POLE_STATES)
    inner = place(pole.a, pole.b, second_order(values["pd.omega"], values["pd.zeta"]))
    outer = values.get("pd.outer_omega", 0.0), values.get("pd.outer_zeta", 0.0)
    return from_effort(linear, with_outer_loop(driven, inner, *outer))
