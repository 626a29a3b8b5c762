"""Records a lab's topics to a bag. It is outside the loop: nothing waits for it once time has started."""

import sys
import time
from pathlib import Path
from typing import Any

from rclpy.serialization import deserialize_message
from std_srvs.srv import Trigger

from pendulum_bags.contents import EVENTS, PLANS, RECORDED, STATES, BagTopic
from pendulum_bags.ros.conversion import ros_topic
from pendulum_bags.writer import FLUSH_PERIOD_S, BagWriter
from pendulum_common.errors import InputError, in_words
from pendulum_common.files import dated_path
from pendulum_common.parameters import Parameter, Schema
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.node import Every, LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.sockets import widen_receive_buffers
from pendulum_msgs.msg import Event, Plan

SCHEMA = Schema([Parameter("bag", "", "A new folder to record in; empty to stand by.", read_only=True)])
_POLL_S = 0.05
# 25 s of states at 200 Hz wait here while the disk stalls. Fast DDS holds no more by default.
_DEPTH = 5000
# The leading bytes that tell a message from its repeat: tick and boot_id, and a plan's step and sender too.
_IDENTITY_BYTES = {STATES.name: 12, PLANS.name: 18}
_FIRST_STATE_S = 1.0
_LAST_WORDS_S = 1.5


class RecorderNode(LabNode):
    def __init__(self) -> None:
        super().__init__("recorder")
        self.declare(SCHEMA)
        widen_receive_buffers()
        self._writer: BagWriter | None = None
        self._inboxes: dict[BagTopic, Inbox] = {}
        self._newest: dict[str, bytes] = {}
        self._told_ready = False
        self._first_step: int | None = None
        self._snapshot_step = -1
        self._bag = self._error = ""
        self._flushing = Every(FLUSH_PERIOD_S)
        if self.values["bag"]:
            self._start(self.values["bag"])
        self.create_service(Trigger, "start_recording", self._start_recording)
        self.create_service(Trigger, "stop_recording", self._stop_recording)

    def snapshot(self) -> dict[str, Any]:
        recording = self._writer is not None
        return {"parameters": self.values, "recording": recording, "bag": self._bag, "error": self._error}

    def work(self) -> None:
        self.serve(_POLL_S)
        self._record()
        # Replay starts at a snapshot of the controller, and the latched ones may be older than any plan here.
        can_replay = self._first_step is not None and self._snapshot_step >= self._first_step
        # Without a bag there is nothing to miss, and a simulation must not wait for ever.
        if not self._told_ready and ((can_replay and STATES.name in self._newest) or self._writer is None):
            self._told_ready = True
            self.emit("ready", {"bag": self._bag})

    def _start(self, directory: str | Path) -> None:
        self._writer = BagWriter(directory, self.get_namespace())
        self._bag, self._error, self._newest = str(self._writer.directory), "", {}
        # Subscribed only while recording, so that standing by costs the loop nothing.
        self._inboxes = {topic: Inbox(self, ros_topic(topic), _DEPTH, raw=True) for topic in RECORDED}
        self.get_logger().info(f"Recording to {self._bag}.")
        self.emit("snapshot", self.snapshot())

    def _is_news(self, topic: BagTopic, data: bytes) -> bool:
        if topic is EVENTS and not self._told_ready:
            event = deserialize_message(data, Event)
            if (event.node, event.kind) == ("controller", "snapshot"):
                self._snapshot_step = event.step
        if topic is PLANS and self._first_step is None:
            self._first_step = deserialize_message(data, Plan).step
        if length := _IDENTITY_BYTES.get(topic.name):
            if self._newest.get(topic.name) == data[:length]:
                return False
            self._newest[topic.name] = data[:length]
        return True

    def _take_waiting(self) -> list[tuple[BagTopic, bytes, int, int]]:
        waiting = []
        for topic, inbox in self._inboxes.items():
            for _ in range(_DEPTH):
                if (taken := inbox.take_with_info()) is None:
                    break
                data, info = taken
                if self._is_news(topic, data):
                    received = info["received_timestamp"] or time.time_ns()
                    waiting.append((topic, data, received, max(0, info["source_timestamp"]) or received))
        return sorted(waiting, key=lambda message: message[2])

    def _record(self, close: bool = False) -> None:
        """A disk that fails ends the recording, but not this node: that would end the run."""
        if (writer := self._writer) is None:
            return
        try:
            for message in self._take_waiting():
                writer.add(*message)
            if close:
                writer.close()
                self.get_logger().info(f"Saved {writer.count} messages in {self._bag}.")
            elif self._flushing.due():
                writer.flush(to_disk=True)
        except OSError as error:
            self._error = writer.abandon(error)
            self.get_logger().error(self._error)
        if close or self._error:
            for inbox in self._inboxes.values():
                inbox.close()
            self._writer, self._inboxes = None, {}
            self.emit("snapshot", self.snapshot())

    def _start_recording(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if self._writer:
            response.message = f"Already recording to {self._bag}. Call stop_recording first."
            return response
        try:
            self._start(dated_path("pendulum"))
        except (InputError, OSError) as error:
            response.message = in_words(error)
            return response
        # So that what the caller does next is in the bag.
        until = time.monotonic() + _FIRST_STATE_S
        while self._writer and STATES.name not in self._newest and time.monotonic() < until:
            time.sleep(_POLL_S / 5)
            self._record()
        response.success, response.message = not self._error, self._error or self._bag
        return response

    def _stop_recording(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if self._writer is None:
            response.message = self._error or "Nothing is being recorded. Call start_recording first."
            return response
        self._record(close=True)
        response.success, response.message = not self._error, self._error or self._bag
        return response

    def finish(self) -> dict[str, Any]:
        """Under `ros2 launch`, Ctrl-C reaches all nodes at once: the others' last words are yet to come."""
        until = time.monotonic() + _LAST_WORDS_S
        while self._writer and self.count_publishers(EVENTS.name) > 1 and time.monotonic() < until:
            time.sleep(_POLL_S)
            self._record()
        self._record(close=True)
        return {"bag": self._bag, "error": self._error}


def main() -> int:
    return run_node(RecorderNode)


if __name__ == "__main__":
    sys.exit(main())
