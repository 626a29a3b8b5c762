"""A session on a serial port, which it opens, watches and opens again."""

import select
import time
from collections.abc import Callable
from dataclasses import dataclass

from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_common.wire import FLAG_DRIVER_ON, EncoderState
from pendulum_description.rig import Rig
from pendulum_hardware.link.last_run import LastRun
from pendulum_hardware.link.ports import Port, find_device
from pendulum_hardware.link.session import Session

# Longer than a board waits before it latches LINK_LOST, so that no reconnection goes without a fault.
REOPEN_AFTER_S = 1.0
# Opening the port restarts an Arduino, and its bootloader then waits.
BOOTLOADER_S = 3.0
_RELEASE_S = 1.0
# Of the travel. The drive keeps 3% from its stops.
_CENTRED = 0.02
_FLASH = "`pendulum firmware --board BOARD --flash {device}`"


@dataclass(frozen=True)
class Status:
    """`message` says what has just happened, or what is wrong and what to do."""

    connected: bool
    device: str
    board: str
    homing: str
    homes_by_switches: bool
    message: str


class Bridge:
    """`values` are those of `bridge_schema`. `report` is called with each new `status`."""

    def __init__(
        self,
        rig: Rig,
        values: Values,
        report: Callable[[Status], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.session = Session(rig, self._write, values["home_at_start"] != "none")
        self.status = Status(False, values["device"], "", "unknown", False, "Looking for the board.")
        self._rig, self._values, self._report, self._clock = rig, values, report, clock
        self._remembers = bool(rig.base_unit) and values["home_at_start"] != "confirm"
        self._last_run: LastRun | None = None
        self._found_centred = False
        self._port: Port | None = None
        self._began = self._open_at = self._heard_at = self._running_at = clock()
        self._trouble = self.status.message
        self._heard_since_opening = self._got_bytes = self._ever_connected = self._unplugged = False

    def _open(self) -> None:
        self._open_at = self._clock() + REOPEN_AFTER_S
        try:
            path = find_device(self._values["device"])
        except InputError as error:
            # That it was unplugged has been said, and says more.
            self._trouble = self._trouble if self._unplugged else str(error)
            return
        try:
            self._port = Port(path)
        except InputError as error:
            self._trouble = str(error)
            return
        if self._remembers and self._last_run is None:
            self._last_run = LastRun(path)
            self._found_centred = self._last_run.begin()
            if not self._found_centred:
                self.session.homing.doubt_the_pose()
        self._heard_at = self._running_at = self._clock()
        self._trouble = f"Waiting for the board on {path}."
        self._heard_since_opening = self._got_bytes = self._unplugged = False

    def _unplug(self, port: Port) -> None:
        port.close()
        self.session.lose()
        self._port, self._open_at, self._unplugged = None, self._clock() + REOPEN_AFTER_S, True
        self._trouble = f"The board on {port.path} was unplugged, so the rig stops by itself. Plug it in."

    def _write(self, data: bytes) -> None:
        if self._port is not None:
            self._port.write(data)

    def _read(self, port: Port) -> list[EncoderState]:
        try:
            data = port.read()
        except OSError:
            self._unplug(port)
            return []
        heard = self.session.heard
        states = self.session.receive(data)
        self._got_bytes |= bool(data)
        if self.session.heard != heard:
            self._heard_at, self._heard_since_opening = self._clock(), True
        return states

    def _watch(self, port: Port) -> None:
        now, flash = self._clock(), _FLASH.format(device=port.path)
        silent = now - self._heard_at > self._values["silence_s"]
        if not self._heard_since_opening:
            if silent and now - self._heard_at > BOOTLOADER_S:
                self._trouble = (
                    f"The board on {port.path} runs another program. Flash ours with {flash}."
                    if self._got_bytes
                    else f"Nothing answers on {port.path}. If that is the board, flash it with {flash}."
                )
        elif silent:
            self.session.lose()
            self._running_at = now
            self._trouble = (
                f"The board on {port.path} has fallen silent, so the rig stops by itself. Check its cable, "
                "and that the motor's supply does not feed it."
            )
        elif self.session.state is not None:
            self._running_at, self._trouble = now, ""
        elif now - self._running_at > self._values["silence_s"] + BOOTLOADER_S:
            self._trouble = (
                f"The board on {port.path} speaks, but takes no configuration. Check its cable and its "
                "supply, and that nothing is wired to an Arduino's D0."
            )

    def _update_status(self) -> None:
        session, before = self.session, self.status
        connected, phase = session.state is not None, session.homing.phase
        if not connected:
            message = session.refusal or self._trouble
        elif phase != before.homing or not before.connected:
            is_back = phase == before.homing == "homed"
            message = (
                "The board is back, and knows the rig's position." if is_back else session.homing.words()
            )
        else:
            return
        # Without a message the board has just restarted, and its first state will bring one.
        if message and (connected, message) != (before.connected, before.message):
            self._ever_connected |= connected
            device = self._port.path if self._port else before.device
            board = session.board.name if session.board else ""
            self.status = Status(connected, device, board, phase, session.homing.has_switches, message)
            self._report(self.status)

    def _give_up_if_due(self) -> None:
        if self.session.refusal:
            raise InputError(self.session.refusal)
        if 0 < self._values["timeout_s"] < self._clock() - self._began:
            raise InputError(self._trouble)

    def wait(self, seconds: float) -> None:
        """Until the board has sent something. It changes nothing, so it needs no lock."""
        select.select([] if self._port is None else [self._port.descriptor], [], [], seconds)

    def poll(self) -> list[EncoderState]:
        """The states that have come. Until the first connection, it may give up with an InputError."""
        if self._port is None and self._clock() >= self._open_at:
            self._open()
        states = [] if self._port is None else self._read(self._port)
        if self._port is not None:
            self._watch(self._port)
        if not self._ever_connected and self.session.state is None:
            self._give_up_if_due()
        self._update_status()
        return states

    def _is_centred(self) -> bool:
        state = self.session.state
        if not self.session.homing.was_asked:
            return self._found_centred
        if state is None or self.session.homing.phase != "homed" or state.flags & FLAG_DRIVER_ON:
            return False
        return abs(state.base_count * self._rig.base_per_count) <= _CENTRED * self._rig.actuator().travel

    def close(self) -> None:
        """Switches the driver off now, and not only when the board misses us."""
        deadline = time.monotonic() + _RELEASE_S
        while self._port is not None and not self.session.release() and time.monotonic() < deadline:
            self.wait(_RELEASE_S / 20)
            self._read(self._port)
        if self._port is not None:
            self._port.close()
            self._port = None
        if self._last_run is not None and self._is_centred():
            self._last_run.end_centred()
