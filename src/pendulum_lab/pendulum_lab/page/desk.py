"""What a tab may ask of a lab. A stop waits for nothing, and no enable outlives one."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from pendulum_common.errors import InputError
from pendulum_lab.page.view import LabView

# Each service, and the node that offers it.
TRIGGERS = {
    "enable": "controller",
    "stop": "controller",
    "tap": "tapper",
    "confirm_pose": "bridge",
    "home": "bridge",
    "start_recording": "recorder",
    "stop_recording": "recorder",
}
_MOVING = {"enable": "enabled", "home": "homed"}
ANSWER_WAIT_S = 5.0
MOST_VALUE_CHARACTERS = 200
_STOP_UNCONFIRMED = "The controller did not confirm the stop. If the rig still moves, cut the motor's power."


@dataclass(frozen=True)
class Answer:
    ok: bool
    message: str = ""


class Services(Protocol):
    """A request has left when its method returns. Its future may never be done."""

    def present(self) -> list[str]:
        """The nodes that can be called now."""

    def trigger(self, name: str) -> asyncio.Future[Answer]: ...

    def set_parameter(self, node: str, name: str, text: str) -> asyncio.Future[Answer]: ...


class Desk:
    def __init__(self, view: LabView, services: Services, wait_s: float = ANSWER_WAIT_S) -> None:
        self._view = view
        self._services = services
        self._wait_s = wait_s
        self._stops = 0

    def sections(self) -> dict[str, Any]:
        return {"present": self._services.present(), "stops": self._stops}

    async def ask(self, action: str, details: Mapping[str, Any]) -> Answer:
        if action == "stop":
            self._stops += 1
            return await self._answer(self._services.trigger("stop"), _STOP_UNCONFIRMED)
        node = str(details.get("node")) if action == "set" else TRIGGERS.get(action)
        if node is None:
            raise InputError(f"The page cannot '{action:.40}'. Reload it.")
        if node not in self._services.present():
            raise InputError(f"No {node:.40} node is running here, so this can only be viewed.")
        if action == "set":
            request = self._set(node, str(details.get("name")), details.get("value"))
        elif action in _MOVING:
            request = self._start(action, details.get("stops"))
        else:
            request = self._services.trigger(action)
        return await self._answer(request, f"The {node} did not answer. Look at its log.")

    def _set(self, node: str, name: str, text: object) -> asyncio.Future[Answer]:
        """The value goes as it was typed: the node is the one judge of it."""
        if node not in self._view.nodes or name not in self._view.nodes[node].schema:
            raise InputError(f"The {node} has no parameter {name!r:.60}. Reload the page.")
        if not isinstance(text, str) or not text.isprintable() or len(text) > MOST_VALUE_CHARACTERS:
            raise InputError(f"A value is one line of at most {MOST_VALUE_CHARACTERS} characters.")
        return self._services.set_parameter(node, name, text)

    def _start(self, action: str, stops_seen: object) -> asyncio.Future[Answer]:
        """A stop can overtake an enable on the way here, and again on the way to the controller."""
        if stops_seen != self._stops:
            raise InputError(
                f"Not {_MOVING[action]}, because a stop came in between. Press {action.title()} again."
            )

        def stop_again_if_overtaken(_: object) -> None:
            if stops_seen != self._stops:
                self._services.trigger("stop")

        request = self._services.trigger(action)
        request.add_done_callback(stop_again_if_overtaken)
        return request

    async def _answer(self, request: asyncio.Future[Answer], otherwise: str) -> Answer:
        await asyncio.wait([request], timeout=self._wait_s)
        return request.result() if request.done() else Answer(False, otherwise)
