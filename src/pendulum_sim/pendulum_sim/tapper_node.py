"""Taps a simulated or real rig, on a service call or on a schedule."""

import itertools
import sys
from typing import Any

from rclpy.duration import Duration
from std_srvs.srv import Trigger

from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.node import LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import ENCODER_STATE, TAP
from pendulum_common.wire import TICK_MASK, signed32
from pendulum_description.rig import rig_from
from pendulum_msgs import msg
from pendulum_sim.assembly import ticks_in
from pendulum_sim.taps import MAX_TAPS, Tap, chosen_tap, parse_schedule, tapper_schema, timed_taps

_POLL_S = 0.05


class TapperNode(LabNode):
    """A schedule's time is the rig's, from the first state seen. Taps go out early and carry their tick."""

    def __init__(self) -> None:
        super().__init__("tapper")
        self._rig = rig_from(self.given)
        self.declare(tapper_schema(self._rig))
        parse_schedule(self.values["tap.schedule"])
        self._lead = ticks_in(self.values["tap.lead_s"], self._rig)
        self._boot_id: int | None = None
        self._tick = self._elapsed = self._sent_until = 0
        self._states = Inbox(self, ENCODER_STATE)
        self._taps = self.publisher(TAP)
        self.create_service(Trigger, "tap", self._tap_now)

    def snapshot(self) -> dict[str, Any]:
        return {"rig_file": self._rig.text, "parameters": self.values}

    def position(self) -> tuple[int, int]:
        return self._tick, 0

    def work(self) -> None:
        self.serve(_POLL_S)
        state = self._states.take()
        if state is None or self._taps.get_subscription_count() == 0:
            return
        is_new_rig = state.boot_id != self._boot_id
        if is_new_rig:
            self._boot_id, self._tick, self._elapsed, self._sent_until = state.boot_id, state.tick, 0, 0
        self._elapsed += signed32(state.tick - self._tick)
        self._tick = state.tick
        self._send_upcoming()
        if is_new_rig:
            self._taps.wait_for_all_acked(Duration(seconds=5))
            self.emit("ready")

    def _send_upcoming(self) -> None:
        horizon = self._elapsed + self._lead
        upcoming = timed_taps(self._rig, self.values, max(self._sent_until, self._elapsed - self._lead))
        for due, tap in itertools.islice(
            itertools.takewhile(lambda timed: timed[0] < horizon, upcoming), MAX_TAPS
        ):
            self._send(tap, (self._tick + due - self._elapsed) & TICK_MASK)
            self._sent_until = due + 1
        self._sent_until = max(self._sent_until, self._elapsed)

    def _send(self, tap: Tap, tick: int | None = None) -> None:
        sizes = {"rate_change": tap.rate_change, "impulse": tap.impulse, "height": tap.height}
        self._taps.publish(msg.Tap(**sizes, scheduled=tick is not None, tick=tick or 0))
        self.emit("tap", tap.as_event(self._rig, self._tick if tick is None else tick))

    def _tap_now(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        response.success = self._taps.get_subscription_count() > 0
        if response.success:
            self._send(chosen_tap(self.values))
        response.message = (
            "Tapped." if response.success else "No rig listens for taps. Start one in this namespace."
        )
        return response


def main() -> int:
    return run_node(TapperNode)


if __name__ == "__main__":
    sys.exit(main())
