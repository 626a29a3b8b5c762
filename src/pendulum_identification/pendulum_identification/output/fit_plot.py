"""The recording, the fit and the residual in one figure."""

import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pendulum_common.output.images import save_figure
from pendulum_description.display_units import DEGREES_PER_RAD
from pendulum_identification.fitting.results import Identification
from pendulum_identification.reading.table import Floats

_DATA, _FIT, _VISCOUS, _FORECAST = "#444444", "#0072b2", "#e69f00", "#cc3311"
_MOST_POINTS = 40_000


def _line(axes: Axes, time: Floats, values: Floats, **style: object) -> None:
    """Thinned if long, and broken where samples were left out."""
    stride = time.size // _MOST_POINTS + 1
    time, values = time[::stride], values[::stride]
    if time.size > 1:
        gaps = np.flatnonzero(np.diff(time) > 5 * np.median(np.diff(time))) + 1
        time, values = np.insert(time, gaps, np.nan), np.insert(values, gaps, np.nan)
    axes.plot(time, values, **({"linewidth": 0.9} | style))  # type: ignore[arg-type]


def figure(result: Identification) -> Figure:
    curves, swing = result.curves, result.swing
    drawing = Figure(figsize=(11, 8), layout="constrained")
    whole, fit, residual = drawing.subplots(3, 1, height_ratios=(2, 3, 2))
    residual.sharex(fit)
    frequency = result.natural_frequency_rad_s
    found = f", ω₀ = {frequency.value:.4g} rad/s" if frequency else ""
    drawing.suptitle(f"{Path(result.source.file).name}: {result.quality} fit{found}", parse_math=False)

    _line(whole, curves.recording_time, np.degrees(curves.recording_angle), color=_DATA, label="recording")
    whole.axvspan(*result.source.window_s, color=_FIT, alpha=0.12, label="used")
    whole.set_ylabel("angle (°)")

    scale = DEGREES_PER_RAD if swing else 1.0
    _line(fit, curves.time, curves.measured * scale, color="#aaaaaa", linewidth=2.5, label="data")
    _line(fit, curves.time, curves.fitted * scale, color=_FIT, label="fit")
    if curves.viscous_only is not None:
        _line(
            residual,
            curves.time,
            (curves.measured - curves.viscous_only) * scale,
            color=_VISCOUS,
            label="viscous only",
        )
    _line(residual, curves.time, (curves.measured - curves.fitted) * scale, color=_FIT, label="fit")
    if curves.forecast is not None:
        time, angle = curves.forecast
        _line(fit, time, angle * scale, color=_FORECAST, linestyle="--", label="forecast, not fitted")
    fit.set_ylabel("angle from hanging (°)" if swing else "filtered acceleration (rad/s²)")
    residual.set_ylabel("residual (°)" if swing else "residual (rad/s²)")
    residual.set_xlabel("time from the first sample (s)")
    for axes in (whole, fit, residual):
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderaxespad=0)
    return drawing


def save_plot(result: Identification, path: str | Path) -> None:
    drawing = figure(result)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a file name in a script that the font lacks
        save_figure(drawing, path, dpi=110)
