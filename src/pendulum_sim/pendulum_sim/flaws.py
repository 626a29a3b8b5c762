"""The flaws that real rigs have, as parameters, and what `plant.realistic` makes of them."""

import math

from pendulum_common.parameters import Parameter, Values, three_digits
from pendulum_description.parts import EncoderSection
from pendulum_description.rig import Rig

_STATIC_PER_COULOMB = 1.3
_ROTOR_DAMPING_RATIO = 0.05
_BELT_N_PER_M = 5e4
_GEAR_PLAY_RAD = math.radians(0.3)  # at the output shaft
_TILT_DEG = 0.3
_AS5600 = {"eccentricity_deg": 1.0, "lag_ms": 0.3, "wild_per_s": 0.4}
_WILD_DEG = 25.0


def _of_sensor(part: str, encoder: EncoderSection) -> list[Parameter]:
    rows = (
        ("eccentricity_deg", "Error of an off-centre magnet or disc.", -20, 20, "°"),
        ("eccentricity_phase_deg", "Where in the turn that error lies.", -360, 360, "°"),
        ("lag_ms", "Time constant of the sensor's filter.", 0, 100, "ms"),
        ("wild_per_s", "How often a single reading is wild.", 0, 1000, "1/s"),
    )
    return [
        *(
            Parameter(f"encoder.{part}_{key}", float(getattr(encoder, key)), meaning, low, high, unit=unit)
            for key, meaning, low, high, unit in rows
        ),
        Parameter(
            f"encoder.{part}_wild_deg", _WILD_DEG, "The most that a wild one is off.", 0, 180, unit="°"
        ),
    ]


def _of_base(rig: Rig) -> list[Parameter]:
    base, unit, force = rig.base, rig.base_unit, rig.force_unit
    if base is None:
        return []
    strongest = three_digits(max(rig.actuator().max_acceleration * rig.base_inertia, 2 * base.breakaway))
    play = three_digits(max(0.05 * min(rig.actuator().travel, 2.0), 2 * base.backlash))
    stiffest = three_digits(max(1e7 * rig.base_inertia, 2 * base.stiffness))
    rows = [
        ("base_friction_scale", 1.0, "Scales the base's Coulomb and static friction.", 0, 20, "×"),
        ("base_static_friction", base.static_friction, "Holds the base at rest.", 0, strongest, force),
        ("backlash", base.backlash, "The whole play between drive and base.", 0, play, unit),
        (
            "stiffness",
            base.stiffness,
            "Of the belt or gears; 0 is rigid.",
            0,
            stiffest,
            f"{force} per {unit}",
        ),
        ("tilt_deg", rig.tilt_deg, "The stand's lean toward the positive direction.", -15, 15, "°"),
    ]
    parameters = [
        Parameter(f"plant.{key}", float(default), meaning, low, high, unit=own_unit)
        for key, default, meaning, low, high, own_unit in rows
    ]
    if stepper := rig.stepper:
        ratio = stepper.damping_ratio or _ROTOR_DAMPING_RATIO
        parameters += [
            Parameter("plant.whole_steps", stepper.whole_steps, "Move in whole microsteps, on a spring."),
            Parameter("plant.rotor_damping_ratio", ratio, "Damping of the rotor's spring.", 0, 1),
        ]
    return parameters


def _sensors(rig: Rig) -> dict[str, EncoderSection]:
    return {"pole": rig.pole_encoder} | ({"base": rig.base_sensor} if rig.base_sensor else {})


def parameters(rig: Rig) -> list[Parameter]:
    static = float(rig.pole.static_friction)
    most = three_digits(max(rig.pole_equation().gravity * rig.hinge_inertia, 2 * static))
    return [
        Parameter(
            "plant.realistic", False, "Give each flaw that is still off a value typical of such parts."
        ),
        Parameter("plant.pole_static_friction", static, "Holds the pole at rest.", 0, most, unit="N·m"),
        *_of_base(rig),
        *(parameter for part, encoder in _sensors(rig).items() for parameter in _of_sensor(part, encoder)),
    ]


def typical(rig: Rig) -> Values:
    """For the parts that this rig has. docs/imperfect-rigs.md says where each value comes from."""
    values: Values = {"plant.pole_static_friction": _STATIC_PER_COULOMB * rig.pole.coulomb_friction}
    for part, encoder in _sensors(rig).items():
        if encoder.sensor == "as5600":
            values |= {f"encoder.{part}_{key}": value for key, value in _AS5600.items()}
    if rig.base is None:
        return values
    # No real bearing is so free that a base slides down so slight a slope.
    downhill = 0.0 if rig.stepper else rig.gravity * rig.base_moment * math.radians(_TILT_DEG)
    values["plant.base_static_friction"] = _STATIC_PER_COULOMB * max(rig.base.coulomb_friction, downhill)
    values["plant.tilt_deg"] = _TILT_DEG
    if rig.stepper:
        values["plant.whole_steps"] = True
    if getattr(rig.base, "belt_per_rev", None) and rig.drive.has_shaft:
        values["plant.stiffness"] = _BELT_N_PER_M
    if rig.drive.gearing > 1:
        values["plant.backlash"] = _GEAR_PLAY_RAD / rig.shaft_ratio
    return values


def in_effect(rig: Rig, values: Values) -> Values:
    """`values`, with the typical flaws filled in where `plant.realistic` asks for them."""
    if not values["plant.realistic"]:
        return values
    return values | {name: value for name, value in typical(rig).items() if not values[name]}
