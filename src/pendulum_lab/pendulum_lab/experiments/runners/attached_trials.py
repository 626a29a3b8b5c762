"""Trials on nodes that are already running, and so on a real rig. Time is the rig's ticks.

The rig is enabled only with the user's leave, and never again after a stop or a fault that was not ours.
"""

import bisect
import contextlib
import math
import sys
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from pendulum_common.interruption import raise_if_signalled, signals_held
from pendulum_common.parameters import Values
from pendulum_common.wire import TICK_MASK, EncoderState, signed32
from pendulum_description.rig import Rig, rig_from
from pendulum_lab.experiments.conditions import Condition
from pendulum_lab.experiments.runners import attached_checks
from pendulum_lab.experiments.runners.attached_checks import HOME, tuning_of
from pendulum_lab.experiments.trial import RigError, Trace, Trial, tap_of
from pendulum_sim.assembly import ticks_in
from pendulum_sim.taps import Tap
from pendulum_sim.truth import CSV_COLUMNS, Rows

# A tap cannot be called back, so it is sent no earlier than it must be.
_TAP_LEAD_S = 0.3
_ANSWER_S = 2.0
_LONGEST_WAIT_S = 180.0
_HANGING_WITHIN_RAD = math.radians(10)
_STILL_WITHIN_RAD = math.radians(1)


class Nodes(Protocol):
    """A running controller and its rig. Each call raises RigError if they do not answer or refuse."""

    def snapshot(self) -> dict[str, Any]: ...

    def status(self) -> Mapping[str, Any]:
        """The newest ControllerStatus."""

    def states(self) -> list[EncoderState]:
        """Those since the last call; it waits for one."""

    def set(self, node: str, values: Values) -> None: ...

    def call(self, service: str) -> None: ...

    def tap(self, rig: Rig, tap: Tap, tick: int) -> None: ...

    def recording(self, bag: Path) -> AbstractContextManager[None]: ...


def _tap_lateness(trial: Trial, states: Sequence[EncoderState], start: int, taps_before: int) -> int:
    """In ticks, at most, by the rig's own count of the taps that it delivered."""
    late, counts = 0, [(state.taps - taps_before) % 256 for state in states]
    for number, (due, _) in enumerate(trial.taps, 1):
        after = bisect.bisect_left(counts, number)
        if after == len(states):
            raise RigError(
                "The rig did not deliver every tap. It needs a tapper, and taps only while it has no fault: "
                "after power-up, enable and stop it once."
            )
        late = max(late, signed32(states[after].tick - start) - 1 - due)
    return late


class AttachedRig:
    """Use it in a `with`, which restores the parameters and, after any error, first stops the rig.

    `ask_again` is asked, after a fault, whether the rig may be enabled once more.
    """

    def __init__(
        self,
        nodes: Nodes,
        conditions: Sequence[Condition],
        rest_s: float,
        may_enable: bool,
        ask_again: Callable[[str], bool] = lambda _: False,
    ) -> None:
        snapshot = nodes.snapshot()
        attached_checks.check_running_controller(conditions, snapshot)
        self._nodes, self._may_enable, self._ask_again = nodes, may_enable, ask_again
        self._found_enabled = self._enabled = bool(nodes.status()["enabled"])
        if not may_enable:
            attached_checks.check_leave_to_enable(conditions, self._enabled)
        parameters: Values = snapshot["parameters"]
        touched = {name for each in conditions for name in (*tuning_of(each), *each.final_settings)}
        fixed = {name for name, parameter in conditions[0].setup.schema.items() if parameter.read_only}
        self._original = {name: value for name, value in parameters.items() if name in touched - fixed}
        self._rig = rig_from(parameters, snapshot["rig_file"])
        self._decoder = self._rig.decoder()
        self._decoder.use_index = parameters.get("index_correction", False)
        self._rest = ticks_in(rest_s, self._rig)
        self._state = nodes.states()[-1]
        self._decoder.count = self._state.pole_count
        self._fault = ""

    def __enter__(self) -> "AttachedRig":
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        with signals_held():
            failures = []
            if error_type or not self._found_enabled:
                try:
                    self._nodes.call("stop")
                except RigError as error:
                    failures.append(f"The rig may still be running: switch it off. {error}")
            try:
                self._nodes.set("controller", self._original)
            except RigError as error:
                failures.append(f"These were not restored: {self._original}. {error}")
            if failures and not error_type:
                raise RigError(" ".join(failures))
            for failure in failures:
                print(f"pendulum: {failure}", file=sys.stderr)

    def _listen(self) -> list[EncoderState]:
        fresh = []
        for state in self._nodes.states():
            if state.boot_id != self._state.boot_id:
                raise RigError("The rig restarted. Check its power and cable.")
            if signed32(state.tick - self._state.tick) > 0:
                self._state = state
                fresh.append(state)
        return fresh

    def _since(self, tick: int) -> int:
        return signed32(self._state.tick - tick)

    def _watch(self) -> str:
        """The fault that has ended control, if any."""
        status = self._nodes.status()
        if status["enabled"] != self._enabled and not (self._enabled and status["fault"]):
            raise RigError(f"Someone else {'stopped' if self._enabled else 'enabled'} the rig.")
        return str(status["fault"]) if self._enabled else ""

    def _switch(self, enabled: bool) -> list[EncoderState]:
        """Returns the states that came until the controller's status showed it."""
        if enabled and not self._may_enable:
            raise RigError("The rig is not enabled. Enable it yourself, or add --enable.")
        raise_if_signalled()
        self._nodes.call("enable" if enabled else "stop")
        self._enabled, start, heard = enabled, self._state.tick, []
        while (status := self._nodes.status())["enabled"] != enabled:
            if self._since(start) > ticks_in(_ANSWER_S, self._rig):
                raise RigError(
                    f"The controller did not stay {'enabled' if enabled else 'stopped'}. {status['fault']}"
                )
            heard += self._listen()
        return heard

    def _rest_until(self, what: str, is_resting: Callable[[list[EncoderState]], bool]) -> None:
        """Until `is_resting` has held for the whole rest."""
        start = since = self._state.tick
        while self._since(since) < self._rest:
            if not is_resting(self._listen()):
                since = self._state.tick
            if fault := self._watch():
                raise RigError(f"The rig stopped before a trial: {fault}.")
            if signed32(since - start) > ticks_in(_LONGEST_WAIT_S, self._rig):
                raise RigError(f"The pole was not {what} after {_LONGEST_WAIT_S:g} s.")

    def _is_balanced_at_home(self, _: list[EncoderState]) -> bool:
        status = self._nodes.status()
        return bool(status["phase"] == "balance" and status["reference"] == HOME["reference"])

    def _rest_hanging(self) -> None:
        swing: deque[float] = deque(maxlen=self._rest)

        def is_still(states: list[EncoderState]) -> bool:
            swing.extend(self._decoder.pole_angle(state) % math.tau - math.pi for state in states)
            lowest, highest = min(swing, default=0.0), max(swing, default=0.0)
            return highest - lowest < _STILL_WITHIN_RAD and abs(highest) < _HANGING_WITHIN_RAD

        self._rest_until("hanging still", is_still)

    def _prepare(self, condition: Condition) -> None:
        if self._fault:
            if not (self._may_enable and self._ask_again(self._fault)):
                raise RigError(f"The rig stopped, and is not enabled again unasked: {self._fault}.")
            self._fault, self._enabled = "", bool(self._nodes.status()["enabled"])
        self._listen()
        if fault := self._watch():
            raise RigError(f"The rig stopped between trials: {fault}.")
        self._nodes.set("controller", self._original | tuning_of(condition) | HOME)
        if self._enabled == condition.starts_hanging:
            self._switch(not self._enabled)
        if condition.starts_hanging:
            self._rest_hanging()
        else:
            self._rest_until("balancing at the centre", self._is_balanced_at_home)

    def _rows(self, states: Sequence[EncoderState], start: int, ticks: int) -> Rows:
        rows = np.full((ticks, len(CSV_COLUMNS)), np.nan)
        rows[:, 0] = np.arange(ticks) * self._rig.period
        for state, following in zip(states, [*states[1:], *states[-1:]], strict=True):
            angle, base = self._decoder.pole_angle(state), self._decoder.base_position(state)
            if 0 <= (tick := signed32(state.tick - start)) < ticks:
                # A state tells of the input that has just ended, and a row of the one that starts.
                rows[tick, 1:] = angle, base, state.drive_velocity, following.input
        return rows

    def _perform(self, trial: Trial) -> Trace:
        condition, nodes, rig = trial.condition, self._nodes, self._rig
        taps, changes, lead = deque(trial.taps), deque(trial.changes), ticks_in(_TAP_LEAD_S, rig)
        # Time 0 is still ahead, so that even a tap at 0 s reaches the rig in time.
        start, taps_before = self._state.tick + lead, self._state.taps
        states: list[EncoderState] = []
        begun, late = False, 0
        while (now := self._since(start)) < condition.ticks and not self._fault:
            while taps and taps[0][0] - lead <= now:
                tick, deg_s = taps.popleft()
                raise_if_signalled()
                nodes.tap(rig, tap_of(deg_s), (start + tick) & TICK_MASK)
            if now >= 0 and not begun:
                begun = True
                nodes.set("controller", tuning_of(condition))
                if condition.is_controlled and not self._enabled:
                    states += self._switch(True)
            while changes and changes[0].tick <= now:
                event = changes.popleft()
                nodes.set("controller", event.changes)
                states += self._listen()
                late = max(late, self._since(start) - event.tick)
            states += self._listen()
            self._fault = self._watch()
        if not self._fault:
            late = max(late, _tap_lateness(trial, states, start, taps_before))
        rows = self._rows(states, start, condition.ticks)
        return Trace(rows, self._fault, start & TICK_MASK, late * rig.period)

    def run(self, trial: Trial, bag: Path | None) -> Trace:
        with self._nodes.recording(bag) if bag else contextlib.nullcontext():
            try:
                self._prepare(trial.condition)
                return self._perform(trial)
            except BaseException:
                # Now, and not only once the recorder has closed its bag.
                with signals_held(), contextlib.suppress(RigError):
                    self._nodes.call("stop")
                raise
