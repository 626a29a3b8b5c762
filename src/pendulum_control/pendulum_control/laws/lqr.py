"""The linear-quadratic regulator, with weights given directly or by Bryson's rule."""

import math

import numpy as np

from pendulum_common.files import flatten
from pendulum_common.parameters import Parameter, Values, only_when, three_digits, to_number
from pendulum_control import gains as design
from pendulum_control.laws.shared import state_unit
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.rig import Rig

_RANGE_FACTOR = 200
# As angles of the pole (rad): that which the usual input would hold, and that which the usual offset would
# cause.
_PUSH = 0.25
_REACH = 0.3
_TRACKING = 4.0


def _pushed_limits(rig: Rig) -> dict[str, float]:
    """The input is sized by the motion that it causes, so that a strong motor does not get a quicker loop."""
    actuator, pole, omega = rig.actuator(), rig.pole_equation(), rig.natural_frequency
    linear = rig.linearise()
    row = linear.states.index("base_velocity")
    reach = min(actuator.travel / 2, _REACH / pole.coupling)
    push = _PUSH * math.hypot(omega, linear.a[row, row]) * omega / (pole.coupling * linear.b[row])
    return {"base_position": reach, "base_velocity": omega * reach, "pole_rate": 0.2 * omega, "input": push}


def _usual_limits(rig: Rig) -> dict[str, float]:
    """The largest value of each state, and of the input, that one would accept on a rig of this size."""
    actuator = rig.actuator()
    reach = min(actuator.travel, 1.5) / 2
    limits = {"pole_angle": 0.1, "pole_rate": 0.1 * rig.natural_frequency, "input": actuator.max_effort / 10}
    limits |= {"base_position": reach, "base_velocity": 2 * reach, "integral": reach / 2}
    if actuator.sets_velocity:
        limits |= {"pole_angle": 0.3, "pole_rate": rig.natural_frequency, "input": actuator.max_speed / 2}
    elif actuator.pushes:
        limits |= _pushed_limits(rig)
    elif not actuator.travel:
        # A strong motor must not get a rate gain that is too quick for its ticks.
        sampled = 0.5 * limits["pole_rate"] * rig.rate_hz / actuator.torque_gain
        limits["input"] = min(actuator.max_effort, sampled)
    return {name: float(f"{limit:.2g}") for name, limit in limits.items()}


def _weight_unit(rig: Rig, name: str) -> str:
    return f"per ({state_unit(rig, name)})²"


def parameters(rig: Rig) -> list[Parameter]:
    limits, states = _usual_limits(rig), rig.linearise().states
    usual = {name: float(f"{(limits['input'] / limits[name]) ** 2:.2g}") for name in states}
    tuned = flatten(rig.tuning)
    direct = [Parameter("lqr.r", 1.0, "Weight on the input.", 0.001, 100, unit=_weight_unit(rig, "input"))]
    for state in states:
        name, meaning = f"lqr.q_{state}", f"Weight on {state.replace('_', ' ')}."
        weight = max(0.0, to_number(name, tuned.get(name, usual[state])))
        # rqt's sliders are linear, so the range follows the rig's own weight.
        most = three_digits(_RANGE_FACTOR * max(weight, 1))
        direct.append(Parameter(name, weight, meaning, 0, most, unit=_weight_unit(rig, state)))
    if "base_velocity" in states:
        meaning, unit = "Weight on base velocity in velocity mode.", _weight_unit(rig, "base_velocity")
        weight, most = 6.0, 100.0
        if rig.actuator().pushes:
            r = to_number("lqr.r", tuned.get("lqr.r", 1.0))
            weight = three_digits(_TRACKING * abs(r) * usual["base_velocity"])
            most = three_digits(_RANGE_FACTOR * max(weight, 1))
        tracking = Parameter("lqr.q_tracked_velocity", weight, meaning, 0, most, unit=unit)
        direct += only_when("mode", ("velocity",), [tracking])
    bryson = [
        Parameter(f"bryson.max_{name}", limits[name], f"Largest acceptable {name.replace('_', ' ')}.",
                  three_digits(limits[name] / 20), three_digits(limits[name] * 20),
                  unit=state_unit(rig, name))
        for name in (*states, "input")
    ]  # fmt: skip
    return [
        Parameter(
            "lqr.weights", "direct", "Bryson's rule weights each by 1/max².", choices=("direct", "bryson")
        ),
        Parameter("lqr.discrete", False, "Design for the sampled rig, as MATLAB's dlqr does."),
        *only_when("lqr.weights", ("direct",), direct),
        *only_when("lqr.weights", ("bryson",), bryson),
    ]


def weights(linear: LinearModel, values: Values) -> tuple[Matrix, float]:
    """Q's diagonal, in the order of `linear.states`, and R."""
    if values["lqr.weights"] == "bryson":
        *on_states, on_input = (values[f"bryson.max_{name}"] ** -2 for name in (*linear.states, "input"))
        return np.array(on_states), on_input
    renamed = {"base_velocity": "tracked_velocity"} if values["mode"] == "velocity" else {}
    on_states = [values[f"lqr.q_{renamed.get(state, state)}"] for state in linear.states]
    return np.array(on_states), values["lqr.r"]


def gains(linear: LinearModel, values: Values) -> Matrix:
    if values.get("lqr.discrete"):
        tick = design.sampled(linear.a, linear.b, 1.0 / values["rate_hz"])
        return design.sampled_lqr(*tick, *weights(linear, values))[0]
    return design.lqr(linear.a, linear.b, *weights(linear, values))
