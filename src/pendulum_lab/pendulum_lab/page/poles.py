"""The closed loop that a tuning gives, as the page draws it."""

import math
from typing import Any

import numpy as np

from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_control.analysis import Complex, closed_loop
from pendulum_control.design import design_gains
from pendulum_control.laws.catalogue import VARIABLE, laws
from pendulum_description.rig import Rig


def _points(poles: Complex) -> list[list[float]]:
    return [[float(pole.real), float(pole.imag)] for pole in poles]


def pole_map(rig: Rig, design_rig: Rig, values: Values) -> dict[str, Any]:
    """The gains are designed for `design_rig` and act on `rig`. Only `problem` is given if there are none."""
    if values["controller"] not in laws():
        return {"problem": f"The page does not know this law. Start it with the controller's {VARIABLE}."}
    try:
        design = design_gains(design_rig, values)
        loop = closed_loop(design, design_rig, rig, values)
    except InputError as error:
        return {"problem": str(error)}
    if not design.is_the_laws:
        return {"problem": "This law gives no gains, so its eigenvalues are not known."}
    plant, gains = design.loop_on(rig, values["mode"])
    margin = loop.delay_margin()
    return {
        "poles": _points(loop.poles()),
        "open_poles": _points(np.sort_complex(np.linalg.eigvals(plant.a).astype(complex))),
        "gains": dict(zip(plant.states, gains.tolist(), strict=True)),
        "stability": "unstable" if design.instability and design_rig is rig else loop.stability,
        "delay_margin_s": margin if math.isfinite(margin) else None,
    }
