# kernel: compiled with mypyc
"""A simulated encoder: whole counts with noise, lag, wild readings, lost counts and an index pulse."""

import math

from pendulum_common.wire import signed32
from pendulum_description.dynamics import TURN
from pendulum_sim.chance import Chance


class Encoder:
    """Reads `zero_count` at position 0, where the index mark is. `per_count` is signed."""

    def __init__(self, per_count: float, counts_per_rev: int, zero_count: int, chance: Chance) -> None:
        self.per_count = per_count
        self.counts_per_rev = counts_per_rev
        self.zero_count = zero_count
        self.chance = chance
        self.offset = 0.0
        self.noise_counts = 0.0
        self.loss = 0.0
        self.dead = False
        self.reading = 0
        self.has_index = False
        self.index_count = 0
        self.index_pulses = 0
        self.lost = 0
        self.previous = 0
        self.started = False
        self.eccentricity = 0.0  # the off-centre error's size, in the position's unit
        self.phase = 0.0
        self.lag_ticks = 0.0  # a time constant
        self.behind = 0.0
        self.last_position = math.nan
        self.wild_share = 0.0
        self.wild_counts = 0.0

    def _lagging(self, position: float) -> float:
        """Exact for a first-order lag, behind a position that moves evenly from reading to reading."""
        moved = 0.0 if math.isnan(self.last_position) else position - self.last_position
        settled = moved * self.lag_ticks
        self.behind = settled + (self.behind - settled) * math.exp(-1.0 / self.lag_ticks)
        return position - self.behind

    def _off_centre(self, position: float) -> float:
        turned = TURN * position / (abs(self.per_count) * self.counts_per_rev)
        return position + self.eccentricity * (math.sin(turned + self.phase) - math.sin(self.phase))

    def read(self, position: float) -> int:
        if self.dead:
            return self.reading
        seen = self._lagging(position) if self.lag_ticks > 0.0 else position
        self.last_position = position
        if self.eccentricity != 0.0:
            seen = self._off_centre(seen)
        exact = (seen + self.offset) / self.per_count + 0.5
        if self.has_index or self.loss > 0.0:
            self._follow(math.floor(exact))
        if self.noise_counts > 0.0:
            exact += self.noise_counts * self.chance.normal()
        if self.wild_share > 0.0 and self.chance.uniform() < self.wild_share:
            exact += self.wild_counts * (2.0 * self.chance.uniform() - 1.0)
        self.reading = signed32(math.floor(exact) + self.zero_count - self.lost)
        return self.reading

    def _follow(self, count: int) -> None:
        before = self.previous if self.started else count
        self.previous, self.started = count, True
        if self.has_index and before != count:
            mark = max(before, count) // self.counts_per_rev * self.counts_per_rev
            if mark >= min(before, count):
                self.index_count = signed32(mark + self.zero_count - self.lost)
                self.index_pulses = self.index_pulses % 255 + 1
        if self.loss > 0.0:
            missed = math.floor(self.loss * abs(count - before) + self.chance.uniform())
            self.lost += missed if count > before else -missed
