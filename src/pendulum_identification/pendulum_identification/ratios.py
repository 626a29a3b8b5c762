"""The ratios that a recording can fix, by name. The names are also JSON keys."""

from collections.abc import Mapping
from typing import NamedTuple

from pendulum_description.display_units import DEGREES_PER_RAD
from pendulum_description.dynamics import Base, Pole
from pendulum_description.rig import Rig

Ratios = Mapping[str, float]

# The pole, per its inertia about the hinge. GAIN is B, or K where a motor turns the pole itself.
GRAVITY = "gravity_per_s2"
GAIN = "input_gain"
VISCOUS = "viscous_per_s"
COULOMB = "coulomb_rad_s2"
STATIC = "static_rad_s2"
DRAG = "drag_per_rad"
DEAD_ZONE = "dead_zone"
# A base that a force moves, per its inertia with the pole locked upright. On a cart:
#     x'' = BASE_GAIN (input beyond DEAD_ZONE) - BASE_VISCOUS x' - BASE_COULOMB sign(x')
#           - BASE_COUPLING (sin α)''
BASE_GAIN = "base_gain"
BASE_VISCOUS = "base_viscous_per_s"
BASE_COULOMB = "base_coulomb"
BASE_STATIC = "base_static"
BASE_COUPLING = "base_coupling"
# The pole's sensor. It errs by ECCENTRICITY (sin(θ + phase) - sin(phase)) at θ from hanging.
NOISE = "noise_rad"
LAG = "lag_s"
ECCENTRICITY = "eccentricity_rad"
ECCENTRICITY_PHASE = "eccentricity_phase_rad"

OF_POLE = (GRAVITY, GAIN, VISCOUS, COULOMB, DRAG)
OF_BASE = (BASE_GAIN, BASE_VISCOUS, BASE_COULOMB, BASE_STATIC, BASE_COUPLING, DEAD_ZONE)
OF_SENSOR = (NOISE, LAG, ECCENTRICITY, ECCENTRICITY_PHASE)


class Label(NamedTuple):
    """For people. The ratio times `factor` is in `unit`."""

    words: str
    unit: str
    factor: float = 1.0


def label_of(name: str, kind: str, input_unit: str = "unit") -> Label:
    base = "m" if kind == "cart" else "rad"
    gains = {"furuta": Label("input gain B", ""), "cart": Label("input gain B", "1/m")}
    return {
        GRAVITY: Label("gravity A", "1/s²"),
        GAIN: gains.get(kind, Label("input gain K", f"rad/s² per {input_unit}")),
        VISCOUS: Label("viscous friction", "1/s"),
        COULOMB: Label("Coulomb friction", "rad/s²"),
        DRAG: Label("quadratic drag", "1/rad"),
        DEAD_ZONE: Label("dead zone", input_unit),
        BASE_GAIN: Label("base's gain", f"{base}/s² per {input_unit}"),
        BASE_VISCOUS: Label("base's viscous", "1/s"),
        BASE_COULOMB: Label("base's Coulomb", f"{base}/s²"),
        BASE_STATIC: Label("base's static", f"{base}/s²"),
        BASE_COUPLING: Label("base's coupling", base),
        NOISE: Label("noise", "°", DEGREES_PER_RAD),
        LAG: Label("lag", "ms", 1000.0),
        ECCENTRICITY: Label("off-centre error", "°", DEGREES_PER_RAD),
        ECCENTRICITY_PHASE: Label("off-centre phase", "°", DEGREES_PER_RAD),
    }[name]


def ratios_of(rig: Rig) -> dict[str, float]:
    """What a perfect fit would find on this rig, but for its sensor."""
    pole, actuator, base = rig.pole_equation(), rig.actuator(), rig.base_equation()
    found = {
        GRAVITY: pole.gravity,
        GAIN: pole.coupling or actuator.torque_gain,
        VISCOUS: pole.viscous,
        COULOMB: pole.coulomb,
        STATIC: pole.stiction,
        DRAG: pole.drag,
    }
    if actuator.pushes or actuator.torque_gain:
        found[DEAD_ZONE] = actuator.dead_zone
    if base and actuator.pushes:
        found |= {
            BASE_GAIN: rig.force_per_input / rig.base_inertia,
            BASE_VISCOUS: base.viscous / base.inertia,
            BASE_COULOMB: base.coulomb / base.inertia,
            BASE_STATIC: base.stiction / base.inertia,
            BASE_COUPLING: base.coupling / base.inertia,
        }
    return found


def pole_with(ratios: Ratios, kind: str) -> Pole:
    coupling = 0.0 if kind == "dc_motor" else ratios.get(GAIN, 0.0)
    frictions = (ratios.get(name, 0.0) for name in (VISCOUS, COULOMB, DRAG))
    pole = Pole(ratios[GRAVITY], coupling, float(kind == "furuta"), *frictions)
    pole.stiction = max(pole.coulomb, ratios.get(STATIC, 0.0))
    return pole


def base_with(ratios: Ratios, pole: Pole) -> Base:
    inertia = pole.coupling / ratios[BASE_COUPLING]
    viscous, coulomb, static = (
        inertia * ratios.get(name, 0.0) for name in (BASE_VISCOUS, BASE_COULOMB, BASE_STATIC)
    )
    return Base(inertia, pole.coupling, pole.spin, viscous, coulomb, max(coulomb, static))
