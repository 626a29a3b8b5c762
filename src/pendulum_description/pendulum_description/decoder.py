# kernel: compiled with mypyc
"""From a rig's raw counts to angles and positions."""

from pendulum_common.wire import EncoderState, signed32
from pendulum_description.dynamics import PI, wrap


class Decoder:
    """Follows the counts through int32 wrap-around, and corrects lost ones at each index pulse."""

    def __init__(
        self, pole_per_count: float, counts_per_rev: int, zero_count: int, base_per_count: float
    ) -> None:
        self.pole_per_count = pole_per_count
        self.counts_per_rev = counts_per_rev
        self.zero_count = zero_count
        self.base_per_count = base_per_count
        self.use_index = True
        self.count = 0

    def pole_angle(self, state: EncoderState) -> float:
        self.count += signed32(state.pole_count - self.count)
        from_hanging = self.count - self.zero_count
        if self.use_index and state.index_pulses != 0:
            from_hanging = signed32(state.pole_count - state.index_count)
        return wrap(PI + float(from_hanging % self.counts_per_rev) * self.pole_per_count)

    def base_position(self, state: EncoderState) -> float:
        return float(state.base_count) * self.base_per_count
