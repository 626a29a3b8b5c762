"""Serves the live page. It only listens to the loop, from a process of its own."""

import asyncio
import sys
from dataclasses import replace
from typing import Any

from pendulum_common.parameters import Parameter, Schema
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.node import Every, LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import DIAGNOSTICS, EVENTS, PREDICTION, STATUS
from pendulum_lab.page.access import LOOPBACK, listen
from pendulum_lab.page.desk import Desk
from pendulum_lab.page.ros.services import RosServices
from pendulum_lab.page.server import PageServer
from pendulum_lab.page.trace import MOST_SAMPLES
from pendulum_lab.page.view import LabView
from pendulum_lab.running.nodes import DEFAULT_PAGE_PORT

_SCHEMA = Schema(
    [Parameter("port", DEFAULT_PAGE_PORT, "The page's port; 0 for any free one.", 0, 65535, read_only=True)]
)
_FRAME_S = 1 / 30
_UNWATCHED_S = 0.1
_LOOK_AROUND_S = 0.5
_EVENT_DEPTH = 1000
_STATUS_FIELDS = tuple(STATUS.message.get_fields_and_field_types())


def _arrival(info: dict[str, Any]) -> float:
    """Seconds since the epoch. A message may have waited long in its inbox."""
    return float(info["received_timestamp"] or info["source_timestamp"]) * 1e-9


class PageNode(LabNode):
    """One thread takes turns between the web server and ROS, so nothing needs a lock."""

    def __init__(self) -> None:
        super().__init__("page")
        wanted = _SCHEMA.resolve(self.given)["port"]
        listener = listen(wanted, may_move=wanted == DEFAULT_PAGE_PORT)
        self.given["port"] = port = listener.getsockname()[1]
        self.declare(_SCHEMA)
        # Best effort, so that the controller never resends or keeps anything for the page.
        self._statuses = Inbox(self, replace(STATUS, reliable=False), MOST_SAMPLES)
        self._reports = Inbox(self, replace(DIAGNOSTICS, reliable=False))
        self._predictions = Inbox(self, PREDICTION)
        self._news = Inbox(self, EVENTS, _EVENT_DEPTH)
        self._looking = Every(_LOOK_AROUND_S)
        self._loop = asyncio.new_event_loop()
        self._view = LabView()
        self._lab = RosServices(self, self._view, self._loop)
        self._server = PageServer(self._view, Desk(self._view, self._lab))
        self._loop.run_until_complete(self._server.start(listener))
        moved = f"Port {wanted} is taken. " if wanted not in (0, port) else ""
        self.get_logger().info(f"{moved}The live page is at http://{LOOPBACK}:{port}/")
        self.emit("ready", {"port": port})

    def work(self) -> None:
        self._loop.run_until_complete(asyncio.sleep(_FRAME_S if self._server.watched else _UNWATCHED_S))
        self.serve()
        for event in self._news.take_all():
            self._view.hear_event(event.node, event.kind, event.tick, event.data)
        if self._looking.due():
            self._lab.look_around()
        # Until a tab asks, the middleware keeps the last seconds and Python never sees them.
        if self._server.watched:
            self._catch_up()
        self._server.release_frames()

    def _catch_up(self) -> None:
        while taken := self._statuses.take_with_info():
            status = {name: getattr(taken[0], name) for name in _STATUS_FIELDS}
            self._view.hear_status(status, _arrival(taken[1]))
        if taken := self._predictions.take_with_info():
            signals = {name: getattr(taken[0], name) for name in ("base_position", "pole_angle", "input")}
            self._view.hear_prediction(taken[0].tick, taken[0].step_s, signals, _arrival(taken[1]))
        while taken := self._reports.take_with_info():
            for report in taken[0].status:
                if report.name.endswith("controller: loop"):
                    figures = {item.key: item.value for item in report.values}
                    self._view.hear_health(ord(report.level), report.message, figures, _arrival(taken[1]))

    def finish(self) -> None:
        self._loop.run_until_complete(self._server.close())
        self._loop.close()


def main() -> int:
    return run_node(PageNode)


if __name__ == "__main__":
    sys.exit(main())
