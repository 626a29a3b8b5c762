"""The angle's unit. Where nothing states it, the pendulum does: its period grows with the true amplitude."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ellipk

from pendulum_common.errors import InputError
from pendulum_identification.options import Options
from pendulum_identification.reading.labels import RADIANS_PER, unit_of
from pendulum_identification.reading.table import Column, Floats
from pendulum_identification.signals.cleaning import is_whole
from pendulum_identification.signals.swings import Swing

_DEGREE = RADIANS_PER["deg"]
_WIDEST_RAD = 3.1


@dataclass(frozen=True)
class AngleUnit:
    """`is_estimate` asks the fit to refine `radians`, which then comes from the swing alone."""

    radians: float
    description: str
    is_estimate: bool = False


def period_stretch(amplitude_rad: Floats) -> Floats:
    """The period at this amplitude over that of small swings."""
    return np.asarray(2 / math.pi * ellipk(np.sin(np.minimum(amplitude_rad, _WIDEST_RAD) / 2) ** 2))


def _named(unit: str, reason: str) -> AngleUnit:
    return AngleUnit(RADIANS_PER[unit], f"{unit} ({reason})")


def _counts(per_rev: float, reason: str) -> AngleUnit:
    return AngleUnit(math.tau / per_rev, f"counts, {per_rev:g} per turn ({reason})")


def stated_unit(column: Column, span: float | None, options: Options) -> AngleUnit | None:
    """From the flags, the file, or the `span` at which the values wrap around."""
    if options.counts_per_rev:
        return _counts(options.counts_per_rev, "given")
    unit = options.angle_unit or unit_of(column)
    if unit in RADIANS_PER:
        return _named(unit, "--angle-unit" if options.angle_unit else "from the file")
    if unit != "counts" and span in (math.tau, math.pi, 360.0, 180.0):
        return _named("rad" if span < 7 else "deg", f"inferred: it wraps at {span:.4g}")
    # A register of 16 bits or more overflows whatever the encoder.
    if span and 16 <= span < 2**16 and is_whole(column.values[np.isfinite(column.values)]):
        return _counts(round(span), "inferred: it wraps there")
    return None


def possible_units(column: Column, values: Floats, span: float | None, options: Options) -> list[AngleUnit]:
    """For a driven pole, whose fit then chooses among them."""
    if stated := stated_unit(column, span, options):
        return [stated]
    if is_whole(values) or (options.angle_unit or unit_of(column)) == "counts":
        degrees = "" if options.angle_unit else ", or --angle-unit deg"
        raise InputError(f"The unit of {column} is unknown. Give --counts-per-rev N{degrees}.")
    return [_named(unit, "inferred: it fits the motion") for unit in ("rad", "deg")]


def _misfit(swing: Swing, radians: float) -> float:
    """How unevenly the half periods come out, once corrected to zero amplitude with this scale."""
    corrected = np.log(np.diff(swing.middles) / period_stretch(swing.amplitudes * radians))
    return float(
        np.average(
            (corrected - np.average(corrected, weights=swing.amplitudes**2)) ** 2, weights=swing.amplitudes**2
        )
    )


def _scales_that_fit(swing: Swing) -> tuple[float, float, float]:
    """The best scale in radians per unit, and the least and greatest that fit nearly as well."""
    scales = np.geomspace(0.02, _WIDEST_RAD, 400) / swing.amplitudes.max()
    misfits = np.array([_misfit(swing, scale) for scale in scales])
    spare = max(swing.amplitudes.size - 2, 0)
    near = scales[misfits <= misfits.min() * (1 + 12 / spare) + 1e-9] if spare else scales
    return float(scales[misfits.argmin()]), float(near[0]), float(near[-1])


def inferred_unit(column: Column, values: Floats, swing: Swing, options: Options) -> AngleUnit:
    widest = float(swing.travels.max()) / 2
    best, least, greatest = _scales_that_fit(swing)
    is_sharp = greatest < 1.25 * least and best * widest > 0.3
    is_counts = (options.angle_unit or unit_of(column)) == "counts"
    if is_counts or is_whole(values):
        if is_sharp and not is_counts and abs(best / _DEGREE - 1) < 0.05:
            return _named("deg", "inferred from how the period grows with amplitude")
        if is_sharp:
            return AngleUnit(best, "counts", is_estimate=True)
        degrees = "" if is_counts or widest > 180 else ", or --angle-unit deg"
        raise InputError(
            f"{column} holds whole numbers, and this swing cannot tell how many make a turn. "
            f"Give --counts-per-rev N{degrees}."
        )
    if widest < math.pi:
        # Swings of under a degree are too rare to weigh against radians.
        in_degrees = widest > 1 and _misfit(swing, _DEGREE) < _misfit(swing, 1.0) / 3
        unit = "deg" if in_degrees else "rad"
    else:
        unit = "deg"
    scale = RADIANS_PER[unit]
    stretch = period_stretch(np.median(swing.amplitudes) * np.array([scale, best]))
    is_contradicted = (
        _misfit(swing, scale) > 4 * _misfit(swing, best) and abs(stretch[0] / stretch[1] - 1) > 0.015
    )
    if widest * scale > math.pi or (
        is_contradicted and swing.amplitudes.size > 6 and not 0.7 < best / scale < 1.4
    ):
        hint = f" (the swing suggests about {math.tau / best:.3g})" if is_sharp else ""
        raise InputError(
            f"{column} swings by ±{widest:.3g}, with periods that fit neither radians nor degrees. "
            f"Give --angle-unit rad|deg, or the units in one turn with --counts-per-rev N{hint}."
        )
    return _named(unit, f"inferred: it swings by ±{widest:.3g}")
