"""The controller as a node: it answers the newest encoder state with a plan."""

import secrets
import sys
import time
from dataclasses import asdict
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from std_srvs.srv import Trigger

from pendulum_common.parameters import Values
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.messages import plan_message, state_from
from pendulum_common.ros.node import SERVE_PERIOD_S, Every, LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import DIAGNOSTICS, ENCODER_STATE, PLAN, PREDICTION, STATUS
from pendulum_common.wire import TICK_MASK, signed32
from pendulum_control.controller import Controller
from pendulum_control.loop import NOT_HOMED
from pendulum_control.optimal.background import BackgroundPlanning
from pendulum_control.ros.external_link import ExternalLink
from pendulum_control.watching.health import NO_STATE_ADVICE, Health
from pendulum_description.rig import rig_from
from pendulum_msgs import msg

STATUS_RATE_HZ = 50.0
_DIAGNOSTICS_PERIOD_S = 1.0
_PREDICTION_PERIOD_S = 0.1
_PREDICTED_S = 1.0
_PREDICTED_POINTS = 50
_SILENCE_S = 1.0
_SILENCE_BEFORE_ADVICE_S = 5.0


class ControllerNode(LabNode):
    def __init__(self) -> None:
        super().__init__("controller")
        self._rig = rig = rig_from(self.given)
        self._controller = Controller(rig, self.given, controller_id=1 + secrets.randbelow(0xFFFF))
        self._loop = self._controller.loop
        self.declare(self._controller.schema)
        self._plan = msg.Plan()
        self._input = 0.0
        self._told: tuple[str, str, bool, bool] | None = None
        self._status_steps = max(1, round(rig.rate_hz / STATUS_RATE_HZ))
        self._recent, self._overall = Health(rig.period), Health(rig.period)
        self._recent_since = self._heard_at = time.monotonic()
        self._diagnosing = Every(_DIAGNOSTICS_PERIOD_S)
        self._diagnosing.due()
        self._plans = self.publisher(PLAN)
        self._status = self.publisher(STATUS)
        self._diagnostics = self.publisher(DIAGNOSTICS)
        self._predictions = self.publisher(PREDICTION)
        self._predicting = Every(_PREDICTION_PERIOD_S)
        self._external = ExternalLink(self, self._controller)
        self._planning: BackgroundPlanning | None = None
        self._states = Inbox(self, ENCODER_STATE)
        self.create_service(Trigger, "enable", self._enable)
        self.create_service(Trigger, "stop", self._stop)

    def apply(self, changes: Values) -> None:
        self._controller.change(changes)
        if "controller" in changes:
            self._external.forget_commands()
        if self._controller.lacks_trajectory and self._planning is None:
            self._planning = BackgroundPlanning(self._rig, self._controller.design_rig)

    def snapshot(self) -> dict[str, Any]:
        return self._controller.snapshot()

    def position(self) -> tuple[int, int]:
        return self._loop.tick, self._loop.steps & TICK_MASK

    def work(self) -> None:
        self.serve()
        if (message := self._states.wait(SERVE_PERIOD_S)) is not None:
            self._answer(message)
        if self._predicting.due():
            self._publish_prediction()
            self._adopt_trajectory()
        if self._diagnosing.due():
            self._diagnose()

    def _publish_prediction(self) -> None:
        if self._predictions.get_subscription_count() == 0:
            return
        ticks = round(_PREDICTED_S * self._rig.rate_hz)
        stride = max(1, ticks // _PREDICTED_POINTS)
        path = self._loop.preview(ticks)[::stride]
        columns = dict(zip(("base_position", "pole_angle", "input"), zip(*path, strict=True), strict=False))
        self._predictions.publish(
            msg.Prediction(tick=self._loop.tick, step_s=stride * self._rig.period, **columns)
        )

    def _adopt_trajectory(self) -> None:
        if self._planning and (trajectory := self._planning.result()):
            self._planning = None
            self._controller.adopt(trajectory)
            self.emit("trajectory", asdict(trajectory))

    def _answer(self, message: msg.EncoderState) -> None:
        loop, state = self._loop, state_from(message)
        ticks = signed32(state.tick - loop.tick) if state.boot_id == loop.boot_id else 1
        is_external = self._controller.is_external and ticks > 0
        if is_external:
            self._external.take_command()
        plan = loop.step(state)
        if plan is not None:
            plan_message(plan, self._plan)
        elif ticks != 0:
            return
        # A rig in lockstep repeats its state until the plan gets through.
        self._plans.publish(self._plan)
        self._heard_at = time.monotonic()
        if is_external:
            self._external.publish_state()
        if plan is not None:
            self._input = state.input
            self._recent.note(state, ticks, state.controller_id == loop.controller_id)
            self._tell_status(routine=plan.step % self._status_steps == 0)

    def _tell_status(self, routine: bool) -> None:
        loop = self._loop
        phase, fault, _, _ = now = self._controller.phase, loop.fault, loop.enabled, loop.homed
        if routine or now != self._told:
            self._status.publish(msg.ControllerStatus(**self._controller.status(), input=self._input))
        if now == self._told:
            return
        self._told = now
        if fault:
            self.get_logger().error(f"Stopped: {fault}. The `enable` service clears this.")
        elif not loop.homed:
            self.get_logger().warning(f"Waiting: {NOT_HOMED}.")
        else:
            self.get_logger().info(
                f"Phase: {phase}." + ("" if self._loop.enabled else " Call `enable` to start.")
            )

    def _rig_is_silent(self) -> bool:
        return self._loop.steps == 0 or time.monotonic() - self._heard_at > _SILENCE_S

    def _advice(self) -> str:
        return NO_STATE_ADVICE.format(
            topic=self._states.subscription.topic_name, domain=self.context.get_domain_id()
        )

    def _enable(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        # An enable that waited for a rig to appear would start a motor at a moment that nobody chose.
        if self._rig_is_silent():
            response.message = self._advice()
        elif refusal := self._loop.refusal():
            response.message = f"Not enabled: {refusal}."
        else:
            self._loop.enable()
            self.emit("enable")
            response.success, response.message = True, "Enabled."
        return response

    def _stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._loop.stop()
        self.emit("stop")
        self._tell_status(routine=True)
        response.success, response.message = True, "Stopped."
        return response

    def _diagnose(self) -> None:
        recent, now = self._recent, time.monotonic()
        figures = {"rate_hz": round(recent.handled / (now - self._recent_since), 1), **recent.figures()}
        figures |= {"phase": self._controller.phase, "fault": self._loop.fault, **self._controller.counts()}
        self._overall.add(recent)
        self._recent, self._recent_since = Health(self._rig.period), now
        if self._rig_is_silent():
            level, text = DiagnosticStatus.STALE, self._advice()
            if now - self._heard_at > _SILENCE_BEFORE_ADVICE_S:
                self.get_logger().warning(text, throttle_duration_sec=30)
        elif self._loop.fault:
            level, text = DiagnosticStatus.ERROR, self._loop.fault
        elif not self._loop.homed:
            level, text = DiagnosticStatus.WARN, NOT_HOMED
        elif text := recent.worry(self.count_publishers(PLAN.name)):
            level = DiagnosticStatus.WARN
            self.get_logger().warning(text, throttle_duration_sec=10)
        else:
            level, text = DiagnosticStatus.OK, "The loop is healthy."
        values = [
            KeyValue(key=key, value="" if value is None else str(value)) for key, value in figures.items()
        ]
        name = f"{self.get_fully_qualified_name()}: loop"
        status = DiagnosticStatus(
            level=level, name=name, message=text, hardware_id=self._rig.name, values=values
        )
        array = DiagnosticArray(status=[status])
        array.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(array)

    def finish(self) -> dict[str, Any]:
        """Stops the rig now, rather than when its plan runs out."""
        if self._planning:
            self._planning.cancel()
        self._overall.add(self._recent)
        result = self._controller.status() | {
            "health": self._overall.figures() | self._controller.counts(),
            "falls": self._controller.falls,
        }
        self._loop.stop()
        self.emit("stop")
        if (message := self._states.wait(10 * self._rig.period)) is not None:
            self._answer(message)
        return result


def main() -> int:
    return run_node(ControllerNode)


if __name__ == "__main__":
    sys.exit(main())
