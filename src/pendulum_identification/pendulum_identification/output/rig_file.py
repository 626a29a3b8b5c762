"""Identified ratios, as the values of a rig file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig, write_rig_copy
from pendulum_identification import ratios
from pendulum_identification.fitting.results import Identification
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.ratios import Ratios

RATIOS_ONLY = (
    "A swing fixes only the ratios of gravity and friction to inertia. It cannot fix the mass or the "
    "distance to the centre of mass"
)
_POLE_FRICTIONS = {
    ratios.VISCOUS: "pole.viscous_friction",
    ratios.COULOMB: "pole.coulomb_friction",
    ratios.DRAG: "pole.drag",
}
# The arm or cart itself has at least this share of the inertia that the motor moves.
LEAST_OWN_SHARE = 0.02
# A coupling that is vaguer than this does not overrule the base's inertia in the file.
_VAGUE_COUPLING = 0.3


@dataclass
class RigValues:
    """`changes` are by dotted key, with None for a key that goes. `notes` are what the user should know."""

    changes: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def rig_values(rig: Rig, found: Ratios, mass: float, centre_of_mass: float) -> RigValues:
    """What gives `rig` the ratios `found`, with a pole of this mass. What is not among them stays."""
    values = RigValues()
    hinge_inertia, moment = _pole(values, rig, found[ratios.GRAVITY], mass, centre_of_mass)
    for name, key in _POLE_FRICTIONS.items():
        if name in found:
            values.changes[key] = found[name] * hinge_inertia
    if rig.base is None:
        _motor_on_pole(values, rig, found, hinge_inertia)
    else:
        lever = _lever(values, rig, found)
        if ratios.BASE_GAIN in found and rig.actuator().pushes:
            _pushed_base(values, rig, found, moment * lever, mass * lever**2)
    rounded = {key: value and float(f"{value:.6g}") for key, value in values.changes.items()}
    return RigValues(rounded, values.notes)


def _pole(values: RigValues, rig: Rig, gravity: float, mass: float, centre: float) -> tuple[float, float]:
    """Returns the inertia about the hinge, and the mass times its distance."""
    hinge_inertia = mass * rig.gravity * centre / gravity
    rotor_inertia = rig.hinge_inertia - rig.pole.body.axis_inertia
    inertia = hinge_inertia - rotor_inertia - mass * centre**2
    # A point mass has none, so an error of 2% in the measured distance must not be a refusal.
    if inertia < -0.02 * hinge_inertia:
        raise InputError(
            f"No pole with its centre of mass at {centre:g} m swings at {gravity**0.5:.4g} rad/s: "
            f"it can be at most {rig.gravity / gravity:.4g} m from the hinge. "
            "Measure --centre-of-mass again, in metres."
        )
    remark = ": those are as you gave them."
    if inertia < 0:
        centre *= 1 + inertia / hinge_inertia
        hinge_inertia, inertia = hinge_inertia + inertia, 0.0
        remark = f"; that was cut to {centre:.4g} m, the most that this period allows."
    values.notes.append(RATIOS_ONLY + remark)
    values.changes |= {
        "pole.parts": None,
        "pole.mass": mass,
        "pole.centre_of_mass": centre,
        "pole.inertia": inertia,
    }
    if centre > rig.pole.length:
        values.changes["pole.length"] = min(2 * centre, 10.0)
    return hinge_inertia, mass * centre


def _lever(values: RigValues, rig: Rig, found: Ratios) -> float:
    """How far the hinge moves for a unit of the base. On an arm, that is its length."""
    pole = rig.pole_equation()
    if pole.spin and ratios.GAIN in found:
        values.changes["arm.length"] = length = abs(found[ratios.GAIN]) * rig.gravity / found[ratios.GRAVITY]
        return length
    return pole.coupling * rig.gravity / pole.gravity


def _motor(values: RigValues, rig: Rig, found: Ratios, force_per_volt: float) -> float:
    """Returns the torque constant."""
    assert rig.motor is not None
    constant = rig.motor.torque_constant * force_per_volt / rig.force_per_input
    values.changes["motor.torque_constant"] = constant
    values.changes["motor.dead_zone"] = min(found.get(ratios.DEAD_ZONE, 0.0), 0.9 * rig.motor.max_voltage)
    values.notes.append("The motor's values take the input for volts, and its resistance from the rig file.")
    return constant


def _motor_on_pole(values: RigValues, rig: Rig, found: Ratios, hinge_inertia: float) -> None:
    damping = rig.forcing.damping
    if rig.motor and ratios.GAIN in found:
        damping *= (
            _motor(values, rig, found, abs(found[ratios.GAIN]) * hinge_inertia) / rig.motor.torque_constant
        )
    if not damping or "pole.viscous_friction" not in values.changes:
        return
    if values.changes["pole.viscous_friction"] >= damping:
        values.changes["pole.viscous_friction"] -= damping
        values.notes.append(
            "The motor's back EMF is taken out of the viscous friction, as with the driver on at 0 V."
        )
    elif rig.motor and ratios.GAIN in found:
        share = values.changes["pole.viscous_friction"] / damping
        values.changes |= {
            "pole.viscous_friction": 0.0,
            "motor.back_emf_constant": rig.motor.back_emf_constant * share,
        }
    else:
        values.notes.append(
            "The pole lost less than the motor's back EMF takes, so the motor was taken as unplugged."
        )


def _pushed_base(values: RigValues, rig: Rig, found: Ratios, reaction: float, carried: float) -> None:
    """`reaction` is the base's coupling times its inertia, and `carried` the pole's share of that inertia."""
    key, rotor, gain = rig.base_key, rig.forcing.inertia, abs(found[ratios.BASE_GAIN])
    if rig.motor is None:
        inertia = rig.force_per_input / gain
    else:
        inertia = (
            reaction / found[ratios.BASE_COUPLING] if ratios.BASE_COUPLING in found else rig.base_inertia
        )
    if carried > (1 - LEAST_OWN_SHARE) * inertia:
        raise InputError(
            f"The {key} moves as if it and the pole together had less inertia than a pole of this "
            "mass alone. "
            "Check --centre-of-mass (m), and for an ideal_drive that the input is in N or N·m."
        )
    if rig.motor and carried + rotor > (1 - LEAST_OWN_SHARE) * inertia:
        values.changes["motor.rotor_inertia"] = rotor = 0.0
        values.notes.append(
            f"The {key} is lighter than the rotor in the rig file, so its value includes the rotor."
        )
    own = inertia - carried - rotor
    values.changes |= (
        {"arm.parts": None, "arm.inertia": own} if rig.pole_equation().spin else {"cart.mass": own}
    )
    viscous = found[ratios.BASE_VISCOUS] * inertia
    if rig.motor:
        # In SI units the motor's two constants are one number, but friction cannot be below zero.
        constant = _motor(values, rig, found, gain * inertia)
        damping = (gain * inertia) ** 2 * rig.motor.resistance
        values.changes["motor.back_emf_constant"] = constant * min(viscous / damping, 1.0)
        viscous = max(viscous - damping, 0.0)
    values.changes |= {
        f"{key}.viscous_friction": viscous,
        f"{key}.coulomb_friction": found[ratios.BASE_COULOMB] * inertia,
        f"{key}.static_friction": found[ratios.BASE_STATIC] * inertia
        if ratios.BASE_STATIC in found
        else None,
    }


def _worth_writing(result: Identification, rig: Rig) -> tuple[dict[str, float], list[str]]:
    """A driven run leaves what it cannot tell from zero, or from the file's value."""
    estimates: Mapping[str, Estimate] = result.estimates
    found = {name: estimate.value for name, estimate in estimates.items()}
    notes: list[str] = []
    if result.drive is None:
        return {ratios.DRAG: 0.0} | found, notes
    if result.drive.kind != rig.kind:
        kinds = f"the recording is of a {result.drive.kind}, and the rig is a {rig.kind}"
        of_pole = {name: found[name] for name in (ratios.GRAVITY, *_POLE_FRICTIONS) if name in found}
        return of_pole, [f"Only the pole was written: {kinds}."]
    for name in (ratios.VISCOUS, ratios.COULOMB):
        if name not in estimates or estimates[name].low <= 0:
            found.pop(name, None)
            notes.append(f"{_POLE_FRICTIONS[name]} stays as it was: this run cannot tell it from zero.")
    if (coupling := estimates.get(ratios.BASE_COUPLING)) is None:
        return found, notes
    in_file = ratios.ratios_of(rig).get(ratios.BASE_COUPLING)
    if in_file is None:
        notes.append("The base was not written, since this rig file has a stepper. Give one with a motor.")
    elif coupling.margin > _VAGUE_COUPLING * coupling.value and coupling.low <= in_file <= coupling.high:
        del found[ratios.BASE_COUPLING]
        notes.append(f"The {rig.base_key}'s inertia is the rig file's: the pole moved it too little to tell.")
    return found, notes


def write_rig(
    result: Identification, rig: Rig, mass: float, centre_of_mass: float, path: str | Path
) -> list[str]:
    """Writes a new file, never over an old one, and returns notes on it."""
    if result.natural_frequency_rad_s is None or result.quality == "poor":
        raise InputError("A poor fit is not written into a rig file. Make a better recording first.")
    found, notes = _worth_writing(result, rig)
    values = rig_values(rig, found, mass, centre_of_mass)
    if length := values.changes.get("arm.length"):
        notes.append(f"arm.length is the {length:.3g} m that B g / A gives.")
    write_rig_copy(rig, values.changes, path)
    return [*values.notes, *notes]
