"""Starts nodes as processes and ends them in order, with no ROS install."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml

from pendulum_common.environment import (
    PARENT_VARIABLE,
    RESULTS_VARIABLE,
    check_namespace,
    check_ros_available,
    ros_environment,
)
from pendulum_common.errors import InputError, RunError
from pendulum_common.interruption import signals_held
from pendulum_lab.running.nodes import NodeSpec

_POLL_S = 0.05
_GRACE_S = 10.0
_MOST_LABS = 100
# Without these a run means nothing. Any other node may die without disturbing it.
_VITAL = ("simulation", "controller", "player", "bridge")
# The order in which nodes end; the empty stage is all the others. A board is there until it has been stopped.
_ENDING = (("simulation", "player"), (), ("recorder",))
_BOARD_ENDING = (("controller",), (), ("simulation",), ("recorder",))


@contextlib.contextmanager
def _claimed_namespace(wanted: str) -> Iterator[str]:
    """Keeps two labs on one machine apart. An abstract socket is a lock that dies with its holder."""
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    for namespace in [wanted] if wanted else ["", *(f"lab{number}" for number in range(2, _MOST_LABS))]:
        with socket.socket(socket.AF_UNIX) as lock:
            try:
                lock.bind(f"\0pendulum/{domain}/{namespace[-80:]}")
            except OSError:
                continue
            if namespace != wanted:
                print(
                    f"Another lab is running, so this one is in the namespace /{namespace}.", file=sys.stderr
                )
            yield namespace
            return
    raise InputError(
        f"A lab is already running in the namespace '/{wanted}'. Choose another with --namespace."
    )


class _QuotingDumper(yaml.SafeDumper):
    """rcl would read the unquoted text 1e3 as a number."""


_QuotingDumper.add_representer(
    str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, '"')
)


def node_command(node: NodeSpec, namespace: str, folder: Path) -> list[str]:
    """Also writes the node's parameter file into `folder`."""
    command = [sys.executable, "-m", node.module, "--ros-args", "--disable-external-lib-logs"]
    if node.parameters:
        file = folder / f"{node.name}.yaml"
        file.write_text(yaml.dump({"/**": {"ros__parameters": node.parameters}}, Dumper=_QuotingDumper))
        command += ["--params-file", str(file)]
    return [*command, "-r", f"__ns:=/{namespace}"]


def wait_or_kill(process: subprocess.Popen[bytes], grace_s: float) -> None:
    try:
        process.wait(grace_s)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


class Lab:
    """A context in which `nodes` run. After it, `results` holds what each one left, by name."""

    def __init__(self, nodes: Sequence[NodeSpec], namespace: str = "") -> None:
        check_ros_available()
        self._nodes = nodes
        self.namespace = check_namespace(namespace)
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.results: dict[str, dict[str, Any]] = {}
        self._stack = contextlib.ExitStack()
        self._interrupted = False

    def __enter__(self) -> "Lab":
        with contextlib.ExitStack() as stack:
            environment = ros_environment()
            self.namespace = stack.enter_context(_claimed_namespace(self.namespace))
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pendulum-")))
            stack.callback(self._end, folder)
            environment |= {PARENT_VARIABLE: str(os.getpid()), RESULTS_VARIABLE: str(folder)}
            for node in self._nodes:
                # In a group of their own, so that Ctrl-C reaches only us and the recorder ends last.
                self.processes[node.name] = subprocess.Popen(
                    node_command(node, self.namespace, folder),
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=sys.__stderr__,
                    start_new_session=True,
                )
            self._stack = stack.pop_all()
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        """A Ctrl-C that comes while the nodes are ending waits until they have."""
        with signals_held() as signals:
            self._stack.close()
            if error_type or self._interrupted:
                signals.clear()

    def ended(self) -> list[str]:
        """The nodes whose end is the end of the run: the vital ones, and any that refused to start."""
        codes = {name: process.poll() for name, process in self.processes.items()}
        return [name for name, code in codes.items() if code is not None and (name in _VITAL or code > 0)]

    def wait(self) -> None:
        """Until the run ends by itself, or by a signal."""
        with signals_held() as signals:
            while not signals and not self.ended():
                time.sleep(_POLL_S)
            self._interrupted = bool(signals)
            signals.clear()

    def failures(self) -> dict[str, int]:
        """Exit statuses other than a clean end, by node."""
        codes = {name: process.returncode for name, process in self.processes.items()}
        return {name: code for name, code in codes.items() if code not in (None, 0, -signal.SIGTERM)}

    def check_started(self) -> None:
        if refused := [name for name, status in self.failures().items() if status == 2]:
            raise InputError(f"The {refused[0]} node could not start; its message is above.")

    def check_ended_well(self) -> None:
        self.check_started()
        if failures := self.failures():
            raise RunError(f"These nodes died: {', '.join(failures)}.")

    def _end(self, folder: Path) -> None:
        stages = _BOARD_ENDING if "bridge" in self.processes else _ENDING
        rest = [name for name in self.processes if not any(name in stage for stage in stages)]
        for stage in stages:
            names = [name for name in stage if name in self.processes] if stage else rest
            for name in names:
                self.processes[name].terminate()
            for name in names:
                wait_or_kill(self.processes[name], _GRACE_S)
        self.results = {path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")}
