"""The conversation with a board. It knows neither ports nor clocks: bytes go in, and states come out."""

import secrets
from collections import Counter
from collections.abc import Callable
from typing import Any

from pendulum_common import wire
from pendulum_common.errors import InputError
from pendulum_common.wire import EncoderState, Plan, signed32
from pendulum_description.rig import Rig
from pendulum_hardware.boards.board import Board
from pendulum_hardware.boards.catalogue import board_with_code
from pendulum_hardware.boards.fitness import check_fit
from pendulum_hardware.link import messages
from pendulum_hardware.link.configuration import configuration_of, configure, why_refused
from pendulum_hardware.link.frames import FrameReader, frame
from pendulum_hardware.link.homing import Homing
from pendulum_hardware.link.messages import Hello, Refusal, Report

COUNTERS = ("states", "plans", "bad_frames", "board_bad_frames", "late_ticks", "restarts", "reconnects")
# In the board's time.
_SPEAK_EVERY_S = 0.1
_FLASH_AGAIN = "Flash it again with `pendulum firmware`."


def _new_session_id() -> int:
    """The top 24 bits of a boot_id. The board counts its homings in the rest."""
    return 1 + secrets.randbelow(0xFFFFFF)


class Session:
    """It only ever answers, so that a bootloader or another program gets no byte.

    `state` is the newest while the board runs our configuration, and None otherwise. `refusal` says why it
    does not. `heard` counts the messages that made sense.
    """

    def __init__(self, rig: Rig, write: Callable[[bytes], None], confirms_at_start: bool = True) -> None:
        self.homing = Homing(rig, confirms_at_start)
        self.board: Board | None = None
        self.state: EncoderState | None = None
        self.refusal = ""
        self.heard = 0
        self.counts = Counter(dict.fromkeys(COUNTERS, 0))
        self._rig, self._write = rig, write
        actuator = rig.actuator()
        self._input_limit = actuator.max_speed if actuator.sets_velocity else actuator.max_effort
        self._speak_every = max(1, round(_SPEAK_EVERY_S * rig.rate_hz))
        self._quiet_for = self._speak_every
        self._reader = FrameReader()
        self._configuration: dict[str, Any] = {}
        self._id = _new_session_id()
        self._last: Report | None = None

    def _send(self, message: bytes) -> None:
        self._quiet_for = 0
        self._write(frame(message))

    def receive(self, data: bytes) -> list[EncoderState]:
        """The states that `data` completes. Those before the first homing are held back."""
        states = []
        bad_before, was_running = self._reader.bad, self.state is not None
        for message in map(messages.from_board, self._reader.feed(data)):
            if message is None:
                self._reader.bad += 1
                continue
            self.heard += 1
            if isinstance(message, Report):
                if self._take_report(message) and not self.homing.starting:
                    states.append(message.state)
            elif isinstance(message, Hello):
                self._take_hello(message)
            else:
                self._take_refusal(message)
        if was_running:
            self.counts["bad_frames"] += self._reader.bad - bad_before
        self.counts["states"] += len(states)
        return states

    def lose(self) -> None:
        """The board has gone. If it comes back without a restart, it still knows its position."""
        self.state, self.refusal, self._reader = None, "", FrameReader()
        self.homing.cancel()

    def _take_report(self, report: Report) -> bool:
        state, last = report.state, self._last
        self._quiet_for += 1
        if state.boot_id >> 8 != self._id:
            # It runs an earlier session's configuration, and must say what it is before it gets ours.
            if self._quiet_for >= self._speak_every and not self.refusal:
                self._send(messages.query())
            return False
        if last is not None:
            self.counts["reconnects"] += self.state is None
            self.counts["board_bad_frames"] += (report.bad_frames - last.bad_frames) % 256
            self.counts["late_ticks"] += (report.late_ticks - last.late_ticks) % 256
            self._quiet_for += max(0, signed32(state.tick - last.state.tick) - 1)
        self.state, self._last = state, report
        if (request := self.homing.follow(report)) is not None:
            self._send(request)
        elif self._quiet_for >= self._speak_every:
            self._send(messages.keepalive(state.boot_id))
        return True

    def _take_hello(self, hello: Hello) -> None:
        if hello.boot_id >> 8 == self._id or self.refusal:
            return
        if self._last is not None:
            self.counts["restarts"] += 1
            self.counts["reconnects"] += self.state is None
            self.state, self._last, self._id = None, None, _new_session_id()
            self.homing.restart()
        try:
            self._meet(hello)
        except InputError as error:
            self.refusal = str(error)
        else:
            self._send(configure(self._configuration, self._id << 8))

    def _meet(self, hello: Hello) -> None:
        if hello.version != messages.VERSION:
            raise InputError(
                f"The board speaks version {hello.version} of the serial protocol, and this release "
                f"version {messages.VERSION}. {_FLASH_AGAIN}"
            )
        board = board_with_code(hello.board)
        if board is None:
            raise InputError(f"This release knows no board of type {hello.board}. {_FLASH_AGAIN}")
        if board is not self.board:
            wiring = check_fit(self._rig, board)
            self.board, self._configuration = board, configuration_of(self._rig, wiring)
            self.homing.has_switches = wiring.homes_by_switches

    def _take_refusal(self, refusal: Refusal) -> None:
        # A busy board brakes, and is asked again. A homing that is refused shows in the next states.
        if self.state is None and refusal.reason not in (messages.BUSY, messages.NO_SWITCHES):
            self.refusal = (
                f"The board refuses {self._rig.origin}: {why_refused(refusal)}. Check that in the rig file. "
                f"If it is right, the board's image is from another release. {_FLASH_AGAIN}"
            )

    def send_plan(self, plan: Plan) -> None:
        if self.state is not None:
            self.counts["plans"] += 1
            self._send(messages.plan(plan, self._input_limit))

    def send_tap(self, scheduled: bool, tick: int) -> None:
        if self.state is not None:
            self._send(messages.tap(self.state.boot_id, scheduled, tick))

    def home(self, by_switches: bool) -> None:
        """Starts homing, or raises InputError. Without switches, the present pose becomes the zero."""
        if self.state is None:
            raise InputError("No board is connected.")
        if by_switches and not self.homing.has_switches:
            raise InputError(
                "The rig file names no end switches. Set wiring.end_switches if the base has them, or else "
                "centre the base and confirm the pose."
            )
        if self.homing.phase in ("waiting", "seeking"):
            raise InputError(self.homing.words())
        if self.state.flags & wire.FLAG_PLAYING:
            raise InputError("The rig is running. Stop it first.")
        self._send(self.homing.ask(self.state, by_switches))

    def release(self) -> bool:
        """Asks the board to brake and let go. Repeat it for each new state, until it gives True."""
        self.homing.cancel()
        state = self.state
        if state is None:
            return True
        # Under the id of the controller, because the board takes no other's plan while it plays one.
        off = Plan(state.tick, state.boot_id, 0, state.controller_id, state.fault_count, wire.COMMAND_OFF, [])
        self._send(messages.plan(off, self._input_limit))
        return not (state.flags & wire.FLAG_DRIVER_ON or self.homing.may_move)
