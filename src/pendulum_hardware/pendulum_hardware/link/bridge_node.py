"""The bridge as a node, with the topics of a micro-ROS board."""

import sys
import time
from collections import Counter
from dataclasses import asdict
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from std_srvs.srv import Trigger

from pendulum_common.errors import InputError
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.messages import plan_from, state_message
from pendulum_common.ros.node import SERVE_PERIOD_S, Every, LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import DIAGNOSTICS, ENCODER_STATE, EVENTS, PLAN, TAP
from pendulum_description.rig import rig_from
from pendulum_hardware.link.bridge import Bridge, Status
from pendulum_hardware.link.bridge_schema import bridge_schema
from pendulum_hardware.link.health import worry

# Of a tick. A plan that comes later than this misses the next tick anyway.
_PLAN_WAIT = 0.8
_DIAGNOSTICS_PERIOD_S = 1.0


class BridgeNode(LabNode):
    def __init__(self) -> None:
        super().__init__("bridge")
        self._rig = rig = rig_from(self.given)
        self.declare(bridge_schema(rig))
        self._bridge = Bridge(rig, self.values, self._tell)
        self._session = self._bridge.session
        self._counted: Counter[str] = Counter()
        self._listening, self._diagnosing = Every(SERVE_PERIOD_S), Every(_DIAGNOSTICS_PERIOD_S)
        self._states, self._diagnostics = self.publisher(ENCODER_STATE), self.publisher(DIAGNOSTICS)
        self._plans, self._taps, self._others_events = (Inbox(self, topic) for topic in (PLAN, TAP, EVENTS))
        self.create_service(Trigger, "confirm_pose", partial(self._home, False))
        self.create_service(Trigger, "home", partial(self._home, True))

    def snapshot(self) -> dict[str, Any]:
        return asdict(self._bridge.status)

    def position(self) -> tuple[int, int]:
        return (self._session.state.tick if self._session.state else 0), 0

    def work(self) -> None:
        """Waits for a state and then for its plan, since one thread cannot wait for both."""
        period = self._rig.period if self._bridge.status.connected else SERVE_PERIOD_S
        self._bridge.wait(period)
        states = self._bridge.poll()
        for state in states:
            self._states.publish(state_message(state))
        self._pass_plans(states[-1].tick if states else None, _PLAN_WAIT * period)
        if self._listening.due():
            self._listen()
        self.serve()
        if self._diagnosing.due():
            self._diagnose()

    def _pass_plans(self, tick: int | None, seconds: float) -> None:
        """A late plan does not end the wait for this tick's, or all that follow would be late too."""
        deadline = time.monotonic() + (0 if tick is None else seconds)
        while (plan := self._plans.wait(deadline - time.monotonic())) is not None:
            self._session.send_plan(plan_from(plan))
            if plan.state_tick == tick or time.monotonic() >= deadline:
                return

    def _listen(self) -> None:
        # One at a time, because a burst would overrun a small board's buffer.
        if (tap := self._taps.take()) is not None:
            self._session.send_tap(tap.scheduled, tap.tick)
        if any(event.kind == "stop" for event in self._others_events.take_all()):
            self._session.homing.cancel()

    def _home(self, by_switches: bool, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        try:
            self._session.home(by_switches)
        except InputError as error:
            response.message = str(error) if self._bridge.status.connected else self._bridge.status.message
        else:
            action = "The base will move to its end switches" if by_switches else "This pose is the zero"
            response.success, response.message = True, f"{action}, as soon as the pole hangs still."
        return response

    def _tell(self, status: Status) -> None:
        self.emit("link", asdict(status))
        if status.connected and status.homing not in ("unknown", "failed"):
            self.get_logger().info(status.message)
        else:
            self.get_logger().warning(status.message)

    def _diagnose(self) -> None:
        link, counts = self._bridge.status, self._session.counts
        recent, self._counted = counts - self._counted, counts.copy()
        if not link.connected or link.homing != "homed":
            level, text = DiagnosticStatus.WARN if link.connected else DiagnosticStatus.ERROR, link.message
        elif text := worry(recent):
            level = DiagnosticStatus.WARN
            self.get_logger().warning(text, throttle_duration_sec=30)
        else:
            level, text = DiagnosticStatus.OK, "The link is healthy."
        status = DiagnosticStatus(
            level=level,
            name=f"{self.get_fully_qualified_name()}: link",
            message=text,
            hardware_id=f"{link.board} {link.device}".strip(),
            values=[KeyValue(key=key, value=str(value)) for key, value in counts.items()],
        )
        array = DiagnosticArray(status=[status])
        array.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(array)

    def finish(self) -> dict[str, Any]:
        self._bridge.close()
        return self.snapshot() | self._session.counts


def main() -> int:
    return run_node(BridgeNode)


if __name__ == "__main__":
    sys.exit(main())
