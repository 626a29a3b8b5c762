"""A lab on an emulated board, from its start to its summary."""

import tempfile
from dataclasses import replace
from typing import Any

from pendulum_common.files import check_outputs
from pendulum_hardware.boards.catalogue import board_named
from pendulum_hardware.boards.fitness import check_fit
from pendulum_hardware.emulation.chip import emulated_image
from pendulum_hardware.emulation.emulator_schema import check_emulable
from pendulum_hardware.keyboard import say
from pendulum_lab.running.board.real_run import LINK_COUNTERS
from pendulum_lab.running.lab_setup import Setup
from pendulum_lab.running.live import Lab
from pendulum_lab.running.live_run import simulated_summary
from pendulum_lab.running.nodes import NodeSpec, real_lab

# By the wall clock, which an emulator on a busy computer falls far behind.
_SILENCE_S = 30.0


def emulated_lab(setup: Setup, board: str, device: str, record: str, page_port: int | None) -> list[NodeSpec]:
    """The emulator taps the pole by itself, exactly. The tapper's taps go through the board's servo."""
    given = setup.given
    unscheduled = replace(setup, given={name: given[name] for name in given if name != "tap.schedule"})
    bridge = {"device": device, "silence_s": _SILENCE_S, "home_at_start": "confirm"}
    nodes = real_lab(unscheduled, bridge, record=record, page_port=page_port)
    awaited = ["recorder"] * bool(record) + ["page"] * (page_port is not None)
    own = {
        "board": board,
        "port": device,
        "enable": given.get("start_enabled", True),
        "wait_for": ",".join(awaited),
    }
    taps = {"tap.schedule": given.get("tap.schedule", "")}
    if given.get("lockstep"):
        next(node for node in nodes if node.name == "controller").parameters.setdefault(
            "external.wait_s", 1.0
        )
    return [NodeSpec("simulation", own | taps | setup.given_to("simulation"), "emulator"), *nodes]


def run_emulated(
    setup: Setup, name: str, record: str, page_port: int | None, namespace: str
) -> dict[str, Any]:
    board = board_named(name)
    check_emulable(setup.given)
    check_fit(setup.rig, board)
    check_outputs(setup.given.get("csv", ""), record)
    emulated_image(board, say)
    with (
        tempfile.TemporaryDirectory(prefix="pendulum-") as folder,
        Lab(emulated_lab(setup, board.name, f"{folder}/tty", record, page_port), namespace) as lab,
    ):
        lab.wait()
    # The controller counts the board's ticks, which began before the run's time did.
    for fall in lab.results.get("controller", {}).get("falls", []):
        fall["tick"] -= lab.results.get("simulation", {}).get("first_tick", 0)
    link = lab.results.get("bridge", {})
    return simulated_summary(setup, lab, record) | {name: link.get(name, 0) for name in LINK_COUNTERS}
