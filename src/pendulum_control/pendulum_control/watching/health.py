"""How well the loop is doing, for `diagnostics` and a run's summary."""

from collections import Counter
from typing import Any

from pendulum_common import wire
from pendulum_common.wire import EncoderState

NO_STATE_ADVICE = (
    "No encoder state is arriving on {topic}. Likely causes: the simulation, or the micro-ROS agent and its "
    "board, is not running; the rig is in another ROS_DOMAIN_ID (here: {domain}); it is in another "
    "namespace; or its QoS does not match (best effort, volatile)."
)


class Health:
    """Counts over a stretch of states. Its size does not grow with the stretch."""

    def __init__(self, period: float) -> None:
        self._period = period
        self.handled = 0
        self.lost = 0
        self._round_trips: Counter[int] = Counter()
        self._flags: Counter[int] = Counter()

    def note(self, state: EncoderState, ticks: int, is_ours: bool) -> None:
        """`ticks` have passed since the state before. It `is_ours` if the rig follows this controller."""
        self.handled += 1
        self.lost += ticks - 1
        if is_ours:
            self._flags[state.flags] += 1
            self._round_trips[state.round_trip] += 1

    def add(self, other: "Health") -> None:
        self.handled += other.handled
        self.lost += other.lost
        self._round_trips += other._round_trips
        self._flags += other._flags

    def flagged(self, flag: int) -> int:
        return sum(count for flags, count in self._flags.items() if flags & flag)

    def _round_trip_ms(self, share: float) -> float | None:
        left = share * self._round_trips.total()
        for ticks, count in sorted(self._round_trips.items()):
            left -= count
            if left <= 0:
                return 1000 * ticks * self._period
        return None

    def figures(self) -> dict[str, Any]:
        return {
            "round_trip_median_ms": self._round_trip_ms(0.5),
            "round_trip_99_ms": self._round_trip_ms(0.99),
            "round_trip_max_ms": self._round_trip_ms(1.0),
            "lost_ticks": self.lost,
            "saturated_ticks": self.flagged(wire.FLAG_SATURATED),
            "braking_ticks": self.flagged(wire.FLAG_BRAKING),
            "starved_ticks": self.flagged(wire.FLAG_STARVED),
        }

    def worry(self, controllers: int) -> str:
        """The most serious thing that is wrong short of a fault; empty if nothing is."""
        if controllers > 1 or self.flagged(wire.FLAG_RIVAL):
            return "A second controller is sending plans to this rig. End one, or give each rig a namespace."
        if self.flagged(wire.FLAG_STARVED):
            return "Plans ran out before new ones came. Lighten the host's load, or raise plan.horizon."
        if self.flagged(wire.FLAG_BRAKING):
            return "The rig braked to stay off a stop."
        if self.lost > self.handled / 2:
            return "More than a third of the rig's states are lost. Check the link and the host's load."
        return ""
