"""An emulated board as the lab's `simulation` node. The bridge reaches it through its port, as any board."""

import math
import sys
import time
from pathlib import Path
from typing import Any

from rclpy.duration import Duration
from std_srvs.srv import Trigger

from pendulum_common import wire
from pendulum_common.parameters import Values
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.node import Every, LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import EVENTS
from pendulum_description.rig import rig_from
from pendulum_hardware.boards.catalogue import board_named
from pendulum_hardware.emulation.board import EmulatedBoard
from pendulum_hardware.emulation.emulator_schema import check_emulable, emulator_schema
from pendulum_hardware.emulation.hand import Hand
from pendulum_hardware.emulation.port import EmulatedPort
from pendulum_sim.assembly import ticks_in
from pendulum_sim.taps import parse_schedule
from pendulum_sim.truth import TruthLog

_ASK_EVERY_S = 0.2


class EmulatorNode(LabNode):
    """Its time starts when the rig first drives. Until then it homes, and a hand lifts the pole."""

    def __init__(self) -> None:
        super().__init__("simulation")
        self._rig = rig = rig_from(self.given)
        self.declare(emulator_schema(rig))
        values = self.values
        self._board = EmulatedBoard(board_named(values["board"]), rig, values)
        self._port = EmulatedPort(self._board, Path(values["port"]))
        self._bench, self._plant = self._board.bench, self._board.bench.plant
        self._hand = Hand(self._bench, values)
        self._last_tick = ticks_in(values["duration_s"], rig) or math.inf
        self._taps = parse_schedule(values["tap.schedule"])
        self._truth = TruthLog(rig, self._plant, self.values["csv"])
        self._awaited = {name.strip() for name in values["wait_for"].split(",")} - {"", "controller"}
        self._news = Inbox(self, EVENTS)
        self._enable, self._asking = self.create_client(Trigger, "enable"), Every(_ASK_EVERY_S)
        self._enabling: Any = None
        self._started: float | None = None
        self._first_tick = 0
        self._due = time.monotonic()

    def apply(self, changes: Values) -> None:
        check_emulable(changes)
        self._bench.configure(self.values | changes)

    def snapshot(self) -> dict[str, Any]:
        return {"rig_file": self._rig.text, "parameters": self.values}

    def position(self) -> tuple[int, int]:
        return self._port.state.tick if self._port.state else 0, 0

    def work(self) -> None:
        self.serve()
        if not self.values["lockstep"]:
            self._due = max(self._due + self._rig.period, time.monotonic() - self._rig.period)
            time.sleep(max(0.0, self._due - time.monotonic()))
        self._port.tick()
        if self._started is None:
            self._prepare()
        elif self._plant.now < self._last_tick:
            self._note_tick()

    def _prepare(self) -> None:
        state = self._port.state
        self._awaited -= {event.node for event in self._news.take_all() if event.kind == "ready"}
        if state is None or not self._port.is_homed or not self._hand.has_placed_pole() or self._awaited:
            return
        if state.flags & wire.FLAG_PLAYING or not self.values["enable"]:
            self._hand.let_go()
            self._started = time.monotonic()
            return
        is_refused = self._enabling and self._enabling.done() and not self._enabling.result().success
        if (self._enabling is None or is_refused) and self._asking.due() and self._enable.service_is_ready():
            self._enabling = self._enable.call_async(Trigger.Request())
        elif self._enabling and self._enabling.done() and not is_refused and self._hand.is_tired():
            # Whatever keeps the rig from driving, the run must come to its end and tell.
            self._hand.let_go()
            self._started = time.monotonic()

    def _note_tick(self) -> None:
        plant, state = self._plant, self._port.state or wire.EncoderState()
        time_s = plant.now * self._rig.period
        while self._taps and round(self._taps[0][0] * self._rig.rate_hz) <= plant.now:
            tap = self._taps.pop(0)[1]
            self._bench.tap(tap.pole_rate_change(self._rig))
            self.emit("tap", tap.as_event(self._rig, state.tick))
        position, _, velocity, _ = self._bench.mechanics.state
        plant.truth += [time_s, self._bench.pole_angle, position, velocity, state.input, float(state.flags)]
        plant.now += 1
        if plant.now == 1:
            self._first_tick = state.tick
        self.done = plant.now >= self._last_tick
        self._truth.note_tick()

    def finish(self) -> dict[str, Any]:
        board, took_s = self._board, time.monotonic() - (self._started or 0.0)
        result = self._truth.summary() | {
            "achieved_rate_hz": self._plant.now / took_s,
            "board": self.values["board"],
            "first_tick": self._first_tick,
            "processor_load": board.busy_s / max(board.time_s, board.slice_s),
            "free_ram_bytes": board.free_ram,
        }
        self.emit("finished", result)
        self._events.wait_for_all_acked(Duration(seconds=0.3))
        self._port.close()
        return result


def main() -> int:
    return run_node(EmulatorNode)


if __name__ == "__main__":
    sys.exit(main())
