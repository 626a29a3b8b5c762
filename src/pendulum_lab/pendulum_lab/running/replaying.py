"""Feeds a bag's states and events through the controller again, and compares the plans."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_bags.decoding.exchanges import (
    RecordedPlan,
    StateIndex,
    events_by_controller,
    recorded_plans,
    taken_commands,
)
from pendulum_bags.decoding.lab_topics import Event, choose_topic, read_labs, rig_in
from pendulum_bags.storage.reader import Bag
from pendulum_common import wire
from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_control.building import plan_swing_up
from pendulum_control.controller import Controller, design_rig_for
from pendulum_control.laws.catalogue import laws
from pendulum_control.optimal.trajectory import Trajectory
from pendulum_description.rig import rig_from
from pendulum_sim.simulation_schema import simulation_schema
from pendulum_sim.taps import tapper_schema

# Another machine's linear algebra may round the gains differently. A share of the largest command.
TOLERANCE = 1e-5
# The rig's tick in seconds, and the recorded and the replayed input that were due next.
StepListener = Callable[[float, float, float], None]
Commands = Mapping[tuple[int, int], float]
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError)


@dataclass
class Comparison:
    """A step is one state that the controller handled. Differences are in `input_unit`."""

    input_unit: str = ""
    compared_steps: int = 0
    differing_steps: int = 0
    skipped_steps: int = 0
    resumptions: int = 0
    controllers: int = 0
    max_command: float = 0.0
    max_command_difference: float = 0.0
    rms_command_difference: float = 0.0
    first_difference_s: float | None = None
    overrides: Values = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def reproduced(self) -> bool:
        return self.max_command_difference <= TOLERANCE * self.max_command < math.inf

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def _with_rigs(snapshot: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """`snapshot` with the rig files that the user names in place of the recorded ones."""
    if not (rig := rig_in(snapshot)) or not isinstance(snapshot.get("design_rig_file", ""), str):
        raise ValueError("no rig file")
    values = snapshot["parameters"] | {
        key: overrides[key] for key in ("rig", "design_rig") if key in overrides
    }
    if (law := values["controller"]) not in laws():
        raise InputError(f"it was made with the law '{law!s:.60}', which is not built in. Add --law FILE.")
    texts = {}
    if "rig" in overrides:
        other = rig_from(values)
        if other.rig_id != rig.rig_id:
            raise InputError(
                f"{values['rig']} has another drive or other sensors than the recorded rig. "
                "Use a rig file that differs only in its pole, calibration or tuning."
            )
        texts["rig_file"] = other.text
    if "design_rig" in overrides:
        texts["design_rig_file"] = design_rig_for(rig, values).text
    return snapshot | texts | {"parameters": values}


def _checked(controller: Controller, overrides: Mapping[str, Any]) -> Values:
    of_the_rig = simulation_schema(controller.rig).keys() | tapper_schema(controller.rig).keys()
    if elsewhere := sorted(overrides.keys() & of_the_rig - controller.schema.keys()):
        raise InputError(
            f"{elsewhere[0]} is not the controller's, and a replay cannot change what the rig did. "
            "Use `pendulum simulate` for that."
        )
    checked = controller.schema.check(overrides)
    for name, value in checked.items():
        if controller.schema[name].read_only and value != controller.values[name]:
            raise InputError(
                f"{name} was fixed by the recording, at {controller.values[name]}. Leave it out."
            )
    return checked


class _Track:
    """One recorded controller. It takes a snapshot only at its start and after a hole in the bag."""

    def __init__(
        self,
        events: list[Event],
        states: StateIndex,
        commands: Commands,
        asked: Mapping[str, Any],
        result: Comparison,
    ) -> None:
        self._events = deque(events)
        self._states = states
        self._commands = commands
        self._asked = asked
        self._result = result
        self._has_run = False
        self._last_step: int | None = None
        self.controller: Controller | None = None

    def _resume(self, snapshot: dict[str, Any]) -> None:
        controller = Controller.from_snapshot(_with_rigs(snapshot, self._asked))
        self._result.overrides = overrides = _checked(controller, self._asked)
        if changes := {name: value for name, value in overrides.items() if value != controller.values[name]}:
            # The question is what these settings would command, not how a switch to them is smoothed.
            blend = controller.loop.memory.blend
            controller.change(changes)
            if "swing_up.method" in changes and changes["swing_up.method"] == "planned":
                controller.adopt(plan_swing_up(controller.rig, controller.design_rig))
            controller.loop.memory.blend = blend
        for name in overrides:
            if note := controller.schema[name].why_unused(controller.values):
                self._result.note(note)
        self._result.input_unit = controller.rig.input_unit
        self._result.resumptions += self._has_run
        self._result.controllers += not self._has_run
        self.controller, self._has_run = controller, True

    def _apply(self, controller: Controller, event: Event) -> None:
        if event.kind == "enable":
            controller.loop.enable()
        elif event.kind == "stop":
            controller.loop.stop()
        elif event.kind == "trajectory":
            controller.adopt(Trajectory.from_json(event.data()))
        elif event.kind == "change":
            changes = {name: value for name, value in event.data().items() if name not in self._asked}
            try:
                if changes:
                    controller.change(changes)
            except InputError as error:
                self._result.note(f"A recorded change was refused in the replay: {error}")

    def _take_events(self, step: int) -> None:
        while self._events and (early := wire.signed32(step - self._events[0].step)) >= 0:
            event = self._events.popleft()
            if self.controller:
                self._apply(self.controller, event)
            elif event.kind == "snapshot" and early == 0:
                self._resume(event.data())

    def _step(self, step: int, boot_id: int, tick: int) -> wire.Plan | None:
        self._take_events(step)
        state = self._states.find(boot_id, tick)
        if self.controller and (key := (self.controller.loop.controller_id, step)) in self._commands:
            self.controller.loop.take_command(self._commands[key])
        plan = self.controller.loop.step(state) if self.controller and state else None
        if plan is None:
            self.controller = None
        return plan

    def _bridge(self, plan: RecordedPlan, missing: int) -> None:
        """If only plans were lost and the controller skipped no tick, its states are known anyway."""
        loop = self.controller.loop if self.controller else None
        if loop is None or (loop.boot_id, wire.signed32(plan.state_tick - loop.tick)) != (
            plan.boot_id,
            missing + 1,
        ):
            self.controller = None
        for back in range(missing, 0, -1):
            if self.controller is None:
                break
            self._step(plan.step - back, plan.boot_id, (plan.state_tick - back) & wire.TICK_MASK)

    def follow(self, plan: RecordedPlan) -> wire.Plan | None:
        """What the controller now plans instead. None for a repeat, or where the bag cannot tell."""
        missing = 0 if self._last_step is None else wire.signed32(plan.step - self._last_step) - 1
        if missing < 0:
            return None
        self._last_step = plan.step
        if missing:
            self._bridge(plan, missing)
        replayed = self._step(plan.step, plan.boot_id, plan.state_tick)
        self._result.skipped_steps += missing + (replayed is None)
        return replayed


def _inputs_side_by_side(recorded: RecordedPlan, replayed: wire.Plan) -> Any:
    """Two rows, as far as both plans reach. A plan without inputs commands 0."""
    length = min(filter(None, (len(recorded.inputs), len(replayed.inputs))), default=1)
    both = np.zeros((2, length), np.float32)
    both[0, : len(recorded.inputs)] = recorded.inputs[:length]
    both[1, : len(replayed.inputs)] = replayed.inputs[:length]
    return both


def _replayed_steps(
    bag: Bag, topic: str | None, overrides: Mapping[str, Any], result: Comparison
) -> Iterator[tuple[Controller, RecordedPlan, wire.Plan]]:
    if not (labs := read_labs(bag, with_statuses=False)):
        raise bag.lacks("EncoderState message", "Replay needs a bag recorded with --record.")
    lab = labs[choose_topic(bag, list(labs), topic)]
    states, events, commands = StateIndex(lab.states), events_by_controller(lab), taken_commands(lab)
    tracks: dict[int, _Track] = {}
    for plan in recorded_plans(lab):
        if (track := tracks.get(plan.controller_id)) is None:
            track = tracks[plan.controller_id] = _Track(
                events.get(plan.controller_id, []), states, commands, overrides, result
            )
        try:
            replayed = track.follow(plan)
        except InputError as error:
            raise InputError(f"Cannot replay {bag.path}: {error}") from None
        except _MALFORMED:
            raise InputError(
                f"Cannot replay {bag.path}: a snapshot of the controller in it is damaged. "
                "`export` and `report` may still read it."
            ) from None
        if replayed and track.controller:
            yield track.controller, plan, replayed


def replay(
    path: str | Path,
    overrides: Mapping[str, Any] | None = None,
    topic: str | None = None,
    on_step: StepListener | None = None,
) -> Comparison:
    """`overrides` are controller parameters. They win over recorded changes; the states stay as recorded."""
    bag, result, squares = Bag(path), Comparison(), 0.0
    for controller, recorded, replayed in _replayed_steps(bag, topic, overrides or {}, result):
        both = _inputs_side_by_side(recorded, replayed)
        difference = float(np.abs(np.subtract(*both, dtype=float)).max())
        if math.isnan(difference):
            difference = math.inf
        time_s = recorded.state_tick / controller.rig.rate_hz
        was, now = both[:, min(controller.loop.round_trip.ticks(), both.shape[1] - 1)].tolist()
        result.compared_steps += 1
        result.max_command = max(result.max_command, abs(was))
        result.max_command_difference = max(result.max_command_difference, difference)
        squares += (now - was) ** 2
        if difference or (recorded.command, len(recorded.inputs)) != (replayed.command, len(replayed.inputs)):
            result.differing_steps += 1
            if result.first_difference_s is None:
                result.first_difference_s = time_s
        if on_step:
            on_step(time_s, was, now)
    if not result.compared_steps:
        raise bag.lacks(
            "plan that follows a snapshot of the controller",
            "Record `encoder_state`, `plan` and `events` for more than a second.",
        )
    result.rms_command_difference = math.sqrt(squares / result.compared_steps)
    result.notes += bag.notes
    return result
