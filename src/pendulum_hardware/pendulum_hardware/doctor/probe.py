"""Stands in for the controller: answers each of a rig's states with a plan."""

import secrets
from collections.abc import Callable, Sequence
from typing import Protocol

from pendulum_common import wire
from pendulum_common.wire import EncoderState, Plan, signed32
from pendulum_description.guard import LONGEST_REST_S
from pendulum_description.kinds.rig_base import MAX_RATE_HZ
from pendulum_hardware.doctor.findings import CheckError

# How long the rig may take to obey, and how long a move waits before its first input.
_PATIENCE_TICKS = 4 * wire.CAPACITY
_RELEASE_TICKS = _PATIENCE_TICKS + round(LONGEST_REST_S * MAX_RATE_HZ)
LEAD_TICKS = wire.CAPACITY // 2


class Line(Protocol):
    """The way to a rig: over ROS, over a serial port, or to a simulated plant."""

    def receive(self) -> EncoderState:
        """The newest state, or else the next. Raises CheckError if none comes."""

    def send(self, plan: Plan) -> None: ...

    def is_shared(self) -> bool:
        """Whether anyone else can send plans."""

    def is_bridged(self) -> bool:
        """Whether the computer gives the board its rig and zeros, or they come from flash and power-up."""

    def confirm_pose(self) -> None:
        """Only if it is bridged. Once the pole hangs still, this pose is the zero, under a new boot_id."""


class Probe:
    """`state` is the latest. Between calls the driver is off, except after `enable`."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.controller_id = 1 + secrets.randbelow(0xFFFF)
        self.state = line.receive()
        self._plans = 0

    def _send(self, command: int, inputs: Sequence[float] = (), fault_count: int | None = None) -> None:
        old = self.state
        count = old.fault_count if fault_count is None else fault_count
        self.line.send(
            Plan(old.tick, old.boot_id, self._plans, self.controller_id, count, command, list(inputs))
        )

    def _answer(self, command: int, inputs: Sequence[float] = (), fault_count: int | None = None) -> None:
        """Returns with a newer state. A rig in lockstep repeats the old one until the plan reaches it."""
        old = self.state
        while signed32(self.state.tick - old.tick) <= 0:
            self._send(command, inputs, fault_count)
            self.state = self.line.receive()
            if self.state.boot_id != old.boot_id:
                raise CheckError(
                    "The board restarted, or two rigs share this namespace. "
                    "Check that the motor's supply does not feed the board, then start again."
                )
        self._plans += 1

    def _repeat(self, command: int, obeyed: Callable[[EncoderState], bool]) -> None:
        # Keeping the fault count means that a fault which comes meanwhile is not cleared.
        fault_count = self.state.fault_count if command == wire.COMMAND_CLEAR else None
        for _ in range(_RELEASE_TICKS if command == wire.COMMAND_OFF else _PATIENCE_TICKS):
            self._answer(command, fault_count=fault_count)
            if obeyed(self.state):
                return
        raise CheckError(
            "The rig sends states, but does not obey plans. Check the cable, or a UART's baud and RX."
        )

    def watch(self, ticks: int) -> list[EncoderState]:
        """The states that arrive in the next `ticks`, with the driver off."""
        self._answer(wire.COMMAND_OFF)
        states = [self.state]
        while signed32(self.state.tick - states[0].tick) < ticks:
            self._answer(wire.COMMAND_OFF)
            states.append(self.state)
        return states

    def enable(self) -> None:
        """Clears the fault and powers the motor. The fault may come straight back: see `state`."""
        self.watch(1)
        count = self.state.fault_count
        self._repeat(
            wire.COMMAND_CLEAR,
            lambda state: (
                state.fault_count != count
                or state.fault == wire.FAULT_NOT_HOMED
                or bool(not state.fault and state.flags & wire.FLAG_DRIVER_ON)
            ),
        )

    def take_pose_as_zero(self, patience_ticks: int) -> None:
        """Only for a bridged rig, which does not drive before this."""
        asked = self.watch(1)[-1]
        self.line.confirm_pose()
        while self.state.boot_id == asked.boot_id:
            if signed32(self.state.tick - asked.tick) > patience_ticks:
                raise CheckError(
                    "The board could not take its zeros. Check that the pole hangs still, that no end switch "
                    "is pressed, and the encoders' wires."
                )
            self._send(wire.COMMAND_OFF)
            self.state = self.line.receive()

    def release(self) -> None:
        self._repeat(wire.COMMAND_OFF, lambda state: not state.flags & wire.FLAG_DRIVER_ON)

    def hold(self, ticks: int) -> None:
        """Brings the base to rest and keeps the driver on, for `ticks` or until a fault."""
        start = self.state.tick
        while signed32(self.state.tick - start) < ticks and not self.state.fault:
            self._answer(wire.COMMAND_HOLD)

    def drive(self, inputs: Sequence[float]) -> None:
        """Answers `state` with a plan of these inputs."""
        self._answer(wire.COMMAND_DRIVE, inputs)

    def play(self, inputs: Sequence[float]) -> list[tuple[int, EncoderState]]:
        """Plays `inputs` once, or until a fault. Gives each state with how many were played before it."""
        padded = [*[0.0] * LEAD_TICKS, *inputs, *[0.0] * wire.CAPACITY]
        start, index = self.state.tick, 0
        states = [(-LEAD_TICKS, self.state)]
        while index < LEAD_TICKS + len(inputs) and not self.state.fault:
            self.drive(padded[index : index + wire.CAPACITY])
            index = signed32(self.state.tick - start)
            states.append((index - LEAD_TICKS, self.state))
        return states
