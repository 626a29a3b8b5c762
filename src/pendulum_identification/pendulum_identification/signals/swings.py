"""Finding the free swing in a recording by its shape alone, in whatever units it has."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.cleaning import noise_level, quantum

MIN_HALF_SWINGS = 3
# With this many, the first and last can be spared, since a hand may have had a part in them.
_PLENTY = 7
_LEVELS = (0.15, 0.25, 0.5, 0.75, 0.85)


@dataclass(frozen=True, eq=False)
class Swing:
    """n half swings between n + 1 `peaks`. `middles` are the times at which each was half done."""

    peaks: Floats
    middles: Floats
    start: float
    end: float

    @property
    def travels(self) -> Floats:
        return np.abs(np.diff(self.peaks))

    @property
    def centre(self) -> float:
        centres = (self.peaks[:-2] + 2 * self.peaks[1:-1] + self.peaks[2:]) / 4
        return float(np.median(centres[centres.size // 2 :]))

    @property
    def amplitudes(self) -> Floats:
        """Between successive middles."""
        return np.asarray((self.travels[:-1] + self.travels[1:]) / 4)

    @property
    def late_period(self) -> float:
        gaps = np.diff(self.middles)
        return 2 * float(np.median(gaps[-max(4, gaps.size // 4) :]))

    def scaled(self, seconds: float, radians: float) -> "Swing":
        return Swing(self.peaks * radians, self.middles * seconds, self.start * seconds, self.end * seconds)


def find_swings(time: Floats, values: Floats) -> list[Swing]:
    """Runs of regular half swings that never grow, the one with the longest path first.

    Rest, a lift, a hold, turns over the top and a push all break a run.
    """
    best: list[Swing] = []
    least_turn = 2.5 * quantum(values)
    # Noise and vibration hide the turning points of a densely sampled swing until they are averaged out.
    while values.size >= 4 * MIN_HALF_SWINGS:
        found = sorted(_runs(time, values, least_turn + 7 * noise_level(values)), key=path, reverse=True)
        if found and (not best or path(found[0]) > 1.1 * path(best[0])):
            best = found
        time, values = block_means(time, 4), block_means(values, 4)
    return best


def path(swing: Swing) -> float:
    return float(swing.travels.sum())


def block_means(values: Floats, size: int) -> Floats:
    return np.asarray(values[: values.size // size * size].reshape(-1, size).mean(axis=1))


def _turning_points(values: Floats, least_turn: float) -> list[int]:
    """Alternating highs and lows, each at least `least_turn` from the one before."""
    moved = np.flatnonzero(np.diff(values)) + 1
    directions = np.sign(values[moved] - values[moved - 1])
    places = np.concatenate([[0], moved[:-1][np.diff(directions) != 0], moved[-1:]])
    turns: list[int] = []
    high = low = (float(values[0]), 0)
    heading = 0
    for point in zip(values[places].tolist(), places.tolist(), strict=True):
        high, low = max(high, point), min(low, point)
        if heading <= 0 and point[0] - low[0] > least_turn:
            turns.append(low[1])
            heading, high = 1, point
        elif heading >= 0 and high[0] - point[0] > least_turn:
            turns.append(high[1])
            heading, low = -1, point
    return [*turns, (high if heading > 0 else low)[1]] if turns else []


def _passing_times(time: Floats, values: Floats) -> Floats:
    """When one half swing first passed each of _LEVELS."""
    done = (values - values[0]) / (values[-1] - values[0])
    after = np.maximum.accumulate(done).searchsorted(_LEVELS)
    share = (_LEVELS - done[after - 1]) / (done[after] - done[after - 1])
    return np.asarray(time[after - 1] + share * (time[after] - time[after - 1]))


def _runs(time: Floats, values: Floats, least_turn: float) -> list[Swing]:
    turns = _turning_points(values, least_turn)
    if len(turns) <= MIN_HALF_SWINGS or np.median(np.diff(turns)) < 2:
        return []
    peaks = values[turns]
    passing = np.array(
        [_passing_times(time[a : b + 1], values[a : b + 1]) for a, b in itertools.pairwise(turns)]
    )
    travels, gaps, rises = np.abs(np.diff(peaks)), np.diff(passing[:, 2]), passing[:, 3] - passing[:, 1]
    samples = np.maximum(np.diff(time.searchsorted(passing[:, 2])), 1)
    # The middle half of the travel takes a third of a sine's half period, and a fifth from near upright.
    shape = 2 * gaps / (rises[:-1] + rises[1:])
    missed_peak = 0.5 * (math.pi / 2 / samples) ** 2
    follows = (shape > 1.9) & (shape < 5.5) & (samples >= 2)
    follows &= travels[1:] > 0.15 * travels[:-1]
    follows[1:] &= ~follows[:-1] | ((gaps[1:] > 0.65 * gaps[:-1]) & (gaps[1:] < 1.3 * gaps[:-1]))
    least = travels[0]
    for index, travel in enumerate(travels[1:]):
        slack = missed_peak[index] * travel + least_turn
        follows[index] &= travel < min(1.05 * travels[index], 1.15 * least) + slack
        least = min(least, travel) if follows[index] else travel
    swings = []
    for first, last in itertools.pairwise([0, *(np.flatnonzero(~follows) + 1), travels.size]):
        start, end = _free_part(travels[first:last], least_turn)
        start, end = first + start, first + end
        if end - start >= MIN_HALF_SWINGS and travels[start] > 2 * least_turn:
            swings.append(
                Swing(peaks[start : end + 1], passing[start:end, 2], passing[start, 0], passing[end - 1, 4])
            )
    return swings


def _free_part(travels: Floats, least_turn: float) -> tuple[int, int]:
    """Friction takes most from the widest swings, so a start that loses less than what follows was driven."""
    start, end = 0, int(np.flatnonzero(travels >= 0.004 * travels.max())[-1]) + 1
    if end < _PLENTY:
        return start, end
    while end - start >= _PLENTY:
        part = travels[start:end]
        excess = part - np.linspace(part[0], part[-1], part.size)
        if excess.max() < 0.05 * part[0] + least_turn or part.size - excess.argmax() < _PLENTY - 2:
            break
        start += int(excess.argmax())
    if travels[end - 1] > 1.1 * travels[start] + least_turn:
        return 0, 0
    return start + 1, end - 1
