"""Plays a bag onto the topics, for viewers. It cannot drive a rig, and will not run beside one."""

import secrets
import sys
import time
from collections.abc import Iterator
from typing import Any

from rclpy.duration import Duration
from rclpy.serialization import deserialize_message

from pendulum_bags.contents import DESCRIPTION, EVENTS, MARKERS, PLANS, STATES
from pendulum_bags.playback import PARAMETERS, PLAYED, Cue, Playback
from pendulum_bags.ros.conversion import ros_topic
from pendulum_common.errors import InputError
from pendulum_common.parameters import Schema
from pendulum_common.ros.node import SERVE_PERIOD_S, Every, LabNode
from pendulum_common.ros.process import run_node

# For discovery: of viewers, so that they see the start, and of a live lab, so that it sees nothing.
_DISCOVERY_S = 2.0
_MOST_BACKLOG_S = 0.25


class PlayerNode(LabNode):
    def __init__(self) -> None:
        super().__init__("player")
        self.declare(Schema(PARAMETERS))
        if not self.values["bag"]:
            raise InputError("The player needs a bag. Set its parameter `bag` to the bag's folder.")
        self._playback = Playback(self.values["bag"], self.values["topic"])
        for note in self._playback.bag.notes:
            self.get_logger().warning(note)
        self._types = {topic: ros_topic(topic).message for topic in PLAYED}
        self._outlets = {
            topic: self._events if topic is EVENTS else self.publisher(ros_topic(topic)) for topic in PLAYED
        }
        self._cues: Iterator[Cue] = iter(())
        self._cue: Cue | None = None
        self._boot_mask = 0
        self._due = time.monotonic() + _DISCOVERY_S
        self._looking = Every(SERVE_PERIOD_S)
        self._rewind()
        if self._cue is None:
            raise self._playback.bag.lacks("message to play", "Record for longer.")

    def _rewind(self) -> None:
        # A rig obeys only plans for its own boot, so nothing planned from these states can move it.
        # To viewers, each pass is a rig that has restarted.
        self._boot_mask = 1 + secrets.randbelow(0xFFFFFFFF)
        self._cues = self._playback.cues()
        self._cue = next(self._cues, None)

    def _check_that_no_lab_is_live(self) -> None:
        """A controller would take our states for its rig's, and drop the real pole."""
        if self.count_publishers(PLANS.name) or self.count_publishers(STATES.name) > 1:
            raise InputError(
                f"A controller, a rig or another player runs in the namespace '{self.get_namespace()}'. "
                "Play the bag in another namespace."
            )

    def work(self) -> None:
        if self._looking.due():
            self._check_that_no_lab_is_live()
        self.serve()
        now = time.monotonic()
        if now < self._due or self._cue is None:
            time.sleep(min(max(0.0, self._due - now), SERVE_PERIOD_S))
            return
        self._publish(self._cue)
        self._cue = next(self._cues, None)
        if self._cue is None and self.values["loop"]:
            self._rewind()
            self._due += SERVE_PERIOD_S
        if self._cue is None:
            self.done = True
        else:
            self._due = max(self._due + self._cue.pause_s / self.values["rate"], now - _MOST_BACKLOG_S)

    def _publish(self, cue: Cue) -> None:
        kind = self._types[cue.topic]
        if isinstance(cue.content, dict):
            known = kind.get_fields_and_field_types()
            message = kind(**{name: value for name, value in cue.content.items() if name in known})
        else:
            try:
                message = deserialize_message(cue.content, kind)
            except (RuntimeError, ValueError):
                self.get_logger().warning(f"Left out a damaged message of {cue.topic.name}.", once=True)
                return
            # tf and rviz drop what is stamped in the past.
            for stamped in (
                message.markers if cue.topic is MARKERS else [] if cue.topic is DESCRIPTION else [message]
            ):
                stamped.header.stamp = self.get_clock().now().to_msg()
        if cue.topic is STATES:
            message.boot_id ^= self._boot_mask
        self._outlets[cue.topic].publish(message)

    def finish(self) -> dict[str, Any] | None:
        for outlet in self._outlets.values():
            outlet.wait_for_all_acked(Duration(seconds=0.1))
        return None


def main() -> int:
    return run_node(PlayerNode)


if __name__ == "__main__":
    sys.exit(main())
