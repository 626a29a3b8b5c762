"""From a recording of a rig that moves or balances to its identification and verdict."""

import itertools
from dataclasses import replace

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.fitting.regression import (
    COULOMB,
    EDGE,
    GAIN,
    GRAVITY,
    VISCOUS,
    Motion,
    Regression,
    regress,
)
from pendulum_identification.fitting.results import Curves, DriveDetails, Identification, Quality
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.options import Options
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.angle_units import stated_unit
from pendulum_identification.signals.drive_columns import Drive
from pendulum_identification.signals.traces import Trace

MAX_SAMPLES = 1_000_000
_FILTER_WIDTHS_S = (0.08, 0.16, 0.32, 0.64)
# The widest relative margins of a good estimate, and of one worth giving at all.
_GOOD_MARGIN, _USEFUL_MARGIN = 0.05, 0.1
_LEAST_R_SQUARED = 0.7
_USUAL_VISCOUS_PER_S = 0.3
# Shares of each coefficient that differences between samples may cost. Sticking hides Coulomb friction.
_SAMPLING_ERROR = np.array([0.003, 0.003, 0.01, 0.5, 0.0, 0.01])

Choice = tuple[Regression, Floats]


def identify_driven(file: str, trace: Trace, drive: Drive, options: Options) -> Identification:
    unit = stated_unit(trace.column, trace.span, options)
    if unit is None:
        raise InputError(
            f"The unit of {trace.column} is unknown. Give --angle-unit rad|deg or --counts-per-rev N."
        )
    time, angle = trace.time * trace.seconds, trace.values * unit.radians
    motion = _evenly(time, angle, drive)
    (fit, margins), with_viscous = _best_regression(motion)

    def estimate(place: int, lowest: float = -np.inf) -> Estimate:
        return Estimate.around(max(fit.coefficients[place], lowest), margins[place], lowest)

    def if_clear(place: int) -> Estimate | None:
        is_clear = margins[place] < _USEFUL_MARGIN * abs(fit.coefficients[place])
        return estimate(place) if is_clear and fit.held_out_r_squared > _LEAST_R_SQUARED else None

    gravity, gain = if_clear(GRAVITY), if_clear(GAIN)
    gravity = gravity if gravity and gravity.value > 0 else None
    quality, notes = _verdict(gravity, gain)
    has_friction = with_viscous and quality != "poor"
    dead_zone = estimate(EDGE, 0.0) if gain and drive.kind == "dc_motor" else None
    source = trace.source(file, unit.description, (float(time[0]), float(time[-1])))
    return Identification(
        natural_frequency_rad_s=gravity and gravity.root(),
        viscous_per_s=estimate(VISCOUS, 0.0) if has_friction else None,
        coulomb_rad_s2=estimate(COULOMB, 0.0) if has_friction else None,
        quality=quality,
        notes=(*notes, *trace.notes),
        source=replace(source, drive_column=drive.column.key, drive_unit=drive.unit),
        drive=DriveDetails(
            kind=drive.kind,
            gravity_per_s2=gravity,
            input_gain=gain,
            dead_zone=dead_zone,
            r_squared=fit.r_squared,
            held_out_r_squared=fit.held_out_r_squared,
        ),
        curves=Curves(
            recording_time=time,
            recording_angle=angle,
            time=time[0] + fit.places * motion.step,
            measured=fit.target,
            fitted=fit.fitted,
        ),
    )


def _evenly(time: Floats, angle: Floats, drive: Drive) -> Motion:
    steps = np.diff(time)
    step = float(steps[steps < 2.5 * np.median(steps)].mean())
    count = round((time[-1] - time[0]) / step) + 1
    if count > MAX_SAMPLES:
        raise InputError(
            f"A driven run may span {MAX_SAMPLES:,} samples. Choose a part with --window FROM:TO."
        )
    even = time[0] + step * np.arange(count)
    missing = steps[(time.searchsorted(even) - 1).clip(0, steps.size - 1)] > 2.5 * step
    return Motion(
        step, np.interp(even, time, angle), np.interp(even, time, drive.values), drive.kind, missing
    )


def _choices(motion: Motion, with_viscous: bool) -> list[Choice]:
    """A fit for each filter, with margins that include its disagreement with a neighbouring filter."""
    widths = [width for width in _FILTER_WIDTHS_S if width > 3 * motion.step]
    fits = [fit for width in widths if (fit := regress(motion, width, with_viscous))]
    choices = []
    for pair in itertools.pairwise(fits):
        for fit, other in (pair, pair[::-1]):
            sampling = _SAMPLING_ERROR[: fit.margins.size] * fit.coefficients
            choices.append(
                (fit, np.sqrt(fit.margins**2 + (fit.coefficients - other.coefficients) ** 2 + sampling**2))
            )
    return choices


def _vagueness(choice: Choice) -> float:
    fit, margins = choice
    return float(np.sum(margins[[GRAVITY, GAIN]] / (np.abs(fit.coefficients[[GRAVITY, GAIN]]) + 1e-300)))


def _best_regression(motion: Motion) -> tuple[Choice, bool]:
    """The fit with the narrowest margins, and whether it includes viscous friction."""
    motion, by_timing = _aligned(motion) if motion.kind == "dc_motor" else (motion, 0.0)
    choices = _choices(motion, with_viscous=True)
    if not choices:
        raise InputError(
            "The run is too short or too sparsely sampled. Record at least 3 s at 20 Hz or more."
        )
    fit, margins = full = min(choices, key=_vagueness)
    if motion.kind == "dc_motor" or margins[VISCOUS] < _USUAL_VISCOUS_PER_S:
        return (fit, np.hypot(margins, by_timing)), True
    # Under feedback the base's acceleration is nearly a sum of angle and rate, so that a free viscous term
    # can stand in for the gain. A free hinge has little of it: leave it out, and allow for it instead.
    allowance = max(fit.coefficients[VISCOUS] - margins[VISCOUS] / 2, _USUAL_VISCOUS_PER_S)
    plain = [
        (fit, np.hypot(margins, fit.by_viscous * allowance))
        for fit, margins in _choices(motion, with_viscous=False)
    ]
    best = min([full, *plain], key=_vagueness)
    return best, best is full


def _aligned(motion: Motion) -> tuple[Motion, Floats | float]:
    """A row's input may be the one about to act, or an earlier or later one.

    Returns the first unless another fits clearly better, and how far those that fit as well would differ.
    """
    shifted = [replace(motion, drive=np.roll(motion.drive, lag)) for lag in (0, -1, 1)]
    width_s = max(_FILTER_WIDTHS_S[1], 4 * motion.step)
    fits = [(option, fit) for option in shifted if (fit := regress(option, width_s))]
    if not fits:
        return motion, 0.0
    least = min(1 - fit.r_squared for _, fit in fits)
    near = [(option, fit) for option, fit in fits if 1 - fit.r_squared <= 1.5 * least]
    return near[0][0], np.abs([fit.coefficients - near[0][1].coefficients for _, fit in near]).max(axis=0)


def _verdict(gravity: Estimate | None, gain: Estimate | None) -> tuple[Quality, list[str]]:
    notes = []
    if gain and gain.value < 0:
        notes.append(
            "The input gain is negative: the angle counts the other way from this project's convention."
        )
    if gravity is None or gain is None:
        unknown = " or ".join(
            name for name, known in (("gravity", gravity), ("the input gain", gain)) if not known
        )
        refusal = (
            f"The motion is too small, or too closely tied to the input, to tell {unknown} within "
            f"{_USEFUL_MARGIN:.0%}. Record a swing-up, steps of the reference, or harder taps."
        )
        return "poor", [refusal, *notes]
    is_good = all(known.margin < _GOOD_MARGIN * abs(known.value) for known in (gravity, gain))
    return "good" if is_good else "fair", notes
