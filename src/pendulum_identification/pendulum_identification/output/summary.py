"""An identification as text and as JSON."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from pendulum_identification import ratios
from pendulum_identification.fitting.results import DriveDetails, Identification, SwingDetails
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.signals.traces import Source

_ESTIMATES = ("natural_frequency_rad_s", "viscous_per_s", "coulomb_rad_s2")
_EQUATIONS = {
    "furuta": "α'' = A sin α + sin α cos α θ'² - B cos α θ'' - friction",
    "cart": "α'' = A sin α - B cos α x'' - friction",
    "dc_motor": "α'' = A sin α + K (input beyond the dead zone) - friction",
}
Rows = list[tuple[str, str]]


def as_json(result: Identification) -> dict[str, Any]:
    """Flat, with each estimate's value under its name and its interval under `intervals_95`."""
    details = result.swing or result.drive
    assert details is not None
    values = {name: getattr(result, name) for name in _ESTIMATES} | _fields(details)
    intervals = {
        name: [value.low, value.high] for name, value in values.items() if isinstance(value, Estimate)
    }
    return {name: value.value if isinstance(value, Estimate) else value for name, value in values.items()} | {
        "intervals_95": intervals,
        "motion": "swing" if result.swing else "driven",
        "quality": result.quality,
        "source": _fields(result.source),
        "notes": list(result.notes),
    }


def _fields(item: Source | SwingDetails | DriveDetails) -> dict[str, Any]:
    return {field.name: getattr(item, field.name) for field in fields(item)}


def with_interval(estimate: Estimate | None, unit: str) -> str:
    """To as many decimals as the interval is worth."""
    if estimate is None:
        return "cannot be told"
    decimals = min(max(1 - math.floor(math.log10(max(estimate.margin, 1e-9))), 0), 6)
    value, low, high = (f"{number:.{decimals}f}" for number in (estimate.value, estimate.low, estimate.high))
    return f"{f'{value} {unit}':<24} ({low} to {high})"


def source_rows(source: Source) -> Rows:
    def named(column: str) -> str:
        return f"column {column}" if column.isdigit() else repr(column)

    time = named(source.time_column) if source.time_column else "the row number"
    rows = [
        ("time", f"{time} in {source.time_unit}"),
        ("angle", f"{named(source.angle_column)} in {source.angle_unit}"),
    ]
    if source.drive_column:
        rows.append(("drive", f"{named(source.drive_column)} in {source.drive_unit}"))
    if source.input_column:
        rows.append(("input", f"{named(source.input_column)} in {source.input_unit}"))
    start, end = source.window_s
    return [*rows, ("window", f"{start:.2f} to {end:.2f} s after the first sample, {source.samples} samples")]


def _swing_checks(swing: SwingDetails) -> Rows:
    widest, last, hanging = map(math.degrees, (*swing.amplitude_rad, swing.hanging_angle_rad))
    rms, plain = math.degrees(swing.residual_rms_rad), math.degrees(swing.viscous_only_residual_rms_rad)
    pieces = "one simulation" if swing.stretches == 1 else f"{swing.stretches} stretches"
    forecast = f"off by {swing.forecast_error:.1%} on a part that was not fitted"
    comparison = f"leaves {plain:.3g}° RMS, {plain / (rms or 1):.1f} times as much"
    half_life = "the amplitude never halves"
    if swing.half_life_s:
        half_life = f"{swing.half_life_s:.3g} s, so a damping ratio of {swing.half_life_damping_ratio:.2g}"
    return [
        ("swing", f"{swing.cycles:.0f} cycles from {widest:.1f}° to {last:.1f}°, hanging at {hanging:.2f}°"),
        ("residual", f"{rms:.3g}° RMS over {pieces}; beyond noise, {swing.fit_error:.1%} of the swing"),
        ("forecast", "too few samples" if math.isnan(swing.forecast_error) else forecast),
        ("viscous only", f"{swing.viscous_only_per_s:.3g} 1/s {comparison}"),
        ("mean period", f"{swing.period_s:.4g} s, so {math.tau / swing.period_s:.4g} rad/s at this width"),
        ("half-life", half_life),
    ]


def as_text(result: Identification) -> str:
    estimates = [
        ("natural frequency", with_interval(result.natural_frequency_rad_s, "rad/s")),
        ("viscous friction", with_interval(result.viscous_per_s, "1/s")),
        ("Coulomb friction", with_interval(result.coulomb_rad_s2, "rad/s²")),
    ]
    checks: Rows = []
    if swing := result.swing:
        drag = (
            with_interval(swing.drag_per_rad, "1/rad") if swing.drag_per_rad else "not supported by the data"
        )
        estimates.append(("quadratic drag", drag))
        checks = _swing_checks(swing)
    if drive := result.drive:
        for name in (ratios.GRAVITY, ratios.GAIN, *[ratios.DEAD_ZONE] * (drive.kind == "dc_motor")):
            label = ratios.label_of(name, drive.kind)
            estimates.append((label.words, with_interval(getattr(drive, name), label.unit)))
        checks = [
            ("equation", _EQUATIONS[drive.kind]),
            ("R²", f"{drive.r_squared:.3f}; {drive.held_out_r_squared:.3f} on parts that were not fitted"),
        ]
        if drive.base_error is not None:
            checks.append(
                ("base", f"simulated in short stretches, off by {drive.base_error:.1%} of its motion")
            )
    sections = {
        f"Read from {result.source.file}": source_rows(result.source),
        "Per inertia about the hinge (95% intervals)": estimates,
        "Per inertia of the base": _rows(result, ratios.OF_BASE) if drive and drive.base_gain else [],
        "The pole's sensor": _rows(result, ratios.OF_SENSOR),
        f"The fit is {result.quality}": checks,
    }
    return in_sections(sections, result.notes)


def _rows(result: Identification, names: Sequence[str]) -> Rows:
    found, rows = result.estimates, []
    for name in names:
        if name in found and result.drive:
            label = ratios.label_of(name, result.drive.kind)
            rows.append((label.words, with_interval(found[name].scaled(label.factor), label.unit)))
    return rows


def in_sections(sections: Mapping[str, Rows], notes: Sequence[str]) -> str:
    blocks = [
        "\n".join([title, *(f"  {name:<18} {text}".rstrip() for name, text in rows)])
        for title, rows in sections.items()
        if rows
    ]
    return "\n\n".join(blocks + ["\n".join(notes)] * bool(notes))
