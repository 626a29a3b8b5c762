"""A subscription that its node reads itself, outside the executor."""

import itertools
import os
from collections import deque
from typing import Any, cast

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from pendulum_common.ros.topics import Topic

PUBLIC_API_VARIABLE = "PENDULUM_PUBLIC_RCLPY"
Taken = tuple[Any, dict[str, Any]]
_numbers = itertools.count()


class NeverExecuted(ReentrantCallbackGroup):
    def can_execute(self, entity: Any) -> bool:
        return False


def private_wait_set(node: Node) -> Any:
    """For one subscription. None if rclpy's private API is not the one that we know, or is not wanted."""
    if os.environ.get(PUBLIC_API_VARIABLE, "0") not in ("", "0"):
        return None
    try:
        from rclpy.impl.implementation_singleton import rclpy_implementation as inner

        wait_set = inner.WaitSet(1, 0, 0, 0, 0, 0, node.context.handle)
        used = (
            inner.Subscription.take_message,
            wait_set.clear_entities,
            wait_set.add_subscription,
            wait_set.wait,
        )
    except (ImportError, AttributeError, TypeError):
        return None
    return wait_set if all(map(callable, used)) else None


class _Direct:
    """Waits on one subscription only, as `rclpy.wait_for_message` does."""

    def __init__(self, node: Node, topic: Topic, depth: int | None, raw: bool, wait_set: Any) -> None:
        self._node, self._message_type, self._raw, self._wait_set = node, topic.message, raw, wait_set
        self.subscription = node.create_subscription(
            topic.message, topic.name, lambda _: None, topic.qos(depth), callback_group=NeverExecuted()
        )
        self._handle: Any = self.subscription.handle

    def take(self, seconds: float) -> Taken | None:
        if seconds > 0:
            self._wait_set.clear_entities()
            self._wait_set.add_subscription(self._handle)
            self._wait_set.wait(int(seconds * 1e9))
        taken: Taken | None = self._handle.take_message(self._message_type, self._raw)
        return taken

    def close(self) -> None:
        self._node.destroy_subscription(self.subscription)


class _Executed:
    """Slower, but all public. It is on a hidden node, whose executor runs none of the owner's callbacks."""

    def __init__(self, owner: Node, topic: Topic, depth: int | None, raw: bool) -> None:
        self._node: Any = Node(
            f"_{owner.get_name()}_inbox_{next(_numbers)}",
            namespace=owner.get_namespace(),
            context=owner.context,
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._arrived: deque[Taken] = deque()
        name = owner.resolve_topic_name(topic.name)
        self.subscription = self._node.create_subscription(
            topic.message, name, cast(Any, self._keep), topic.qos(depth), raw=raw
        )
        self._executor = SingleThreadedExecutor(context=owner.context)
        self._executor.add_node(self._node)
        owner.context.on_shutdown(cast(Any, self._executor.shutdown))

    def _keep(self, message: Any, info: Any) -> None:
        self._arrived.append((message, info))

    def take(self, seconds: float) -> Taken | None:
        # A round may only finish the one before, or answer the executor's own wake-up.
        for wait_s in (0.0, 0.0, seconds) if seconds > 0 else (0.0, 0.0):
            self._executor.spin_once(wait_s)
            if self._arrived:
                return self._arrived.popleft()
        return None

    def close(self) -> None:
        self._executor.shutdown()
        self._node.destroy_node()


class Inbox:
    """The executor rebuilds its wait set for every message, which costs more than a whole control step.

    An inbox does without it. A node that merely looks at the newest message now and then is not woken by
    the others.
    """

    def __init__(self, node: Node, topic: Topic, depth: int | None = None, raw: bool = False) -> None:
        wait_set = private_wait_set(node)
        self._reader = (
            _Executed(node, topic, depth, raw)
            if wait_set is None
            else _Direct(node, topic, depth, raw, wait_set)
        )
        self.subscription = self._reader.subscription

    def take_with_info(self) -> Taken | None:
        """The oldest waiting message (as CDR bytes, if `raw`) with the middleware's timestamps."""
        return self._reader.take(0.0)

    def take(self) -> Any:
        """The oldest waiting message, or None."""
        return self.wait(0.0)

    def take_all(self) -> list[Any]:
        messages = []
        while (message := self.take()) is not None:
            messages.append(message)
        return messages

    def wait(self, seconds: float) -> Any:
        """As `take`, waiting for at most `seconds`."""
        taken = self._reader.take(seconds)
        return taken[0] if taken else None

    def close(self) -> None:
        self._reader.close()
