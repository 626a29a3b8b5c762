# kernel: compiled with mypyc
"""The control step: one encoder state in, one plan out. It knows ticks and no clock."""

from typing import Any, Final

from pendulum_common import wire
from pendulum_common.wire import EncoderState, Plan, signed32
from pendulum_control.estimators.estimator import Estimator
from pendulum_control.memory import BALANCE, FAULT, IDLE, SWING_UP, Memory
from pendulum_control.phases.supervisor import STILL_TIME_S, SWING_UP_TIMEOUT_S
from pendulum_control.planner import Planner
from pendulum_control.sensing import Sensing
from pendulum_control.watching.falls import Falls
from pendulum_control.watching.round_trip import RoundTrip
from pendulum_control.watching.swings import Swings

# By now every plan has run out, and predicting through the gap tells nothing.
_LONG_GAP: Final = 2 * wire.CAPACITY
_NOT_CLEARING: Final = -1
_ABSURD: Final = 1e7
WRONG_RIG: Final = (
    "the rig was built for another rig file or rate: give the controller that file, or flash again"
)
NOT_HOMED: Final = wire.FAULT_WORDS[wire.FAULT_NOT_HOMED]
UNSTABLE_ON_A_RIG: Final = (
    "the design is unstable, and allow_unstable holds only for a simulation that no controller has driven "
    "yet, never for a real rig"
)


class Loop:
    def __init__(
        self,
        rig_id: int,
        controller_id: int,
        sensing: Sensing,
        planner: Planner,
        enabled: bool,
    ) -> None:
        self.rig_id = rig_id
        self.controller_id = controller_id
        self.sensing = sensing
        self.planner = planner
        self.starts_enabled = enabled
        self.enabled = enabled
        self.releases = False
        self.memory = Memory()
        self.round_trip = RoundTrip()
        self.fault = ""
        self.clearing = _NOT_CLEARING
        self.steps = 0
        self.tick = 0
        self.boot_id = -1
        self.earlier_boot_id = -1
        self.fault_count = 0
        self.sent: list[float] = []
        self.falls = Falls(planner.model)
        self.swings = Swings()
        self.rival_ticks = 0
        self.wrong_rig = False
        self.homed = True
        self.simulated = False
        self.unstable = False
        self.balances_from_start = False

    @property
    def estimator(self) -> Estimator:
        return self.sensing.estimator

    def step(self, state: EncoderState) -> Plan | None:
        """None for a state that is no newer than one already handled."""
        is_first = state.boot_id != self.boot_id
        ticks = self._ticks_since_last(state)
        if ticks <= 0:
            return None
        if abs(state.input) + abs(state.drive_velocity) < _ABSURD:
            self._estimate(state, ticks)
        else:
            self._fail("the rig reported an input or speed that is not finite, or absurd")
        self._watch_rig(state, ticks)
        self.falls.note(state.flags, self.estimator.position, 0 if is_first else ticks)
        if is_first and self.simulated and self.balances_from_start and self.enabled:
            self._balance_from_start()
        command = self._plan(ticks)
        self.steps += 1
        step = (self.steps - 1) & wire.TICK_MASK
        return Plan(
            state.tick, state.boot_id, step, self.controller_id, state.fault_count, command, self.sent
        )

    def refusal(self) -> str:
        """Why an enable cannot work now; empty if it can."""
        if self.wrong_rig:
            return WRONG_RIG
        if self.unstable and not self.simulated:
            return UNSTABLE_ON_A_RIG
        return "" if self.homed else NOT_HOMED

    def take_command(self, value: float) -> None:
        """An external node's answer, for the next step. One that is not finite withdraws the last."""
        is_usable = abs(value) < _ABSURD
        self.memory.answer, self.memory.answer_age = value if is_usable else 0.0, 0 if is_usable else -1

    def enable(self) -> None:
        """Also clears the fault that is latched now, but no later one."""
        self.enabled, self.fault, self.clearing = True, "", self.fault_count
        self.sensing.forgive()
        if not abs(self.memory.answer) < _ABSURD:
            self.memory.forget_law()
        if self.memory.phase == FAULT:
            self.memory.phase = IDLE

    def stop(self) -> None:
        self.enabled, self.clearing = False, _NOT_CLEARING
        if self.memory.phase != FAULT:
            self.memory.phase = IDLE

    def _fail(self, reason: str) -> None:
        self.stop()
        self.memory.phase = FAULT
        self.fault = self.fault or reason

    def _balance_from_start(self) -> None:
        supervisor = self.planner.supervisor
        supervisor.engage_if_up(self.memory, self.estimator.state())
        if supervisor.fallen_angle < abs(self.estimator.angle) <= self.falls.rigs_fallen_angle:
            self.falls.record(self.tick, supervisor.fallen_angle, 0)

    def _ticks_since_last(self, state: EncoderState) -> int:
        if state.boot_id == self.boot_id:
            ticks = signed32(state.tick - self.tick)
        elif state.boot_id == self.earlier_boot_id:
            return 0
        else:
            self._meet_rig(state)
            ticks = _LONG_GAP
        if ticks > 0:
            self.tick, self.fault_count = state.tick, state.fault_count
        return ticks

    def _meet_rig(self, state: EncoderState) -> None:
        """The first state, or the first since the rig restarted."""
        self.earlier_boot_id, self.boot_id = self.boot_id, state.boot_id
        self.enabled = self.enabled and self.starts_enabled
        self.clearing = _NOT_CLEARING
        self.round_trip = RoundTrip()
        self.sent = []
        # Firmware starts in a fault that only a plan clears, so it can never report this.
        self.simulated = state.fault == wire.FAULT_NONE and state.controller_id == 0 and state.round_trip == 0
        angle = self.sensing.meet(state)
        if self.memory.phase != FAULT:
            self.memory = Memory()
        if self.memory.phase == IDLE and state.controller_id == 0:
            # Nobody holds a simulated pole, so one that starts upright counts as held.
            self.memory.still_time, self.memory.still_angle = STILL_TIME_S, angle

    def _estimate(self, state: EncoderState, ticks: int) -> None:
        sensing, estimator, planner = self.sensing, self.estimator, self.planner
        if ticks >= _LONG_GAP:
            sensing.reset(state)
            return
        balancing = self.memory.phase == BALANCE
        for missed in range(1, ticks):
            sensing.predict(planner.expected(self.sent, missed - 1, estimator.velocity), balancing)
            if self.memory.phase == BALANCE:
                planner.supervisor.balance.step(self.memory, estimator.state())
        sensing.predict(state.input, balancing)
        sensing.correct(state, ticks, self.memory.phase)
        if sensing.pole_gate.has_failed() or sensing.base_gate.has_failed():
            self._fail(sensing.failure())

    def _watch_rig(self, state: EncoderState, ticks: int) -> None:
        if state.controller_id == self.controller_id:
            self.round_trip.observe(state.round_trip, ticks)
            self.rival_ticks = 0
        elif ticks < _LONG_GAP:
            self.round_trip.unanswered(ticks)
            self.rival_ticks = self.rival_ticks + ticks if state.flags & wire.FLAG_PLAYING else 0

        self.wrong_rig = state.rig_id != self.rig_id
        self.homed = state.fault != wire.FAULT_NOT_HOMED
        if self.wrong_rig:
            self._fail(WRONG_RIG)
        elif self.unstable and not self.simulated:
            self._fail(UNSTABLE_ON_A_RIG)
        elif not self.homed:
            self.stop()
        elif self.rival_ticks > _LONG_GAP and self.enabled:
            self._fail("another controller is driving this rig: end one, or use a namespace each")
        elif state.fault == wire.FAULT_NONE:
            self.clearing = _NOT_CLEARING
        elif self.clearing == state.fault_count:
            self.memory.phase = IDLE
        elif state.fault == wire.FAULT_NOT_ENABLED:
            self.stop()
        else:
            self._fail(wire.FAULT_WORDS.get(state.fault, f"the rig reports fault {state.fault}"))

    def _plan(self, ticks: int) -> int:
        """Leaves the inputs in `sent`, and returns the command."""
        memory, planner, estimator = self.memory, self.planner, self.estimator
        sent, self.sent = self.sent, []
        if memory.answer_age >= 0:
            memory.answer_age += ticks
        if self.clearing != _NOT_CLEARING:
            return wire.COMMAND_CLEAR
        planner.begin(self.round_trip.ticks())
        state, phase = estimator.state(), memory.phase
        first = planner.supervisor.step(memory, state, self.enabled)
        if memory.phase != phase:
            self._note_change_from(phase)
        if memory.phase == SWING_UP:
            self.swings.note(state[1])
        if memory.phase == BALANCE or memory.phase == SWING_UP:
            inputs = planner.plan(memory, state, estimator.load, first, sent, ticks, self.round_trip.ticks())
            if inputs:
                self.sent = inputs
                return wire.COMMAND_DRIVE
            self._fail(planner.law.failure or "the law gave an input that is not finite")
        return wire.COMMAND_OFF if self.releases and not self.enabled else wire.COMMAND_HOLD

    def preview(self, ticks: int) -> list[tuple[float, float, float]]:
        """Where the newest plan, and its law after it, would take the base, the pole and the input."""
        estimator, delay = self.estimator, self.round_trip.ticks()
        return self.planner.preview(self.memory, estimator.state(), estimator.load, self.sent, delay, ticks)

    def _note_change_from(self, phase: int) -> None:
        supervisor, reason = self.planner.supervisor, ""
        if phase == BALANCE:
            self.falls.doubts_sensor = self.sensing.is_troubled()
            reason = self.falls.record(self.tick, supervisor.fallen_angle, self.round_trip.ticks())
            self.swings.note_lost_catch(reason)
        elif phase == IDLE:
            self.swings = Swings()
        elif self.memory.phase == FAULT:
            obstacle = self.swings.obstacle(supervisor.swing_up)
            reason = f"the pole was not up after {SWING_UP_TIMEOUT_S:g} s of swinging: {obstacle}"
        self.falls.forget_limits()
        if self.memory.phase == FAULT:
            self._fail(reason)

    def snapshot(self) -> dict[str, Any]:
        """All that `restore` needs to carry on exactly. It survives JSON."""
        trip = self.round_trip
        return {
            "loop": {name: getattr(self, name) for name in _SNAPSHOT},
            "memory": self.memory.snapshot(),
            "estimator": self.estimator.snapshot(),
            "round_trip": [trip.level, trip.heard, trip.excused],
            "pole_count": self.sensing.decoder.count,
            "sensing": self.sensing.snapshot(),
        }

    def restore(self, snapshot: dict[str, Any]) -> None:
        """Bags keep snapshots, so whatever an older one lacks keeps its first value."""
        for name in _SNAPSHOT:
            if name in snapshot["loop"] or name not in _ADDED_LATER:
                setattr(self, name, snapshot["loop"][name])
        self.memory.restore(snapshot["memory"])
        self.estimator.restore(snapshot["estimator"])
        self.round_trip.level, self.round_trip.heard, self.round_trip.excused = snapshot["round_trip"]
        self.sensing.decoder.count = snapshot["pole_count"]
        if "sensing" in snapshot:
            self.sensing.restore(snapshot["sensing"])


_SNAPSHOT: Final = (
    "controller_id", "enabled", "fault", "clearing", "steps", "tick", "boot_id", "earlier_boot_id",
    "fault_count", "sent", "rival_ticks", "simulated",
)  # fmt: skip
_ADDED_LATER: Final = ("simulated",)
