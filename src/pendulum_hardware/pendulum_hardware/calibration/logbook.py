"""A line that keeps all that passes on it, in memory and in a bag, and that a key can cut."""

import json
from collections.abc import Callable

from pendulum_bags.codec import Codec
from pendulum_bags.contents import EVENTS, PLANS, STATES
from pendulum_bags.packing import LoopPacker
from pendulum_bags.writer import FLUSH_PERIOD_S, BagWriter
from pendulum_common.wire import EncoderState, Plan, signed32
from pendulum_description.rig import Rig
from pendulum_hardware.doctor.findings import CheckError
from pendulum_hardware.doctor.probe import Line


class Logbook:
    """`states` are those since `begin`. `typed` gives the keys that were pressed since it was last called."""

    def __init__(self, line: Line, rig: Rig, writer: BagWriter) -> None:
        self._line, self._rig, self._writer, self._packer = line, rig, writer, LoopPacker()
        self.states: list[EncoderState] = []
        self.typed: Callable[[], str] | None = None
        self._is_open = False
        self._flushed_s = 0.0

    @property
    def time_s(self) -> float:
        return signed32(self.states[-1].tick - self.states[0].tick) * self._rig.period if self.states else 0.0

    def _time_ns(self) -> tuple[int, int]:
        return round(1e9 * self.time_s), round(1e9 * self.time_s)

    def begin(self, tick: int) -> None:
        """Once the rig knows its zeros."""
        self._is_open, rig = True, self._rig
        data = json.dumps({"rig_file": rig.text, "parameters": {"rate_hz": rig.rate_hz}})
        event = Codec(EVENTS.type).encode(node="calibration", kind="snapshot", tick=tick, step=0, data=data)
        self._writer.add(EVENTS, event, 0, 0)

    def receive(self) -> EncoderState:
        state = self._line.receive()
        if self._is_open and (not self.states or signed32(state.tick - self.states[-1].tick) > 0):
            self.states.append(state)
            self._writer.add(STATES, self._packer.state(state), *self._time_ns())
            if self.time_s - self._flushed_s >= FLUSH_PERIOD_S:
                self._flushed_s = self.time_s
                self._writer.flush()
        if self.typed and self.typed():
            self.typed = None
            raise CheckError("You stopped the calibration with a key.")
        return state

    def send(self, plan: Plan) -> None:
        self._line.send(plan)
        if self._is_open:
            self._writer.add(PLANS, self._packer.plan(plan), *self._time_ns())

    def is_shared(self) -> bool:
        return self._line.is_shared()

    def is_bridged(self) -> bool:
        return self._line.is_bridged()

    def confirm_pose(self) -> None:
        self._line.confirm_pose()
