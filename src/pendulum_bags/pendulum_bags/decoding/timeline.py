"""One clock for a bag's states: the rig's ticks, through wrap-around, reordering and restarts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ticks = NDArray[np.int64]


class Timeline:
    """`rows` picks the distinct states in order, and `ticks` is the clock at each.

    The clock is the tick of the first boot. After a restart it carries on by the time that passed in the bag.
    """

    def __init__(self, states: NDArray[Any], received_ns: NDArray[np.uint64], rate_hz: float) -> None:
        self._raw = states["tick"].astype(np.uint32)
        self._clock = np.empty(len(states), np.int64)
        by_boot = np.argsort(states["boot_id"], kind="stable")
        boots = np.split(by_boot, np.flatnonzero(np.diff(states["boot_id"][by_boot])) + 1)
        self.restarts = len(boots) - 1
        end: tuple[int, int] | None = None
        for rows in sorted(boots, key=lambda rows: int(rows[0])):
            raw = self._raw[rows]
            clock = np.cumsum(np.diff(raw, prepend=raw[:1]).astype(np.int32), dtype=np.int64)
            if end is None:
                clock += int(raw[0])
            else:
                pause = round((int(received_ns[rows[0]]) - end[1]) * 1e-9 * rate_hz)
                clock += end[0] + max(1, pause) - clock.min()
            self._clock[rows] = clock
            end = int(clock.max()), int(received_ns[rows[-1]])
        self.ticks, self.rows = np.unique(self._clock, return_index=True)

    def place(self, states_before: ArrayLike, tick: ArrayLike) -> Ticks:
        """The clock of messages that name a `tick`, each counted from the state that arrived before it."""
        neighbour = np.maximum(np.asarray(states_before).astype(np.int64) - 1, 0)
        ahead = (np.asarray(tick).astype(np.uint32) - self._raw[neighbour]).astype(np.int32)
        return np.asarray(self._clock[neighbour] + ahead)
