"""A rig file that has the measured ratios, and says which of its values were only chosen to give them."""

import math
from collections.abc import Mapping
from typing import Any

from pendulum_description.rig import Rig, rig_copy
from pendulum_identification import ratios
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.output.rig_file import LEAST_OWN_SHARE, rig_values

_HEADING = """Written by `pendulum calibrate`. Motion shows only ratios, so a value marked "chosen"
is not what scales or a ruler would give, but all such values together have the measured ratios.
Values without a mark are those of the rough rig file."""
# As a share of the length of the simple pendulum that has the same period. A uniform rod's is this.
_CENTRE_OF_A_ROD = 0.75
_MEASURED = ("arm.length", "motor.dead_zone", "pole_encoder.")


def _chosen_pole(rig: Rig, found: Mapping[str, float]) -> tuple[float, float]:
    """A mass and the distance to its centre, with which the rest of the rig can exist."""
    simple, mass = rig.gravity / found[ratios.GRAVITY], rig.pole.body.mass
    if ratios.BASE_GAIN not in found:
        return mass, _CENTRE_OF_A_ROD * simple
    lever, coupling = (
        abs(found[ratios.GAIN]) * simple if rig.kind == "furuta" else 1.0,
        found[ratios.BASE_COUPLING],
    )
    centre = min(max(_CENTRE_OF_A_ROD * simple, coupling * lever / (1 - 2 * LEAST_OWN_SHARE)), simple)
    if rig.ideal_drive:
        # The force is known, so the base's inertia is too, and the coupling then gives the pole's moment.
        mass = coupling / abs(found[ratios.BASE_GAIN]) / (centre * lever)
    return max(mass, 1e-4), centre


def _of_sensor(estimates: Mapping[str, Estimate], noise: Estimate | None) -> dict[str, Any]:
    changes = {} if noise is None else {"noise_counts": round(noise.value, 2)}
    if phase := estimates.get(ratios.ECCENTRICITY_PHASE):
        changes["eccentricity_deg"] = round(math.degrees(estimates[ratios.ECCENTRICITY].value), 2)
        changes["eccentricity_phase_deg"] = round(math.degrees(phase.value), 1)
    if (lag := estimates.get(ratios.LAG)) and lag.low > 0:
        changes["lag_ms"] = round(1000 * lag.value, 2)
    return {f"pole_encoder.{key}": value for key, value in changes.items()}


def measured_rig(rough: Rig, estimates: Mapping[str, Estimate], noise: Estimate | None = None) -> Rig:
    """Its `tuning` section is left out, since that was for another model."""
    found = {name: estimate.value for name, estimate in estimates.items()}
    mass, centre = _chosen_pole(rough, found)
    if rough.base is None:
        # The rotor's share is not known either, so it is counted with the pole.
        rough = rig_copy(rough, {"motor.rotor_inertia": None} if rough.motor else {}, "", origin=rough.origin)
    changes = rig_values(rough, found, mass, centre).changes | _of_sensor(estimates, noise)
    changes |= {"pole.length": float(f"{2 * centre:.3g}"), "pole.static_friction": None, "tuning": None}
    marks = {key: "measured" if key.startswith(_MEASURED) else "chosen" for key in changes}
    marks |= {key: "measured, for the chosen inertia" for key in changes if key.endswith("_friction")}
    return rig_copy(rough, changes, _HEADING, marks, rough.origin)
