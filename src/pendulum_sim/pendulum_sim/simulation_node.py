"""The simulated rig as a node, by the wall clock or in lockstep."""

import math
import secrets
import sys
import time
from typing import Any

from rclpy.duration import Duration
from rclpy.time import Time

from pendulum_common.parameters import Values
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.messages import plan_from, state_message
from pendulum_common.ros.node import Every, LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import CLOCK, ENCODER_STATE, EVENTS, PLAN, TAP
from pendulum_common.wire import EncoderState, Plan, signed32
from pendulum_description.rig import rig_from
from pendulum_sim.assembly import build_plant, configure_plant, ticks_in
from pendulum_sim.simulation_schema import simulation_schema
from pendulum_sim.taps import MAX_RATE_DEG_S, MAX_TAPS, Tap
from pendulum_sim.truth import TruthLog

_REPEAT_S = 0.05
# Time that this node lost to the host is made up, at twice the pace, but only this much of it.
_MOST_BACKLOG_S = 0.25
# Room for a second controller's plans, so that they cannot push out the first one's.
_PLAN_DEPTH = 4


class SimulationNode(LabNode):
    def __init__(self) -> None:
        super().__init__("simulation")
        self._rig = rig = rig_from(self.given)
        self.declare(simulation_schema(rig))
        self._plant = build_plant(rig, self.values, boot_id=secrets.randbits(32))
        self._last_tick = ticks_in(self.values["duration_s"], rig) or math.inf
        self._truth = TruthLog(rig, self._plant, self.values["csv"])
        self._awaited = {name.strip() for name in self.values["wait_for"].split(",")} - {""}
        self._reminder = Every(10.0)
        self._reminder.due()
        self._unanswered: EncoderState | None = None
        self._answer: Plan | None = None
        self._newest_tick = 0
        self._deadline = self._sampled = self._started = time.monotonic()
        self._states = self.publisher(ENCODER_STATE)
        self._time = self.publisher(CLOCK) if self.values["publish_clock"] else None
        self._plans = Inbox(self, PLAN, _PLAN_DEPTH)
        self._taps = Inbox(self, TAP)
        self._readiness = Inbox(self, EVENTS)

    def apply(self, changes: Values) -> None:
        configure_plant(self._plant, self._rig, self.values | changes)

    def snapshot(self) -> dict[str, Any]:
        return {"rig_file": self._rig.text, "parameters": self.values}

    def position(self) -> tuple[int, int]:
        return self._plant.drive.tick, 0

    def work(self) -> None:
        self.serve()
        if self._awaited or self.values["lockstep"]:
            self._step_in_lockstep()
        else:
            self._step_by_the_clock()

    def _step_by_the_clock(self) -> None:
        """As firmware does: the input is fixed before the controller can answer this tick's state."""
        period, now = self._rig.period, time.monotonic()
        self._deadline = max(self._deadline + period, now - _MOST_BACKLOG_S)
        time.sleep(max(0.0, self._deadline - now, self._sampled + period / 2 - now))
        self._sampled = time.monotonic()
        state = self._plant.sample()
        plans = self._plans.take_all()
        if state is not None:
            self._states.publish(state_message(state))
        for message in plans:
            self._plant.deliver(plan_from(message))
        self._advance(None)

    def _step_in_lockstep(self) -> None:
        """Repeats a state until its plan has come. Every run starts so, and no node misses a tick."""
        state = self._unanswered = self._unanswered or self._plant.sample()
        if state is not None:
            self._states.publish(state_message(state))
        # The controller does not answer a state that jitter has put behind a newer one.
        if state is not None and signed32(state.tick - self._newest_tick) >= 0:
            self._newest_tick = state.tick
            self._answer = self._wait_for_plan(state) or self._answer
            if self._awaited:
                self._note_who_is_ready()
            if self._awaited or (self._answer is None and self.values["lockstep"]):
                return
        answer, self._unanswered, self._answer = self._answer, None, None
        self._advance(answer)

    def _wait_for_plan(self, state: EncoderState) -> Plan | None:
        until = time.monotonic() + _REPEAT_S
        while (left := until - time.monotonic()) > 0:
            message = self._plans.wait(left)
            if message is not None and (message.state_tick, message.boot_id) == (state.tick, state.boot_id):
                return plan_from(message)
        return None

    def _note_who_is_ready(self) -> None:
        self._awaited -= {event.node for event in self._readiness.take_all() if event.kind == "ready"}
        if self._answer:
            self._awaited.discard("controller")
        if self._awaited:
            if self._reminder.due():
                self.get_logger().info(
                    f"Time starts when these are ready: {', '.join(sorted(self._awaited))}."
                )
            time.sleep(_REPEAT_S)
        else:
            self._deadline = self._started = time.monotonic()
            self._readiness.close()

    def _advance(self, plan: Plan | None) -> None:
        plant = self._plant
        for message in self._taps.take_all():
            tap = Tap(message.rate_change, message.impulse, message.height)
            if tap.is_bearable(self._rig) and len(plant.pending_taps) < 2 * MAX_TAPS:
                tick = message.tick if message.scheduled else plant.drive.tick
                plant.schedule_tap(tick, tap.pole_rate_change(self._rig), tap.reaction(self._rig))
            else:
                self.get_logger().warning(
                    f"Ignored a tap: beyond {MAX_RATE_DEG_S:g} °/s, or too many are waiting."
                )
        plant.advance(plan)
        if self._time:
            self._time.publish(CLOCK.message(clock=Time(seconds=plant.now * self._rig.period).to_msg()))
        self.done = plant.now >= self._last_tick
        self._truth.note_tick()

    def finish(self) -> dict[str, Any]:
        rate = self._plant.now / (time.monotonic() - self._started)
        result = self._truth.summary() | {"achieved_rate_hz": rate}
        self.emit("finished", result)
        self._events.wait_for_all_acked(Duration(seconds=0.3))
        return result


def main() -> int:
    return run_node(SimulationNode)


if __name__ == "__main__":
    sys.exit(main())
