"""The console's ears and voice in ROS, inside the command's own process."""

import contextlib
import json
from collections.abc import Iterator
from dataclasses import replace

from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_srvs.srv import Trigger

from pendulum_common.ros.context import own_context
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.topics import EVENTS, STATUS
from pendulum_hardware.keyboard import say
from pendulum_lab.running.board.console import Console

_SERVICES = ("enable", "stop", "confirm_pose", "home", "tap")
_DEPTH = 200


class ConsoleLink:
    """No call waits for its answer, so a key or Ctrl-C is never held up."""

    def __init__(self, node: Node, period: float) -> None:
        self.console = Console(period, self._call, say)
        self._clients = {name: node.create_client(Trigger, name) for name in _SERVICES}
        self._statuses = Inbox(node, replace(STATUS, reliable=False), _DEPTH)
        self._events = Inbox(node, EVENTS, _DEPTH)
        self.executor = SingleThreadedExecutor(context=node.context)
        self.executor.add_node(node)

    def _call(self, service: str) -> bool:
        if not self._clients[service].service_is_ready():
            return False
        self._clients[service].call_async(Trigger.Request()).add_done_callback(
            lambda call: self.console.hear_answer(service, call.result().success, call.result().message)
        )
        return True

    def listen(self, seconds: float) -> None:
        self.executor.spin_once(seconds)
        for event in self._events.take_all():
            if event.node == "bridge" and event.kind in ("link", "snapshot"):
                self.console.board = json.loads(event.data)
        for status in self._statuses.take_all():
            self.console.hear_status(status.tick, status.phase, status.pole_angle)


@contextlib.contextmanager
def console_link(namespace: str, period: float) -> Iterator[ConsoleLink]:
    with own_context("--ros-args", "--disable-external-lib-logs") as context:
        node = Node("console", namespace=f"/{namespace}", context=context, start_parameter_services=False)
        link = ConsoleLink(node, period)
        try:
            yield link
        finally:
            link.executor.shutdown()
            node.destroy_node()
