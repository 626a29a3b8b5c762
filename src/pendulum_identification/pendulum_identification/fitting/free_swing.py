"""From a trace with a free swing to its identification and verdict."""

import math

import numpy as np

from pendulum_common.errors import InputError
from pendulum_description.dynamics import wrap
from pendulum_identification.fitting.results import Curves, Identification, Quality, SwingDetails
from pendulum_identification.fitting.stretches import COULOMB, DRAG, GRAVITY, HANGING, SCALE, VISCOUS
from pendulum_identification.fitting.swing_checks import (
    error_share,
    forecast,
    period_and_half_life,
    viscous_only,
)
from pendulum_identification.fitting.swing_fit import SwingFit, fit_swing
from pendulum_identification.options import Options
from pendulum_identification.reading.labels import Role, role_of
from pendulum_identification.signals.angle_units import inferred_unit, stated_unit
from pendulum_identification.signals.clocks import PLAUSIBLE_PERIOD_S
from pendulum_identification.signals.traces import Trace

MAX_CYCLES = 5000
# The most that each verdict allows: the fit's error, the forecast's error, the frequency's relative margin.
_GOOD = (0.04, 0.12, 0.005)
_FAIR = (0.12, 0.35, 0.02)
_MEASURES = (
    "The fit misses the swing by",
    "The forecast misses the swing by",
    "The frequency is uncertain by",
)


def identify_swing(file: str, trace: Trace, options: Options) -> Identification:
    raw = trace.swings[0]
    unit = stated_unit(trace.column, trace.span, options) or inferred_unit(
        trace.column, trace.values, raw, options
    )
    swing = raw.scaled(trace.seconds, unit.radians)
    widest = float(swing.travels.max()) / 2
    if widest > 1.02 * math.pi:
        raise InputError(
            f"Read as {unit.description}, {trace.column} swings by ±{math.degrees(widest):.0f}°, "
            "which no pendulum can. Correct --angle-unit or --counts-per-rev."
        )
    if swing.middles.size > 2 * MAX_CYCLES:
        raise InputError(f"The swing has over {MAX_CYCLES} cycles. Choose a part with --window FROM:TO.")
    time, angle = trace.time * trace.seconds, trace.values * unit.radians
    fit = fit_swing(time, angle, swing, unit.is_estimate)
    stretches, estimates = fit.stretches, fit.estimates
    scale, description = float(stretches.parameters[SCALE]), unit.description
    if unit.is_estimate:
        per_rev, spread = math.tau * scale / unit.radians, estimates[SCALE].margin / scale
        description = f"counts, {per_rev:.0f} ± {spread:.1%} per turn (estimated; --counts-per-rev sets it)"

    hanging = float(stretches.parameters[HANGING])
    start, end = stretches.edges[[0, -1]].tolist()
    measured, fitted = stretches.points.angle[stretches.inside], stretches.simulate()[0]
    forecast_time, forecast_angle, forecast_error = forecast(fit)
    plain, plain_rms = viscous_only(fit)
    period, half_life = period_and_half_life(swing, start, end)
    travels = swing.travels[(swing.middles >= start) & (swing.middles <= end)] / scale
    details = SwingDetails(
        drag_per_rad=estimates.get(DRAG),
        hanging_angle_rad=wrap(hanging / scale),
        amplitude_rad=(float(travels[0]) / 2, float(travels[-1]) / 2),
        cycles=(end - start) / period,
        stretches=len(stretches.states),
        residual_rms_rad=math.sqrt(np.mean((measured - fitted) ** 2)) / scale,
        fit_error=error_share(stretches, measured - fitted, measured),
        forecast_error=forecast_error,
        viscous_only_per_s=float(plain.parameters[VISCOUS]),
        viscous_only_residual_rms_rad=plain_rms / scale,
        period_s=period,
        half_life_s=half_life,
        half_life_damping_ratio=half_life and math.log(2) * period / (math.tau * half_life),
    )
    frequency = estimates[GRAVITY].root()
    quality, reasons = _verdict((details.fit_error, forecast_error, frequency.margin / frequency.value))
    return Identification(
        natural_frequency_rad_s=frequency,
        viscous_per_s=estimates[VISCOUS],
        coulomb_rad_s2=estimates[COULOMB],
        quality=quality,
        notes=(*reasons, *trace.notes, *_remarks(trace, fit, details)),
        source=trace.source(file, description, (start, end)),
        swing=details,
        curves=Curves(
            recording_time=time,
            recording_angle=angle / scale,
            time=stretches.points.time[stretches.inside],
            measured=(measured - hanging) / scale,
            fitted=(fitted - hanging) / scale,
            viscous_only=(plain.simulate()[0] - hanging) / scale,
            forecast=(forecast_time, (forecast_angle - hanging) / scale),
        ),
    )


def _verdict(measures: tuple[float, float, float]) -> tuple[Quality, list[str]]:
    reasons = [
        f"{text} {value:.1%}."
        for text, value, most in zip(_MEASURES, measures, _GOOD, strict=True)
        if value > most
    ]
    if any(value > most for value, most in zip(measures, _FAIR, strict=True)) or math.isnan(measures[2]):
        advice = (
            "Check the columns and units, hold the base still, or choose an untouched part with --window."
        )
        return "poor", [*reasons, advice]
    return "fair" if reasons else "good", reasons


def _remarks(trace: Trace, fit: SwingFit, details: SwingDetails) -> list[str]:
    remarks = []
    if not PLAUSIBLE_PERIOD_S[0] <= details.period_s <= PLAUSIBLE_PERIOD_S[1]:
        length = 9.81 / fit.stretches.frequency**2
        remarks.append(
            f"A period of {details.period_s:.3g} s means a pendulum of {length:.3g} m. If the time is not "
            "real seconds (slow motion, another unit), correct it with --rate or --time-unit."
        )
    others = [swing for swing in trace.swings[1:] if swing.travels[0] > 0.3 * trace.swings[0].travels[0]]
    if others := [swing for swing in others if swing.middles.size > 4]:
        windows = (
            f"{swing.start * trace.seconds:.1f}:{swing.end * trace.seconds:.1f}" for swing in others[:5]
        )
        remarks.append(f"Took the longest swing. --window chooses another: {', '.join(windows)}.")
    role = role_of(trace.column)
    # A wide swing proves by its periods that it is an angle.
    if role is Role.UNRELATED or (role in (Role.LENGTH, Role.INPUT) and details.amplitude_rad[0] < 0.6):
        remarks.append(
            f"{trace.column} was read as an angle. If it is none, only ω₀ holds, and only roughly."
        )
    if fit.was_trimmed:
        remarks.append("Left out cycles in which the pole was touched or the recording is faulty.")
    if details.amplitude_rad[1] > 0.98 * details.amplitude_rad[0]:
        remarks.append("The swing hardly decays. If anything drove it, this is not the natural frequency.")
    elif all(fit.estimates[place].low == 0 for place in (VISCOUS, COULOMB)) and details.drag_per_rad is None:
        remarks.append(
            "This swing cannot tell viscous from Coulomb friction. Record it from wide until it stops."
        )
    return remarks
