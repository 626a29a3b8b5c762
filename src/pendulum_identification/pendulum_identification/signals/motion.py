"""A moving rig's signals on an even clock, without wild samples."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from pendulum_common.errors import InputError
from pendulum_identification.reading.table import Flags, Floats
from pendulum_identification.signals.cleaning import noise_level, quantum

MAX_SAMPLES = 1_000_000


@dataclass(frozen=True, eq=False)
class Motion:
    """SI units, but for `input`, which is held from each sample to the next. `angle` has any zero.

    `missing` marks gaps, and `unpowered` the samples at which the driver was off.
    """

    kind: str
    start: float
    step: float
    angle: Floats
    base: Floats | None
    input: Floats | None
    missing: Flags
    unpowered: Flags

    @property
    def time(self) -> Floats:
        return self.start + self.step * np.arange(self.angle.size)


def evenly(
    kind: str,
    time: Floats,
    angle: Floats,
    base: Floats | None = None,
    input: Floats | None = None,  # noqa: A002 - named like the column
    powered: Flags | None = None,
) -> Motion:
    steps = np.diff(time)
    step = float(steps[steps < 2.5 * np.median(steps)].mean())
    if np.mean(np.abs(steps / np.median(steps) - 1) < 1e-3) > 0.5:
        step = float(np.median(steps))  # an even clock that lost some samples
    count = round((time[-1] - time[0]) / step) + 1
    if count > MAX_SAMPLES:
        raise InputError(
            f"A driven run may span {MAX_SAMPLES:,} samples. Choose a part with --window FROM:TO."
        )
    even = time[0] + step * np.arange(count)
    missing = steps[(time.searchsorted(even) - 1).clip(0, steps.size - 1)] > 2.5 * step

    def resampled(values: Floats | None) -> Floats | None:
        return None if values is None else np.interp(even, time, values)

    unpowered = np.zeros(count, bool) if powered is None else np.interp(even, time, powered) < 0.5
    angles = np.interp(even, time, angle)
    return Motion(kind, float(time[0]), step, angles, resampled(base), resampled(input), missing, unpowered)


def _wrapped(values: Floats, span: float | None) -> Floats:
    return values if span is None else np.asarray((values + span / 2) % span - span / 2)


def tamed(time: Floats, values: Floats, span: float | None = None) -> tuple[Floats, Flags]:
    """The values unwrapped at `span`, with up to three wild ones in a row bridged; and which those were.

    The median of the rates follows any real motion, however fast, and no wild sample.
    """
    spans = np.diff(time)
    steps = _wrapped(np.diff(values), span)
    rates = median_filter(steps / spans, 7, mode="nearest")
    path = values[0] + np.concatenate([[0.0], np.cumsum(rates * spans)])
    rest = values - path
    if span is not None:
        turns = rest * (math.tau / span)
        middle = median_filter(np.cos(turns), 7, mode="mirror") + 1j * median_filter(
            np.sin(turns), 7, mode="mirror"
        )
        centre = np.unwrap(np.angle(middle)) * (span / math.tau)
        rest = centre + _wrapped(rest - centre, span)
    distance = np.abs(rest - median_filter(rest, 7, mode="mirror"))
    # Where samples are sparse for the motion, the median lags by as much as the rate changes.
    bend = maximum_filter1d(median_filter(np.abs(np.diff(rates * spans, prepend=0.0, append=0.0)), 7), 7)
    whole = path + rest
    wild = distance > 3 * quantum(np.round(whole, 12)) + 6 * noise_level(whole) + 6 * bend
    if wild.any() and not wild.all():
        rest[wild] = np.interp(time[wild], time[~wild], rest[~wild])
    return path + rest, wild
