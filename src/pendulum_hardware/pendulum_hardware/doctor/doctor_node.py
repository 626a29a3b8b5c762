"""Doctor's line to a rig, over ROS."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_srvs.srv import Trigger

from pendulum_common.interruption import raise_if_signalled
from pendulum_common.ros.context import own_context
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.messages import plan_message, state_from
from pendulum_common.ros.topics import ENCODER_STATE, PLAN
from pendulum_common.wire import EncoderState, Plan
from pendulum_hardware.doctor.findings import CheckError

# Short enough for Ctrl-C to be prompt.
_WAIT_S = 0.1


class RosLine:
    def __init__(self, node: Node, timeout_s: float) -> None:
        self._node = node
        self._timeout_s = timeout_s
        self._states = Inbox(node, ENCODER_STATE)
        self._plans = node.create_publisher(PLAN.message, PLAN.name, PLAN.qos())
        self._confirmer = node.create_client(Trigger, "confirm_pose")

    def receive(self) -> EncoderState:
        for _ in range(round(self._timeout_s / _WAIT_S)):
            raise_if_signalled()
            if (message := self._states.wait(_WAIT_S)) is not None:
                return state_from(message)
        raise CheckError(
            f"No state came on {self._states.subscription.topic_name} in {self._timeout_s:g} s. "
            "For a board that `pendulum firmware --board` flashed, give --device. "
            "For micro-ROS, check that the agent runs on the board's port (the Pico's LED lights when they "
            "meet), and that the firmware was built for this namespace and for ROS_DOMAIN_ID "
            f"{os.environ.get('ROS_DOMAIN_ID') or 0}."
        )

    def send(self, plan: Plan) -> None:
        self._plans.publish(plan_message(plan))

    def is_shared(self) -> bool:
        return bool(self._node.count_publishers(self._plans.topic_name) > 1)

    def is_bridged(self) -> bool:
        return bool(self._confirmer.service_is_ready())

    def confirm_pose(self) -> None:
        executor = SingleThreadedExecutor(context=self._node.context)
        answer = self._confirmer.call_async(Trigger.Request())
        rclpy.spin_until_future_complete(self._node, answer, executor, self._timeout_s)
        response = answer.result()
        if response is None or not response.success:
            raise CheckError(response.message if response else "The bridge does not answer. Start it again.")


@contextmanager
def ros_line(namespace: str, timeout_s: float) -> Iterator[RosLine]:
    with own_context() as context:
        yield RosLine(Node("doctor", namespace=namespace, context=context), timeout_s)
