"""A simulation that runs only up to the tick that it is given, so a change can land on an exact tick."""

import sys

from std_msgs.msg import UInt32

from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.node import SERVE_PERIOD_S
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import Topic
from pendulum_sim.simulation_node import SimulationNode

RUN_UNTIL = Topic("_run_until", UInt32, 1, latched=True)
PAUSED_AT = Topic("_paused_at", UInt32, 1, latched=True)


class PacedSimulationNode(SimulationNode):
    def __init__(self) -> None:
        super().__init__()
        self._limit = 0
        self._told: int | None = None
        self._limits = Inbox(self, RUN_UNTIL)
        self._pauses = self.publisher(PAUSED_AT)

    def work(self) -> None:
        tick, _ = self.position()
        if tick < self._limit:
            super().work()
            return
        if tick != self._told:
            self._told = tick
            self._pauses.publish(UInt32(data=tick))
        self.serve(SERVE_PERIOD_S)
        if (limit := self._limits.take()) is not None:
            self._limit = limit.data


if __name__ == "__main__":
    sys.exit(run_node(PacedSimulationNode))
