"""Gains typed directly. They start as the rig's pole placement gains."""

import numpy as np

from pendulum_common.parameters import Parameter, Schema, Values
from pendulum_control.laws import pole_placement
from pendulum_control.laws.shared import gain_unit
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.rig import Rig


def parameters(rig: Rig) -> list[Parameter]:
    linear = rig.linearise()
    first = pole_placement.gains(linear, Schema(pole_placement.parameters(rig)).resolve({}))
    limits = 10 ** np.ceil(np.log10(np.maximum(np.abs(first), 1) * 10))
    return [
        Parameter(
            f"manual.k_{state}",
            float(f"{gain:.4g}"),
            "K in u = -K x.",
            -float(limit),
            float(limit),
            unit=gain_unit(rig, state),
        )
        for state, gain, limit in zip(linear.states, first, limits, strict=True)
    ]


def gains(linear: LinearModel, values: Values) -> Matrix:
    return np.array([values[f"manual.k_{state}"] for state in linear.states])
