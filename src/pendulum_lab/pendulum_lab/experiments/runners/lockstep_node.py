"""Trials on simulated nodes that are started for each one. In lockstep they give the numbers of a batch."""

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from std_msgs.msg import UInt32

from pendulum_common.interruption import raise_if_signalled
from pendulum_common.ros.inbox import Inbox
from pendulum_lab.experiments.runners import paced_simulation_node
from pendulum_lab.experiments.runners.client_node import Client, connected
from pendulum_lab.experiments.runners.paced_simulation_node import PAUSED_AT, RUN_UNTIL
from pendulum_lab.experiments.trial import RigError, Trace, Trial
from pendulum_lab.running.causes import cause_of
from pendulum_lab.running.live import Lab
from pendulum_lab.running.nodes import NodeSpec, simulated_lab

_POLL_S = 0.02
_ENDED = "A node ended before its trial did; any message of its own is above."


class _PacedSimulation(NodeSpec):
    @property
    def module(self) -> str:
        return paced_simulation_node.__name__


def _conduct(trial: Trial, lab: Lab, client: Client) -> None:
    limits, pauses = client.publisher(RUN_UNTIL), Inbox(client.node, PAUSED_AT)
    paused_at = None

    def wait_for(happened: Callable[..., bool], *arguments: int) -> None:
        while not happened(*arguments):
            raise_if_signalled()
            some_ended = any(process.poll() is not None for process in lab.processes.values())
            if some_ended and not happened(*arguments):
                raise RigError(_ENDED)
            time.sleep(_POLL_S)

    def has_paused_at(tick: int) -> bool:
        nonlocal paused_at
        paused_at = next((message.data for message in pauses.take_all()[::-1]), paused_at)
        return paused_at == tick

    for event in trial.changes:
        limits.publish(UInt32(data=event.tick))
        wait_for(has_paused_at, event.tick)
        for node in ("controller", "simulation"):
            schema = trial.condition.setup.schemas[node]
            if own := {name: value for name, value in event.changes.items() if name in schema}:
                wait_for(client.setter(node).service_is_ready)
                client.set(node, own)
    limits.publish(UInt32(data=trial.condition.ticks))
    wait_for(lambda: "simulation" in lab.ended())


def run_in_lockstep(trial: Trial, bag: Path | None, namespace: str = "") -> Trace:
    with tempfile.TemporaryDirectory(prefix="pendulum-") as folder:
        truth, setup = Path(folder) / "truth.csv", trial.simulated
        setup = replace(setup, given=setup.given | {"lockstep": True, "csv": str(truth)})
        simulation, *others = simulated_lab(setup, tapper=bool(trial.taps), record=str(bag or ""))
        nodes = [_PacedSimulation(simulation.name, simulation.parameters), *others]
        with Lab(nodes, namespace) as lab, connected(lab.namespace) as client:
            _conduct(trial, lab, client)
        if lab.failures() or lab.results.get("simulation", {}).get("ticks") != trial.condition.ticks:
            raise RigError(_ENDED)
        if error := lab.results.get("recorder", {}).get("error"):
            raise RigError(error)
        rows = np.loadtxt(truth, delimiter=",", skiprows=1, ndmin=2)
    status = lab.results["controller"]
    return Trace(rows, status["fault"], cause=cause_of(setup, lab.results["simulation"], status)["cause"])
