"""An identified pole, written into a copy of a rig file."""

from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_description.kinds.dc_motor import DcMotor
from pendulum_description.rig import Rig, write_rig_copy
from pendulum_identification.fitting.results import Identification
from pendulum_identification.fitting.uncertainty import Estimate

RATIOS_ONLY = (
    "A swing fixes only the ratios of gravity and friction to inertia. It cannot fix the mass or the "
    "distance to the centre of mass"
)


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


def rig_changes(
    result: Identification, rig: Rig, mass: float, centre_of_mass: float
) -> tuple[dict[str, Any], list[str]]:
    """The keys that give `rig` the identified pole, and what the user should know about them."""
    if result.natural_frequency_rad_s is None or result.quality == "poor":
        raise InputError("A poor fit is not written into a rig file. Make a better recording first.")
    frequency = result.natural_frequency_rad_s.value
    hinge_inertia = mass * rig.gravity * centre_of_mass / frequency**2
    rotor_inertia = rig.hinge_inertia - rig.pole.body.axis_inertia
    inertia = hinge_inertia - rotor_inertia - mass * centre_of_mass**2
    # A point mass has none, so an error of 2% in the measured distance must not be a refusal.
    if inertia < -0.02 * hinge_inertia:
        raise InputError(
            f"No pole with its centre of mass at {centre_of_mass:g} m swings at {frequency:.4g} rad/s: "
            f"it can be at most {rig.gravity / frequency**2:.4g} m from the hinge. "
            "Measure --centre-of-mass again, in metres."
        )
    notes = [f"{RATIOS_ONLY}: those are as you gave them."]
    if inertia < 0:
        centre_of_mass *= 1 + inertia / hinge_inertia
        hinge_inertia, inertia = hinge_inertia + inertia, 0.0
        notes = [f"{RATIOS_ONLY}; that was cut to {centre_of_mass:.4g} m, the most that this period allows."]
    changes = {"pole.mass": mass, "pole.centre_of_mass": centre_of_mass, "pole.inertia": inertia}
    if centre_of_mass > rig.pole.length:
        changes["pole.length"] = min(2 * centre_of_mass, 10.0)
    motor_damping = 0.0
    if isinstance(rig, DcMotor):
        motor, drive = rig.motor, result.drive
        torque_constant = motor.torque_constant
        if drive and drive.kind == "dc_motor" and drive.input_gain and drive.dead_zone:
            torque_constant = abs(drive.input_gain.value) * motor.resistance * hinge_inertia
            changes |= {"motor.torque_constant": torque_constant, "motor.dead_zone": drive.dead_zone.value}
            notes.append("The motor's values take the input for volts, and its resistance from the rig file.")
        motor_damping = torque_constant * motor.back_emf_constant / motor.resistance
    frictions: dict[str, Estimate | None] = {
        "pole.viscous_friction": result.viscous_per_s,
        "pole.coulomb_friction": result.coulomb_rad_s2,
        "pole.drag": (result.swing.drag_per_rad or Estimate(0.0, 0.0, 0.0)) if result.swing else None,
    }
    for key, estimate in frictions.items():
        if estimate and (result.swing or estimate.low > 0):
            changes[key] = estimate.value * hinge_inertia
        elif key != "pole.drag":
            notes.append(f"{key} stays as it was: this run cannot tell it from zero.")
    if motor_damping and "pole.viscous_friction" in changes:
        if changes["pole.viscous_friction"] < motor_damping:
            notes.append(
                "The pole lost less than the motor's back EMF takes, so the motor was taken as unplugged."
            )
        else:
            changes["pole.viscous_friction"] -= motor_damping
            notes.append(
                "The motor's back EMF is taken out of the viscous friction, as with the driver on at 0 V."
            )
    return {"pole.parts": None} | {key: _rounded(value) for key, value in changes.items()}, notes


def write_rig(
    result: Identification, rig: Rig, mass: float, centre_of_mass: float, path: str | Path
) -> list[str]:
    """Writes a new file, never over an old one, and returns notes on it."""
    changes, notes = rig_changes(result, rig, mass, centre_of_mass)
    write_rig_copy(rig, changes, path)
    return notes
