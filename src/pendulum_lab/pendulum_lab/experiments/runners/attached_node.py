"""`attached_trials.Nodes` over ROS."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from pendulum_common.environment import PARENT_VARIABLE, RESULTS_VARIABLE, ros_environment
from pendulum_common.errors import InputError
from pendulum_common.interruption import raise_if_signalled
from pendulum_common.parameters import Values
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.messages import state_from
from pendulum_common.ros.topics import ENCODER_STATE, EVENTS, STATUS, TAP
from pendulum_common.wire import EncoderState, signed32
from pendulum_description.rig import Rig
from pendulum_lab.experiments.runners.client_node import Client, connected
from pendulum_lab.experiments.trial import RigError
from pendulum_lab.running.live import node_command, wait_or_kill
from pendulum_lab.running.nodes import NodeSpec
from pendulum_msgs import msg
from pendulum_sim.taps import Tap

_DISCOVERY_S = 15.0
_RECORDER_S = 60.0
_SILENCE_S = 3.0
_POLL_S = 0.01
# States wait here while a recorder starts or a service answers.
_STATE_DEPTH = 4000
# The lab may have a recorder already, which keeps its name and its services.
_RECORDER_NAMES = (
    "__node:=experiment_recorder",
    *(f"{v}_recording:=~/{v}_recording" for v in ("start", "stop")),
)


def _soon(condition: Callable[[], Any], seconds: float) -> Any:
    """The first thing that `condition` gives that is true, or None after `seconds`."""
    until = time.monotonic() + seconds
    while True:
        raise_if_signalled()
        if result := condition():
            return result
        if time.monotonic() > until:
            return None
        time.sleep(_POLL_S)


class RunningNodes:
    def __init__(self, client: Client) -> None:
        self._client, node = client, client.node
        self._states = Inbox(node, ENCODER_STATE, _STATE_DEPTH)
        self._statuses = Inbox(node, STATUS, 1)
        self._events = Inbox(node, EVENTS, 1000)
        self._taps, self._announcements = client.publisher(TAP), client.publisher(EVENTS)
        # All found now, so that `stop` never has to wait for discovery.
        services = client.trigger("stop"), client.trigger("enable"), client.setter("controller")
        found = _soon(lambda: all(each.service_is_ready() for each in services), _DISCOVERY_S)
        self._status: Any = _soon(self._statuses.take, _DISCOVERY_S) if found else None
        self._status_at = time.monotonic()
        if self._status is None:
            raise InputError(
                f"There is no {'rig' if found else 'controller'} in the namespace {node.get_namespace()} of "
                f"ROS domain {node.context.get_domain_id()}. Start the nodes first, or give --namespace."
            )

    def _news_of(self, node: str, kind: str) -> list[dict[str, Any]]:
        events = self._events.take_all()
        return [json.loads(event.data) for event in events if (event.node, event.kind) == (node, kind)]

    def snapshot(self) -> dict[str, Any]:
        """One that is taken from now on: the old ones are latched, and parameters may have changed since."""
        now = self._newest_status().tick

        def fresh() -> list[dict[str, Any]]:
            found = self._news_of("controller", "snapshot")
            return [each for each in found if signed32(each["state"]["loop"]["tick"] - now) >= 0]

        if not (snapshots := _soon(fresh, _DISCOVERY_S)):
            raise RigError("The controller does not tell its parameters on `events`. Start it again.")
        return dict(snapshots[-1])

    def _newest_status(self) -> Any:
        if (status := self._statuses.take()) is not None:
            self._status, self._status_at = status, time.monotonic()
        elif time.monotonic() - self._status_at > _SILENCE_S:
            raise RigError("The controller has gone silent. Check that it and the rig still run.")
        return self._status

    def status(self) -> Mapping[str, Any]:
        status = self._newest_status()
        return {name: getattr(status, name) for name in ("enabled", "phase", "fault", "reference")}

    def states(self) -> list[EncoderState]:
        if not (messages := _soon(self._states.take_all, _SILENCE_S)):
            raise RigError("The rig has gone silent. Check its cable and its agent.")
        return [state_from(message) for message in messages]

    def set(self, node: str, values: Values) -> None:
        self._client.set(node, values)

    def call(self, service: str) -> None:
        self._client.call(service)

    def tap(self, rig: Rig, tap: Tap, tick: int) -> None:
        self._taps.publish(msg.Tap(rate_change=tap.rate_change, scheduled=True, tick=tick))
        # In the tapper's name, from which a bag's reader takes the sizes of taps.
        data = json.dumps(tap.as_event(rig, tick))
        self._announcements.publish(msg.Event(node="tapper", kind="tap", tick=self._status.tick, data=data))

    @contextlib.contextmanager
    def recording(self, bag: Path) -> Iterator[None]:
        spec, namespace = (
            NodeSpec("recorder", {"bag": str(bag.absolute())}),
            self._client.node.get_namespace(),
        )
        with tempfile.TemporaryDirectory(prefix="pendulum-") as folder:
            renames = [word for rule in _RECORDER_NAMES for word in ("-r", rule)]
            process = subprocess.Popen(
                [*node_command(spec, namespace.lstrip("/"), Path(folder)), *renames, "--log-level", "warn"],
                env=ros_environment() | {PARENT_VARIABLE: str(os.getpid()), RESULTS_VARIABLE: folder},
                stdin=subprocess.DEVNULL,
                stdout=sys.__stderr__,
                start_new_session=True,
            )

            def has_answered() -> bool:
                bags = [ready["bag"] for ready in self._news_of("recorder", "ready")]
                return spec.parameters["bag"] in bags or process.poll() is not None

            try:
                if not _soon(has_answered, _RECORDER_S) or process.poll() is not None:
                    raise RigError("The recorder did not start. See above, or run with --no-bags.")
                yield
            finally:
                process.terminate()
                wait_or_kill(process, _RECORDER_S)
            result = Path(folder) / "recorder.json"
            if error := json.loads(result.read_text())["error"] if result.exists() else "The recorder died.":
                raise RigError(error)


@contextlib.contextmanager
def running_nodes(namespace: str) -> Iterator[RunningNodes]:
    with connected(namespace) as client:
        yield RunningNodes(client)
