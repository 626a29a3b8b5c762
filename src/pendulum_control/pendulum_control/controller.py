"""The controller without ROS: parameters in, a running loop out. Live, batch and replayed runs all use it."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_control.analysis import closed_loop
from pendulum_control.building import build_model, build_planner, build_sensing, plan_swing_up
from pendulum_control.controller_schema import controller_schema
from pendulum_control.design import Design, design_gains
from pendulum_control.estimators import choice
from pendulum_control.laws.external import AnsweredLaw
from pendulum_control.loop import Loop
from pendulum_control.memory import BALANCE, PHASES
from pendulum_control.optimal.trajectory import Trajectory
from pendulum_control.released import as_recorded
from pendulum_description.dynamics import State
from pendulum_description.rig import Rig, rig_from

# Sampling and the estimator take the rest of the continuous loop's delay margin.
_USABLE_DELAY_MARGIN = 0.6


def design_rig_for(rig: Rig, settings: Mapping[str, Any], text: str | None = None) -> Rig:
    """The rig that `design_rig` among `settings` names, or else `rig`. `text` stands in for its file."""
    if not settings.get("design_rig"):
        return rig
    design_rig = rig_from({"rig": settings["design_rig"], "rate_hz": rig.rate_hz}, text)
    if design_rig.kind != rig.kind:
        raise InputError(
            f"design_rig is a {design_rig.kind}, but the rig is a {rig.kind}. Use one of the same kind."
        )
    if design_rig.input_unit != rig.input_unit:
        raise InputError(
            f"design_rig's input is in {design_rig.input_unit}, but the rig's is in {rig.input_unit}. "
            "Use one with the same kind of drive."
        )
    return design_rig


class Controller:
    """`loop.step(state)` gives each plan; `loop.enable()` and `loop.stop()` are the services."""

    def __init__(
        self,
        rig: Rig,
        settings: Mapping[str, Any],
        controller_id: int = 1,
        design_rig: Rig | None = None,
        trajectory: Trajectory | None = None,
    ) -> None:
        self.rig = rig
        self.design_rig = design_rig or design_rig_for(rig, settings)
        self.schema = controller_schema(rig, self.design_rig)
        self.values = values = self.schema.resolve(settings)
        self.design = design_gains(self.design_rig, values)
        self._model = build_model(rig, self.design_rig)
        estimator = choice.build(rig, self._model, self.design.linear, values)
        self.trajectory = trajectory
        if self.lacks_trajectory:
            self.trajectory = plan_swing_up(rig, self.design_rig)
        planner = build_planner(rig, self._model, self.design, values, self.trajectory)
        sensing = build_sensing(rig, self._model, estimator)
        self.loop = Loop(rig.rig_id, controller_id, sensing, planner, values["start_enabled"])
        self._apply_switches()

    def _apply_switches(self) -> None:
        self.loop.releases = self.values["release_when_stopped"]
        sensing = self.loop.sensing
        sensing.decoder.use_index = self.values.get("index_correction", False)
        sensing.rejects_wild = self.values["sensors.reject_wild"]
        sensing.follows_jolts = self.values.get("sensors.follow_jolts", False)
        sensing.estimator.expects_ringing = sensing.follows_jolts
        sensing.estimator.doubts_readings = sensing.rejects_wild
        sensing.learns_magnet = self.values.get("sensors.learn_magnet", False)
        self.loop.balances_from_start = self.values["balance_from_start"]
        self.loop.unstable = self.design.stability == "unstable"
        self._tell_falls_the_design()

    def _tell_falls_the_design(self) -> None:
        falls, has_plans = self.loop.falls, self.values["plan.horizon"] > 1
        falls.rigs_fallen_angle = math.radians(self.rig.fallen_angle_deg)
        falls.stability, falls.bearable_delay = self.design.stability, falls.time_constant
        if (
            self.design.is_the_laws
            and not self.loop.unstable
            and (self.design_rig is not self.rig or not has_plans)
        ):
            mounted = closed_loop(self.design, self.design_rig, self.rig, self.values)
            falls.stability = mounted.stability
            if not has_plans:
                falls.bearable_delay = _USABLE_DELAY_MARGIN * mounted.delay_margin()

    def _redesign(self, values: Values) -> Design:
        design = design_gains(self.design_rig, values | {"allow_unstable": True})
        if design.instability and self.loop.steps and not self.loop.simulated:
            raise InputError(f"{design.instability} An unstable design never drives a real rig.")
        if design.instability and not values["allow_unstable"]:
            raise InputError(f"{design.instability} To study it, start the run with --allow-unstable.")
        return design

    def change(self, changes: Mapping[str, Any]) -> None:
        """Redesigns and takes over without a step in the input. After an InputError nothing has changed."""
        values = self.values | self.schema.check(changes)
        design = self._redesign(values)
        planner = build_planner(self.rig, self._model, design, values, self.trajectory)
        estimator = choice.build(self.rig, self._model, design.linear, values)
        loop, memory = self.loop, self.loop.memory
        before = loop.planner.supervisor.balance.wanted(memory, loop.estimator.state())
        if values["estimator"] == self.values["estimator"]:
            estimator.restore(loop.estimator.snapshot())
        else:
            estimator.adopt(loop.estimator)
        estimator.base.restore(loop.estimator.base.snapshot())
        if values["controller"] != self.values["controller"]:
            memory.forget_law()
        else:
            planner.law.counts = loop.planner.law.counts
        if memory.phase == BALANCE:
            balance = planner.supervisor.balance
            if values["mode"] != self.values["mode"]:
                moving = memory.target_velocity
                balance.start(memory, estimator.state())
                memory.target_velocity = moving
            if balance.integral_step == 0:
                memory.integral = 0.0
            balance.blend_from(before, memory, estimator.state())
        self.values, self.design, loop.planner, loop.sensing.estimator = values, design, planner, estimator
        self._apply_switches()

    @property
    def lacks_trajectory(self) -> bool:
        """`change` never plans one, as that takes seconds. Until one is adopted, the swing-up
        is by energy.
        """
        return self.values["swing_up.method"] == "planned" and self.trajectory is None

    def adopt(self, trajectory: Trajectory) -> None:
        self.trajectory = trajectory
        self.change({})

    def counts(self) -> dict[str, int]:
        """Of refused readings, and of the law's own events."""
        return self.loop.sensing.rejected() | self.loop.planner.law.counts

    def foreseen(self) -> State:
        """For an external node: the state in which its next command will act."""
        law = self.loop.planner.law
        return (law.foreseen if isinstance(law, AnsweredLaw) else None) or self.loop.estimator.state()

    @property
    def is_external(self) -> bool:
        return type(self.loop.planner.law) is AnsweredLaw

    @property
    def phase(self) -> str:
        return PHASES[self.loop.memory.phase]

    @property
    def falls(self) -> list[dict[str, Any]]:
        """Each loss of balance, also one that a new swing-up followed: its `tick`, `cause` and `words`."""
        return self.loop.falls.kept

    def status(self) -> dict[str, Any]:
        """The fields of pendulum_msgs/ControllerStatus, but for `input`, which is the rig's to tell."""
        loop, estimator = self.loop, self.loop.estimator
        return {
            "tick": loop.tick,
            "enabled": loop.enabled,
            "phase": self.phase,
            "fault": loop.fault,
            "law": loop.planner.law.stand_in_name(loop.memory) or self.values["controller"],
            "mode": self.values["mode"],
            "pole_angle": estimator.angle,
            "pole_rate": estimator.rate,
            "base_position": estimator.position,
            "base_velocity": estimator.velocity,
            "pole_offset": estimator.offset + loop.sensing.magnet.error(0.0),
            "reference": loop.planner.supervisor.balance.move.tracked(loop.memory),
            "round_trip": loop.round_trip.ticks(),
        }

    def snapshot(self) -> dict[str, Any]:
        """The data of a `snapshot` event, from which `from_snapshot` carries on exactly."""
        design = {"design_rig_file": self.design_rig.text} if self.design_rig is not self.rig else {}
        planned = {"trajectory": asdict(self.trajectory)} if self.trajectory else {}
        return {
            "rig_file": self.rig.text,
            **design,
            **planned,
            "parameters": self.values,
            "state": self.loop.snapshot(),
        }

    @classmethod
    def from_snapshot(cls, snapshot: Mapping[str, Any]) -> "Controller":
        """Reads no file: the rigs are in the snapshot."""
        values = snapshot["parameters"]
        rig = rig_from(values, snapshot["rig_file"])
        design_rig = design_rig_for(rig, values, snapshot.get("design_rig_file", snapshot["rig_file"]))
        values = as_recorded(controller_schema(rig, design_rig), values)
        # One that was still being planned comes in an event of its own.
        trajectory = (
            Trajectory.from_json(snapshot["trajectory"]) if "trajectory" in snapshot else Trajectory()
        )
        controller = cls(rig, values, design_rig=design_rig, trajectory=trajectory)
        controller.loop.restore(snapshot["state"])
        return controller
