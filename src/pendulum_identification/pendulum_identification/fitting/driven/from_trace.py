"""From a file's columns for a rig that moves or balances to its identification."""

from dataclasses import dataclass, replace

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification import ratios
from pendulum_identification.fitting.driven.pole_fit import PoleFit, fit_pole
from pendulum_identification.fitting.driven.pole_terms import GAIN, GRAVITY
from pendulum_identification.fitting.driven.whole_fit import fit_whole
from pendulum_identification.fitting.results import DRIVE_ESTIMATES, Curves, DriveDetails, Identification
from pendulum_identification.options import Options
from pendulum_identification.signals.angle_units import AngleUnit, possible_units
from pendulum_identification.signals.drive_columns import Drive
from pendulum_identification.signals.motion import evenly
from pendulum_identification.signals.traces import Source, Trace

_GRAVITY_M_S2 = 9.81
# B g / A is how far the hinge moves for a unit of the base: an arm's length, and 1 on a cart.
_PLAUSIBLE_LEVER_M = {"furuta": (0.02, 0.8), "cart": (0.85, 1.15)}
# How much less of the motion one unit of angle must leave unexplained than another, to be taken.
_CLEARLY_BETTER = 1.3


@dataclass(frozen=True, eq=False)
class _Reading:
    """The fit under one choice of the units."""

    fit: PoleFit
    unit: AngleUnit
    drive: Drive

    @property
    def unexplained(self) -> float:
        return 1 - self.fit.regression.r_squared

    @property
    def is_told(self) -> bool:
        return {ratios.GRAVITY, ratios.GAIN} <= self.fit.estimates.keys()

    @property
    def has_likely_size(self) -> bool:
        if self.drive.base is None:
            return False
        found, (least, most) = self.fit.regression.coefficients, _PLAUSIBLE_LEVER_M[self.drive.kind]
        return bool(least * found[GRAVITY] < abs(found[GAIN]) * _GRAVITY_M_S2 < most * found[GRAVITY])


def _readings(trace: Trace, drives: list[Drive], options: Options) -> list[_Reading]:
    """The best first."""
    time, readings = trace.time * trace.seconds, []
    for unit in possible_units(trace.column, trace.values, trace.span, options):
        for drive in drives:
            angle = trace.values * unit.radians
            if fit := fit_pole(evenly(drive.kind, time, angle, drive.base, drive.input, drive.powered)):
                readings.append(_Reading(fit, unit, drive))
    if not readings:
        raise InputError(
            "The run is too short or too sparsely sampled. Record at least 3 s at 20 Hz or more."
        )
    return sorted(readings, key=lambda reading: reading.unexplained)


def _best_reading(trace: Trace, drives: list[Drive], options: Options) -> _Reading:
    """Units that nothing states are those under which the equation fits, and the rig has a likely size."""
    readings = _readings(trace, drives, options)
    likely = [reading for reading in readings if reading.has_likely_size]
    plausible = [reading for reading in likely if reading.is_told]
    best, *others = plausible or readings
    if not best.is_told:
        return next((reading for reading in likely if reading.unit == best.unit), best)
    if best.drive.is_guess:
        if not plausible:
            raise InputError(
                f"The unit of the base's position in {best.drive.base_column} is unknown. "
                "Give --base-unit rad|deg|m|cm|mm."
            )
        best = replace(
            best, drive=replace(best.drive, base_unit=f"{best.drive.base_unit} (inferred from B / A)")
        )
    rivals = [
        one
        for one in others
        if one.unit != best.unit and one.unexplained < _CLEARLY_BETTER * best.unexplained
    ]
    if not rivals:
        return best
    # Motions of under a degree are too rare to weigh against radians.
    if np.ptp(trace.values) < 2:
        return max(best, rivals[0], key=lambda reading: reading.unit.radians)
    raise InputError(
        f"The unit of {trace.column} is unknown, and this motion fits radians and degrees alike. "
        "Give --angle-unit rad|deg."
    )


def _source(file: str, trace: Trace, unit: AngleUnit, drive: Drive) -> Source:
    first, last = (trace.time[[0, -1]] * trace.seconds).tolist()
    source = trace.source(file, unit.description, (first, last))
    if drive.base_column is None:
        assert drive.input_column is not None
        return replace(source, drive_column=drive.input_column.key, drive_unit=drive.input_unit)
    source = replace(source, drive_column=drive.base_column.key, drive_unit=drive.base_unit)
    if drive.input_column is None:
        return source
    return replace(source, input_column=drive.input_column.key, input_unit=drive.input_unit)


def identify_driven(file: str, trace: Trace, drives: list[Drive], options: Options) -> Identification:
    best = _best_reading(trace, drives, options)
    pole, unit, drive = best.fit, best.unit, best.drive
    whole = fit_whole(pole, is_pushed=drive.input is not None)
    found, regression, motion = whole.estimates, pole.regression, pole.motion
    gravity, is_poor = found.get(ratios.GRAVITY), whole.quality == "poor"
    return Identification(
        natural_frequency_rad_s=gravity and gravity.root(),
        viscous_per_s=None if is_poor else found.get(ratios.VISCOUS),
        coulomb_rad_s2=None if is_poor else found.get(ratios.COULOMB),
        quality=whole.quality,
        notes=(*whole.notes, *drive.notes, *trace.notes),
        source=_source(file, trace, unit, drive),
        drive=DriveDetails(
            kind=drive.kind,
            r_squared=regression.r_squared,
            held_out_r_squared=regression.held_out_r_squared,
            base_error=whole.base.error if whole.base else None,
            **{name: found.get(name) for name in DRIVE_ESTIMATES},
        ),
        curves=Curves(
            recording_time=trace.time * trace.seconds,
            recording_angle=trace.values * unit.radians,
            time=motion.start + regression.places * motion.step,
            measured=regression.target,
            fitted=regression.fitted,
            motion=whole.motion,
            prediction=whole.prediction() if whole.base else None,
        ),
    )
