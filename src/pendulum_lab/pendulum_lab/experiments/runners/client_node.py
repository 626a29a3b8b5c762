"""A node of the command's own, from which it calls a lab's services."""

import contextlib
from collections.abc import Iterator
from typing import Any

from rcl_interfaces.srv import SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger

from pendulum_common.parameters import Values
from pendulum_common.ros.context import own_context
from pendulum_common.ros.topics import Topic
from pendulum_lab.experiments.trial import RigError

_ANSWER_S = 10.0


class Client:
    def __init__(self, node: Node) -> None:
        self.node = node
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)
        self._clients: dict[str, Any] = {}

    def publisher(self, topic: Topic) -> Any:
        return self.node.create_publisher(topic.message, topic.name, topic.qos())

    def _client(self, kind: Any, name: str) -> Any:
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        return self._clients[name]

    def setter(self, node: str) -> Any:
        return self._client(SetParametersAtomically, f"{node}/set_parameters_atomically")

    def trigger(self, service: str) -> Any:
        return self._client(Trigger, service)

    def _ask(self, client: Any, request: Any) -> Any:
        if client.wait_for_service(_ANSWER_S):
            future = client.call_async(request)
            self._executor.spin_until_future_complete(future, _ANSWER_S)
            if future.done():
                return future.result()
        raise RigError(f"The service {client.srv_name} does not answer. Is its node still running?")

    def set(self, node: str, values: Values) -> None:
        """All of `values` or none, because one alone may make the loop unstable."""
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        result = self._ask(self.setter(node), SetParametersAtomically.Request(parameters=parameters)).result
        if not result.successful:
            raise RigError(f"The {node} refused a change: {result.reason}")

    def call(self, service: str) -> None:
        response = self._ask(self.trigger(service), Trigger.Request())
        if not response.success:
            raise RigError(f"`{service}` was refused: {response.message}")

    def close(self) -> None:
        self._executor.shutdown()
        self.node.destroy_node()


@contextlib.contextmanager
def connected(namespace: str) -> Iterator[Client]:
    with own_context("--ros-args", "--disable-external-lib-logs") as context:
        node = Node("experiment", namespace=f"/{namespace}", context=context, start_parameter_services=False)
        with contextlib.closing(Client(node)) as client:
            yield client
