# kernel: compiled with mypyc
"""A simulated encoder: whole counts with noise, wrap-around, lost counts and an index pulse."""

import math

from pendulum_common.wire import signed32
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

    def read(self, position: float) -> int:
        if self.dead:
            return self.reading
        exact = (position + self.offset) / self.per_count + 0.5
        if self.has_index or self.loss > 0.0:
            self._follow(math.floor(exact))
        if self.noise_counts > 0.0:
            exact += self.noise_counts * self.chance.normal()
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
