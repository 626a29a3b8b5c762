"""The base of every node: parameters from a schema, events, and a spin that the node paces itself."""

import json
import time
from collections.abc import Callable, Sequence
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor, SetParametersResult
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter as RosParameter
from rclpy.time_source import TimeSource

from pendulum_common.errors import InputError
from pendulum_common.parameters import ROS_OWN_PARAMETERS, Parameter, Schema, Values
from pendulum_common.ros.inbox import NeverExecuted, private_wait_set
from pendulum_common.ros.topics import EVENTS, Topic
from pendulum_msgs.msg import Event

SERVE_PERIOD_S = 0.02
SNAPSHOT_PERIOD_S = 1.0


def _descriptor(parameter: Parameter) -> ParameterDescriptor:
    conditions = {name: list(allowed) for name, allowed in parameter.when}
    known = {"choices": parameter.choices, "when": conditions, "unit": parameter.unit}
    constraints = {key: value for key, value in known.items() if value}
    descriptor = ParameterDescriptor(description=parameter.described, read_only=parameter.read_only)
    descriptor.additional_constraints = json.dumps(constraints) if constraints else ""
    if type(parameter.default) is float:
        ends = {"from_value": float(parameter.low), "to_value": float(parameter.high)}
        descriptor.floating_point_range = [FloatingPointRange(**ends)]
    elif type(parameter.default) is int:
        descriptor.integer_range = [
            IntegerRange(from_value=int(parameter.low), to_value=int(parameter.high), step=1)
        ]
    return descriptor


class Every:
    """`due()` is true once each `period` seconds of the wall clock, starting at once."""

    def __init__(self, period: float) -> None:
        self._period = period
        self._next = 0.0

    def due(self) -> bool:
        now = time.monotonic()
        if now < self._next:
            return False
        self._next = max(self._next + self._period, now + self._period / 2)
        return True


class LabNode(Node):
    """A subclass reads `given`, calls `declare`, and overrides `work`, `apply`, `snapshot` and `finish`."""

    def __init__(self, name: str) -> None:
        self._clock_feed: tuple[Any, Callable[[Any], None]] | None = None
        super().__init__(name)
        self.role = name
        self.done = False
        overrides = self._parameter_overrides.items()
        self.given = {key: item.value for key, item in overrides if not key.startswith(ROS_OWN_PARAMETERS)}
        self.schema = Schema()
        self.values: Values = {}
        self._events = self.publisher(EVENTS)
        self._spinner = SingleThreadedExecutor()
        self._spinner.add_node(self)
        self._serving = Every(SERVE_PERIOD_S)
        self._snapshots = Every(SNAPSHOT_PERIOD_S)

    def create_subscription(
        self, msg_type: Any, topic: str, callback: Any, *more: Any, **options: Any
    ) -> Any:
        """Under use_sim_time, /clock is read only when the time is asked for.

        Through the executor, each of its messages would cost more than a control step, and delay a `stop`.
        """
        if not isinstance(getattr(callback, "__self__", None), TimeSource) or private_wait_set(self) is None:
            return super().create_subscription(msg_type, topic, callback, *more, **options)
        subscription = super().create_subscription(
            msg_type, topic, callback, *more, callback_group=NeverExecuted()
        )
        self._clock_feed = subscription, callback
        return subscription

    def get_clock(self) -> Any:
        """For stamps only. Pace and timeouts go by `time.monotonic`, which no simulator can pause."""
        if self._clock_feed and self._clock_feed[0] in self.subscriptions:
            subscription, take_on = self._clock_feed
            if taken := subscription.handle.take_message(subscription.msg_type, False):
                take_on(taken[0])
        return super().get_clock()

    def destroy_node(self) -> None:
        """Left to the garbage collector, the executor may end with a traceback."""
        self._spinner.shutdown()
        super().destroy_node()  # type: ignore[no-untyped-call,unused-ignore]

    def publisher(self, topic: Topic) -> Any:
        return self.create_publisher(topic.message, topic.name, topic.qos())

    def declare(self, schema: Schema) -> None:
        self.values = schema.resolve(self.given)
        declarations: Any = [(name, self.values[name], _descriptor(schema[name])) for name in schema]
        self.declare_parameters("", declarations, ignore_override=True)
        self.schema = schema

    def work(self) -> None:
        """One round of the node's own loop. It calls `serve`, and returns within a fraction of a second."""
        self.serve(SERVE_PERIOD_S)

    def apply(self, changes: Values) -> None:
        """Takes on checked changes, or raises InputError having changed nothing."""

    def snapshot(self) -> dict[str, Any] | None:
        """What a bag must hold about this node. It is sent every second, for recordings that start late."""
        return None

    def position(self) -> tuple[int, int]:
        """The `tick` and `step` of this node's events."""
        return 0, 0

    def finish(self) -> dict[str, Any] | None:
        """Called once before the process ends. What it returns is the node's result."""
        return None

    def serve(self, wait_s: float = 0.0) -> None:
        """Answers a waiting service call. Without `wait_s` it looks only now and then, which is cheap."""
        if wait_s > 0 or self._serving.due():
            if self._snapshots.due() and (snapshot := self.snapshot()) is not None:
                self.emit("snapshot", snapshot)
            self._spinner.spin_once(wait_s)

    def emit(self, kind: str, data: dict[str, Any] | None = None) -> None:
        tick, step = self.position()
        self._events.publish(
            Event(node=self.role, kind=kind, tick=tick, step=step, data=json.dumps(data or {}))
        )

    def set_parameters_atomically(self, parameter_list: Sequence[RosParameter]) -> SetParametersResult:
        """rclpy's own checks would refuse 4 for a double, and would not log or suggest anything."""
        self.get_clock()  # for the stamp of rclpy's parameter event
        own = [parameter for parameter in parameter_list if parameter.name.startswith(ROS_OWN_PARAMETERS)]
        asked = {parameter.name: parameter.value for parameter in parameter_list if parameter not in own}
        asked |= {name: self.schema[name].from_slider(asked[name]) for name in asked if name in self.schema}
        try:
            checked = self.schema.check(asked)
            # Loading a dump sets every value, also the fixed ones, to what it already is.
            changes = self.schema.check_change({k: v for k, v in checked.items() if v != self.values[k]})
            if changes:
                self.apply(changes)
        except InputError as error:
            self.get_logger().warning(f"Refused {', '.join(asked):.200}: {error}")
            return SetParametersResult(successful=False, reason=str(error))
        self.values = self.values | changes
        if changes:
            self.emit("change", changes)
        for name, value in changes.items():
            self.get_logger().info(f"{name} = {value}. {self.schema[name].why_unused(self.values)}".rstrip())
        accepted = [
            RosParameter(name, value=v) for name, v in checked.items() if not self.schema[name].read_only
        ]
        accepted += [item for item in own if item.value != self.get_parameter_or(item.name).value]
        return (
            super().set_parameters_atomically(accepted) if accepted else SetParametersResult(successful=True)
        )
