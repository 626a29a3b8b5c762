"""A law with a memory: a cascaded PID with anti-windup.

    ./run simulate --rig cart --controller examples/pid.py --tap 2:40

The outer loop asks for the lean that brings the base home. The inner loop asks for the acceleration that
holds that lean. The gains are given as frequencies, so that the defaults suit any rig with a base.
"""

from collections.abc import Callable

from pendulum_control.laws.base import Setpoint
from pendulum_control.model import Model
from pendulum_description.dynamics import State, clamp
from pendulum_description.parameters import Parameter, Values
from pendulum_description.rig import Rig


def parameters(rig: Rig) -> list[Parameter]:
    omega = rig.natural_frequency
    return [
        Parameter("pid.inner", round(1.6 * omega, 1), "Frequency of the pole's loop.", 1, 100, unit="rad/s"),
        Parameter("pid.outer", round(0.2 * omega, 2), "Frequency of the base's loop.", 0, 10, unit="rad/s"),
        Parameter("pid.integral", 0.2, "Integral action, as a share of the outer frequency.", 0, 1),
        Parameter("pid.max_lean", 0.1, "The most lean that the outer loop asks for.", 0.01, 0.5, unit="rad"),
    ]


def build(model: Model, gains: dict[str, float], values: Values) -> Callable[..., float]:
    inner, outer, most = values["pid.inner"], values["pid.outer"], values["pid.max_lean"]
    gravity, coupling = model.pole.gravity, model.pole.coupling

    def pid(state: State, setpoint: Setpoint, memory: dict[str, float]) -> float:
        position, angle, velocity, rate = state
        error, integral = setpoint[0] - position, memory.get("integral", 0.0)
        acceleration = outer**2 * (error + values["pid.integral"] * outer * integral)
        acceleration += 1.6 * outer * (setpoint[2] - velocity)
        lean = setpoint[1] + acceleration * coupling / gravity
        # Anti-windup: while the lean is at its limit, the integral may only shrink.
        if abs(lean) < most or error * integral < 0:
            memory["integral"] = integral + error * model.period
        turning = inner**2 * (clamp(lean, most) - angle) - 1.8 * inner * rate
        return model.input_for((turning - gravity * angle) / model.effect(1.0), state)

    return pid
