"""A subscription that its node reads itself, outside the executor."""

from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node

from pendulum_common.ros.topics import Topic


class NeverExecuted(ReentrantCallbackGroup):
    def can_execute(self, entity: Any) -> bool:
        return False


class Inbox:
    """The executor rebuilds its wait set for every message, which costs more than a whole control step.

    An inbox waits on one subscription only, as `rclpy.wait_for_message` does. A node that merely looks at
    the newest message now and then is not woken by the others.
    """

    def __init__(self, node: Node, topic: Topic, depth: int | None = None, raw: bool = False) -> None:
        self._message_type = topic.message
        self._raw = raw
        self.subscription = node.create_subscription(
            topic.message, topic.name, lambda _: None, topic.qos(depth), callback_group=NeverExecuted()
        )
        self._handle: Any = self.subscription.handle
        self._wait_set = rclpy_implementation.WaitSet(1, 0, 0, 0, 0, 0, node.context.handle)

    def take_with_info(self) -> tuple[Any, dict[str, Any]] | None:
        """The oldest waiting message (as CDR bytes, if `raw`) with the middleware's timestamps."""
        taken: tuple[Any, dict[str, Any]] | None = self._handle.take_message(self._message_type, self._raw)
        return taken

    def take(self) -> Any:
        """The oldest waiting message, or None."""
        taken = self.take_with_info()
        return taken[0] if taken else None

    def take_all(self) -> list[Any]:
        messages = []
        while (message := self.take()) is not None:
            messages.append(message)
        return messages

    def wait(self, seconds: float) -> Any:
        """As `take`, waiting for at most `seconds`."""
        self._wait_set.clear_entities()
        self._wait_set.add_subscription(self._handle)
        self._wait_set.wait(max(0, int(seconds * 1e9)))
        return self.take()
