"""A rig's nonlinear equations as a system of python-control."""

import math
from typing import Any

from pendulum_common.extras import import_extra
from pendulum_description.linear import Matrix
from pendulum_description.rig import Rig


def _sign(speed: float) -> float:
    """Zero around rest, so that linearising does not meet the jump."""
    return 0.0 if abs(speed) < 1e-4 else math.copysign(1.0, speed)


def nonlinear_system(rig: Rig) -> Any:
    """A dead zone counts as compensated."""
    control = import_extra("control", "A model for python-control")
    pole, base, actuator, states = (
        rig.pole_equation(),
        rig.base_equation(),
        rig.actuator(),
        rig.linearise().states,
    )

    def slopes(_time: float, values: Matrix, inputs: Matrix, _parameters: object) -> list[float]:
        known, applied = dict(zip(states, map(float, values), strict=True)), float(inputs[0])
        sine, cosine = math.sin(known["pole_angle"]), math.cos(known["pole_angle"])
        velocity, rate, acceleration = known.get("base_velocity", 0.0), known["pole_rate"], applied
        if actuator.sets_velocity:
            # That state is rate + coupling cos(angle) velocity, whose slope has no acceleration in it.
            velocity, acceleration = applied, 0.0
            rate -= pole.coupling * cosine * velocity
        turning = pole.drift(sine, cosine, velocity, rate) - pole.coulomb * _sign(rate)
        turning += actuator.torque_gain * applied
        if actuator.sets_velocity:
            turning -= pole.coupling * sine * rate * velocity
        if base and actuator.pushes:
            inertia, load = base.response(sine, cosine, velocity, rate, turning, False)
            acceleration = (actuator.force_gain * applied - load - base.coulomb * _sign(velocity)) / inertia
        found = {
            "base_position": velocity,
            "pole_angle": rate,
            "base_velocity": acceleration,
            "pole_rate": turning - pole.coupling * cosine * acceleration,
            "integral": known.get("base_position", 0.0),
        }
        return [found[state] for state in states]

    names = {"states": list(states), "outputs": list(states), "inputs": ["input"]}
    return control.nlsys(slopes, None, name=rig.name.replace(".", "_"), **names)
