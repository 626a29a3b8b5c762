"""An emulated board behind a pseudo-terminal. It waits for the computer, as a simulation in lockstep does."""

import contextlib
import os
import select
import time
import tty
from pathlib import Path

from pendulum_common.wire import EncoderState
from pendulum_hardware.emulation.board import EmulatedBoard
from pendulum_hardware.link import messages
from pendulum_hardware.link.frames import FrameReader

_CLOSED_S = 0.01


class EmulatedPort:
    """`path` is the port. `state` is the newest that the board has sent, and `is_homed` belongs to it."""

    def __init__(self, board: EmulatedBoard, path: Path, patience_s: float = 1.0) -> None:
        self.board, self.path, self._patience_s = board, path, patience_s
        self.state: EncoderState | None = None
        self.is_homed = self.is_open = self._is_answered = False
        self._master, slave = os.openpty()
        tty.setraw(slave)
        path.symlink_to(os.ttyname(slave))
        os.close(slave)
        os.set_blocking(self._master, False)
        self._poll = select.poll()
        self._poll.register(self._master, select.POLLIN)
        self._from_board, self._from_computer, self._unsent = FrameReader(), FrameReader(), b""

    def _listen(self, seconds: float) -> bool:
        """Whether a plan has come."""
        events = sum(flags for _, flags in self._poll.poll(1000 * seconds))
        was_open, self.is_open = self.is_open, not events & select.POLLHUP
        if self.is_open and not was_open and self.board.restarts_on_opening:
            self.board.restart()
            self.state = None
        data = b""
        with contextlib.suppress(OSError):
            data = os.read(self._master, 4096) if events & select.POLLIN else b""
        self._unsent += data
        return any(message[0] == messages.PLAN for message in self._from_computer.feed(data))

    def _wait_for_plan(self) -> None:
        """Only a computer that answered the last state is waited for longer than a tick."""
        until = time.monotonic() + (self._patience_s if self._is_answered else self.board.bench.rig.period)
        self._is_answered = False
        while self.is_open and not self._is_answered and (left := until - time.monotonic()) > 0:
            self._is_answered = self._listen(left)

    def tick(self) -> None:
        """One tick of the rig's time."""
        for _ in range(self.board.slices):
            self._is_answered |= self._listen(0)
            data, self._unsent = self.board.exchange(self._unsent), b""
            if self.is_open:
                with contextlib.suppress(OSError):
                    os.write(self._master, data)
            for report in map(messages.from_board, self._from_board.feed(data)):
                if isinstance(report, messages.Report):
                    self.state, self.is_homed = report.state, report.homing == messages.HOMED
                    self._wait_for_plan()
        if not self.is_open and not self.board.driver_on:
            time.sleep(_CLOSED_S)

    def close(self) -> None:
        self.path.unlink(missing_ok=True)
        os.close(self._master)
        self.board.close()
