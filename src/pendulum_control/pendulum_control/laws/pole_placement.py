"""Pole placement: a fast pair for the pole and a slow pair for the base."""

import numpy as np

from pendulum_common.parameters import Parameter, Values
from pendulum_control.gains import place, second_order
from pendulum_control.laws.shared import fast_pair, frequency, slow_frequency
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.rig import Rig


def parameters(rig: Rig) -> list[Parameter]:
    omega = slow_frequency(rig, 0.15) if rig.actuator().pushes else 1.0
    slow = [
        frequency("pole_placement.slow_omega", omega, "Natural frequency of the base's pair.", 0.05, 10),
        Parameter("pole_placement.slow_zeta", 1.0, "Damping ratio of the base's pair.", 0.05, 3),
    ]
    return fast_pair("pole_placement", rig) + (slow if rig.linearise().base_chain else [])


def gains(linear: LinearModel, values: Values) -> Matrix:
    polynomial = second_order(values["pole_placement.omega"], values["pole_placement.zeta"])
    if linear.base_chain:
        slow = second_order(values["pole_placement.slow_omega"], values["pole_placement.slow_zeta"])
        # With one base state left, its pole keeps the sum of the pair.
        polynomial = np.convolve(polynomial, slow[: len(linear.base_chain) + 1])
    return place(linear.a, linear.b, polynomial)
