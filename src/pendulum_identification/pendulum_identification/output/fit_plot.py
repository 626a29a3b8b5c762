"""The recording, the fit and the residual in one figure; and a prediction against its measurement."""

import math
import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pendulum_common.output.images import save_figure
from pendulum_description.display_units import DEGREES_PER_RAD
from pendulum_identification.fitting.driven.prediction import Prediction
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
    prediction = curves.prediction
    drawing = Figure(figsize=(11, 10.5 if prediction else 8), layout="constrained")
    heights = (2, 3, 2, 3) if prediction else (2, 3, 2)
    whole, fit, residual, *base = drawing.subplots(len(heights), 1, height_ratios=heights)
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
    if prediction and result.drive:
        base[0].sharex(fit)
        _draw_base(base[0], prediction, result.drive.kind)
    return _finished(drawing)


def _finished(drawing: Figure) -> Figure:
    drawing.axes[-1].set_xlabel("time from the first sample (s)")
    for axes in drawing.axes:
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderaxespad=0)
    return drawing


def _draw_against(axes: Axes, prediction: Prediction, measured: Floats, predicted: Floats | None) -> None:
    """Each stretch is a line of its own."""
    _line(axes, prediction.time, measured, color="#aaaaaa", linewidth=2.5, label="measured")
    if predicted is not None:
        ends = [stretch.stop for stretch in prediction.stretches]
        time, values = (np.insert(column, ends, np.nan) for column in (prediction.time, predicted))
        axes.plot(time, values, color=_FIT, linewidth=0.9, label="predicted")


def _draw_base(axes: Axes, prediction: Prediction, kind: str) -> None:
    assert prediction.base is not None
    scale, label = (1000.0, "cart (mm)") if kind == "cart" else (DEGREES_PER_RAD, "arm (°)")
    predicted = prediction.predicted_base
    _draw_against(axes, prediction, scale * prediction.base, None if predicted is None else scale * predicted)
    axes.set_ylabel(label)


def prediction_figure(prediction: Prediction, kind: str, title: str) -> Figure:
    """The pole's angle, what the prediction misses of it, and the base."""
    heights = (3, 2) if prediction.base is None else (3, 2, 2.5)
    drawing = Figure(figsize=(11, sum(heights)), layout="constrained")
    pole, error, *base = drawing.subplots(len(heights), 1, height_ratios=heights, sharex=True)
    drawing.suptitle(title, parse_math=False)
    is_hanging = np.cos(prediction.angle).mean() < -0.3
    zero = math.pi * is_hanging
    zero += math.tau * round((float(np.median(prediction.angle)) - zero) / math.tau)
    angle, predicted = np.degrees(prediction.angle - zero), np.degrees(prediction.predicted_angle - zero)
    _draw_against(pole, prediction, angle, predicted)
    pole.set_ylabel(f"pole from {'hanging' if is_hanging else 'upright'} (°)")
    _line(error, prediction.time, angle - predicted, color=_FORECAST, label="measured less predicted")
    error.set_ylabel("error (°)")
    if base:
        _draw_base(base[0], prediction, kind)
    return _finished(drawing)


def save_plot(drawing: Figure, path: str | Path) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a file name in a script that the font lacks
        save_figure(drawing, path, dpi=110)
