"""Parameters that several laws have."""

from pendulum_common.parameters import Parameter
from pendulum_description.rig import Rig


def brisk_frequency(rig: Rig) -> float:
    """rad/s. A base has little travel to spend, while a motor on the hinge must be stiff against loads."""
    actuator = rig.actuator()
    factor = 1.0 if actuator.sets_velocity else 1.5 if actuator.travel else 4.0
    return round(min(max(factor * rig.natural_frequency, 0.5), 100.0), 1)


def state_unit(rig: Rig, name: str) -> str:
    """Of a state of the linear model, or of the `input`."""
    base = rig.base_unit or "rad"
    units = {"base_position": base, "base_velocity": f"{base}/s", "integral": f"{base}·s"}
    return (units | {"pole_angle": "rad", "pole_rate": "rad/s", "input": rig.input_unit})[name]


def gain_unit(rig: Rig, state: str) -> str:
    return f"{rig.input_unit} per {state_unit(rig, state)}"


def frequency(name: str, default: float, description: str, low: float, high: float) -> Parameter:
    return Parameter(name, default, description, low, high, unit="rad/s")


def fast_pair(law: str, rig: Rig) -> list[Parameter]:
    return [
        frequency(f"{law}.omega", brisk_frequency(rig), "Natural frequency of the pole's pair.", 0.5, 100),
        Parameter(f"{law}.zeta", 0.9, "Damping ratio of the pole's pair.", 0.05, 3),
    ]


def slow_frequency(rig: Rig, share: float) -> float:
    """rad/s. Friction lets a motor's base wander where steps would not, so its loop is quicker."""
    return round(min((2 if rig.actuator().pushes else 1) * share * rig.natural_frequency, 5.0), 2)


def outer_loop(law: str, rig: Rig) -> list[Parameter]:
    """Without it the base drifts into its stop."""
    omega = slow_frequency(rig, 0.1)
    parameters = [
        frequency(f"{law}.outer_omega", omega, "Frequency of the loop that holds the base; 0 is off.", 0, 5),
        Parameter(f"{law}.outer_zeta", 0.8, "Damping ratio of that loop.", 0.05, 3),
    ]
    return parameters if rig.linearise().base_chain else []
