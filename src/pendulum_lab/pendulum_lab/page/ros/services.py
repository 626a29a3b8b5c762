"""The other nodes' services, as asyncio futures."""

import asyncio
import json
from collections.abc import Callable
from typing import Any

from rcl_interfaces.srv import DescribeParameters, SetParameters
from rclpy.node import Node
from rclpy.parameter import Parameter as RosParameter
from std_srvs.srv import Trigger

from pendulum_common.parameters import Parameter, Value
from pendulum_lab.page.desk import TRIGGERS, Answer
from pendulum_lab.page.view import TUNABLE_NODES, KnownNode, LabView


def _parameter(descriptor: Any, value: Value) -> Parameter:
    constraints = json.loads(descriptor.additional_constraints or "{}")
    ranges = [*descriptor.floating_point_range, *descriptor.integer_range]
    return Parameter(
        descriptor.name,
        value,
        # The page shows the choices themselves.
        descriptor.description.partition(" One of: ")[0].partition(" Unit: ")[0],
        ranges[0].from_value if ranges else 0,
        ranges[0].to_value if ranges else 0,
        tuple(constraints.get("choices", ())),
        descriptor.read_only,
        tuple((name, tuple(allowed)) for name, allowed in constraints.get("when", {}).items()),
        constraints.get("unit", ""),
    )


class RosServices:
    """Answers arrive while the node is served, on the thread of the event loop."""

    def __init__(self, node: Node, view: LabView, loop: asyncio.AbstractEventLoop) -> None:
        self._node = node
        self._view = view
        self._loop = loop
        self._present: list[str] = []
        self._triggers = {name: node.create_client(Trigger, name) for name in TRIGGERS}
        self._setters = {
            name: node.create_client(SetParameters, f"{name}/set_parameters") for name in TUNABLE_NODES
        }
        self._describers = {
            name: node.create_client(DescribeParameters, f"{name}/describe_parameters")
            for name in TUNABLE_NODES
        }
        self._describing: dict[str, Any] = {}

    def present(self) -> list[str]:
        return self._present

    def look_around(self) -> None:
        """Notes which nodes can be called, and asks new ones for their descriptors."""
        clients = [*self._setters.items(), *((TRIGGERS[name], c) for name, c in self._triggers.items())]
        nodes = {node for node, _ in clients} - {node for node, c in clients if not c.service_is_ready()}
        if ("player", self._node.get_namespace()) in self._node.get_node_names_and_namespaces():
            nodes.add("player")
        self._present = sorted(nodes)
        for name, known in self._view.nodes.items():
            if not known.described and self._describers[name].service_is_ready():
                self._describe(name, known)

    def _describe(self, node: str, known: KnownNode) -> None:
        client = self._describers[node]
        # A request that is sent just after discovery can go unanswered.
        if node in self._describing:
            client.remove_pending_request(self._describing[node])

        def take(call: Any) -> None:
            if self._view.nodes[node] is known and (descriptors := call.result().descriptors):
                self._view.describe(node, [_parameter(item, known.values[item.name]) for item in descriptors])

        self._describing[node] = client.call_async(DescribeParameters.Request(names=known.names))
        self._describing[node].add_done_callback(take)

    def _call(self, client: Any, request: Any, read: Callable[[Any], Answer]) -> asyncio.Future[Answer]:
        answer: asyncio.Future[Answer] = self._loop.create_future()
        client.call_async(request).add_done_callback(lambda call: answer.set_result(read(call.result())))
        return answer

    def trigger(self, name: str) -> asyncio.Future[Answer]:
        return self._call(self._triggers[name], Trigger.Request(), lambda r: Answer(r.success, r.message))

    def set_parameter(self, node: str, name: str, text: str) -> asyncio.Future[Answer]:
        request = SetParameters.Request(parameters=[RosParameter(name, value=text).to_parameter_msg()])
        return self._call(
            self._setters[node], request, lambda r: Answer(r.results[0].successful, r.results[0].reason)
        )
