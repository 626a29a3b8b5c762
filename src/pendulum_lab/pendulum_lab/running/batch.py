"""Runs without ROS, as fast as they go. A lockstep run on the nodes gives the same numbers."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Protocol

import numpy as np

from pendulum_common.errors import InputError
from pendulum_common.wire import EncoderState, Plan
from pendulum_control.building import plan_swing_up
from pendulum_control.controller import Controller
from pendulum_description.linear import Matrix
from pendulum_lab.running.causes import cause_of
from pendulum_lab.running.closed_loop import run_ticks
from pendulum_lab.running.lab_setup import Setup
from pendulum_sim.assembly import build_plant, configure_plant, ticks_in
from pendulum_sim.taps import Tap, timed_taps
from pendulum_sim.truth import COLUMNS, Rows, Summary, take_rows

_BLOCK_TICKS = 2048


class Observer(Protocol):
    """Hears what a recorder would."""

    def exchange(self, state: EncoderState, plan: Plan | None) -> None: ...

    def event(self, node: str, kind: str, tick: int, step: int, data: dict[str, Any]) -> None: ...


@dataclass(frozen=True)
class Run:
    """The true state, one entry per tick, and the summary that `pendulum simulate --json` prints."""

    time_s: Matrix
    pole_angle_rad: Matrix
    base_position: Matrix
    base_velocity: Matrix
    input: Matrix
    flags: Matrix
    summary: dict[str, Any]


def outcome_summary(setup: Setup, truth: Mapping[str, Any], status: Mapping[str, Any]) -> dict[str, Any]:
    """The simulation's summary with the controller's last word."""
    return {
        "rig": setup.rig.name,
        "controller": status["law"],
        **truth,
        **{k: status[k] for k in ("phase", "fault")},
        **cause_of(setup, truth, status),
        "warnings": setup.warnings(),
    }


class Session:
    """One rig under one controller. Call `advance`, with any `tap`, `change`, `enable` or `stop` between.

    Rows of the true state are kept for `result`, unless `on_rows` is set to take them as they come.
    """

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.rig = rig = setup.rig
        self.simulation_values = setup.values_of("simulation")
        self.tapper_values = setup.values_of("tapper")
        self.plant = build_plant(rig, self.simulation_values)
        self.controller = Controller(rig, setup.given_to("controller"), design_rig=setup.design_rig)
        self._rows: list[Rows] = []
        self.on_rows: Callable[[Rows], None] = self._rows.append
        self._summary = Summary(rig)
        self._observer: Observer | None = None

    def observe(self, observer: Observer) -> None:
        self._observer = observer
        self._event("controller", "snapshot", self.controller.snapshot())
        for node, values in (("simulation", self.simulation_values), ("tapper", self.tapper_values)):
            self._event(node, "snapshot", {"rig_file": self.rig.text, "parameters": values})

    def _event(self, node: str, kind: str, data: dict[str, Any]) -> None:
        if self._observer:
            step = self.controller.loop.steps if node == "controller" else 0
            self._observer.event(node, kind, self.plant.drive.tick, step, data)

    def advance(self, seconds: float) -> None:
        plant = self.plant
        end = plant.now + ticks_in(seconds, self.rig)
        for tick, tap in timed_taps(self.rig, self.tapper_values, plant.now):
            if tick >= end:
                break
            self._run_until(tick)
            self.tap(tap)
        self._run_until(end)

    def _run_until(self, end: int) -> None:
        listener = self._observer.exchange if self._observer else None
        while self.plant.now < end:
            run_ticks(self.plant, self.controller.loop, min(end - self.plant.now, _BLOCK_TICKS), listener)
            rows = take_rows(self.plant)
            self._summary.add(rows)
            self.on_rows(rows)

    def tap(self, tap: Tap) -> None:
        self.plant.schedule_tap(self.plant.drive.tick, tap.pole_rate_change(self.rig), tap.reaction(self.rig))
        self._event("tapper", "tap", tap.as_event(self.rig, self.plant.drive.tick))

    def change(self, changes: Mapping[str, Any]) -> None:
        """Sets dynamic parameters of any node."""
        checked = self.setup.schema.check_change(changes)
        for node in ("controller", "simulation", "tapper"):
            own = {name: value for name, value in checked.items() if name in self.setup.schemas[node]}
            if not own:
                continue
            if node == "controller":
                self.controller.change(own)
            elif node == "simulation":
                self.simulation_values = self.simulation_values | own
                configure_plant(self.plant, self.rig, self.simulation_values)
            else:
                self.tapper_values = self.tapper_values | own
            self._event(node, "change", own)
        if self.controller.lacks_trajectory:
            trajectory = plan_swing_up(self.rig, self.setup.design_rig)
            self.controller.adopt(trajectory)
            self._event("controller", "trajectory", asdict(trajectory))

    def enable(self) -> None:
        self.controller.loop.enable()
        self._event("controller", "enable", {})

    def stop(self) -> None:
        self.controller.loop.stop()
        self._event("controller", "stop", {})

    def summary(self) -> dict[str, Any]:
        truth = self._summary.as_dict() | {"taps": self.plant.taps}
        status = self.controller.status() | {"falls": self.controller.falls}
        return outcome_summary(self.setup, truth, status) | self.controller.counts()

    def result(self) -> Run:
        if not self._rows:
            raise InputError("The run holds no tick. Give it a duration above 0.")
        rows = np.concatenate(self._rows)
        return Run(**{name: rows[:, index] for index, name in enumerate(COLUMNS)}, summary=self.summary())
