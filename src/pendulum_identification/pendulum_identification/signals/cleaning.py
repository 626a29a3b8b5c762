"""A column of angles made continuous: its noise level, its spikes and its wrap-around."""

import math

import numpy as np
from scipy.ndimage import median_filter

from pendulum_identification.reading.table import Flags, Floats

_ROUND_SPANS = (math.tau, 360.0, math.pi, 180.0)
_NOISE_ORDER = 6


def quantum(values: Floats) -> float:
    """The smallest step between samples: one count, for an encoder."""
    steps = np.abs(np.diff(values))
    return float(steps[steps > 0].min()) if steps.any() else 0.0


def noise_level(values: Floats) -> float:
    """The standard deviation of white noise. High differences cancel the motion, even if sparsely sampled."""
    if values.size <= _NOISE_ORDER:
        return 0.0
    rough = np.abs(np.diff(values, _NOISE_ORDER))
    return float(np.quantile(rough, 0.7) / 1.036 / math.sqrt(math.comb(2 * _NOISE_ORDER, _NOISE_ORDER)))


def is_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())


def spikes(values: Floats) -> Flags:
    """One or two samples that stand far off, measured by the steps around them."""
    distance = np.abs(values - median_filter(values, 5, mode="mirror"))
    steps = np.abs(np.diff(values, append=values[-2]))
    low, high = np.quantile(values, [0.01, 0.99])
    floor = 3 * quantum(values) + 6 * noise_level(values) + 0.01 * (high - low)
    return np.asarray(distance > 4 * median_filter(steps, 13, mode="mirror") + floor)


def wrap_span(values: Floats) -> float | None:
    """The span at which the values wrap around, such as 360, or None if they never do."""
    steps, reach = np.diff(values), float(np.ptp(values))
    jumps = np.flatnonzero(np.abs(steps) > 0.7 * reach)
    if not jumps.size:
        return None
    ordinary = np.delete(np.arange(steps.size), jumps)
    if not ordinary.size:
        return None
    # A wrap hides an ordinary step, much like its neighbours; a jump against their direction is one.
    hidden = np.interp(jumps, ordinary, steps[ordinary])
    if np.mean(hidden * steps[jumps] > 0) > 0.3:
        return None
    sizes = np.abs(steps[jumps] - hidden)
    span = max(float(np.median(sizes)), reach)
    slack = 0.003 * span + 2 * float(np.median(np.abs(sizes - np.median(sizes))))
    candidates = list(_ROUND_SPANS)
    if is_whole(values):
        candidates += [2.0 ** round(math.log2(span)), round(span, -2), round(span, -1)]
    near = (
        size
        for size in candidates
        if size >= reach * 0.999 and abs(size - span) <= slack + 0.02 * (size < 7) * size
    )
    return next(near, span if jumps.size > 2 else None)


def continuous(values: Floats) -> tuple[Floats, Flags, float | None]:
    """The values unwrapped and without spikes, which were kept, and the span at which they wrapped."""
    kept = ~spikes(values)
    span = wrap_span(values[kept])
    if span is None:
        return values[kept], kept, None
    unwrapped = np.unwrap(values[kept], period=span)
    sound = ~spikes(unwrapped)
    kept[kept] = sound
    return unwrapped[sound], kept, span
