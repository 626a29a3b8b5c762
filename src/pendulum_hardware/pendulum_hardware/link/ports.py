"""Finding and opening a board's serial port."""

import contextlib
import errno
import os
import select
import termios
from collections.abc import Collection
from pathlib import Path

import serial
from serial.tools import list_ports

from pendulum_common.errors import InputError
from pendulum_hardware.boards.avr import BAUD

AUTO = "auto"
RASPBERRY_PI_VENDORS = (0x2E8A,)
# USB vendors: Arduino's two, and the serial chips on its clones, by WCH, FTDI and Silicon Labs.
BOARD_VENDORS = (*RASPBERRY_PI_VENDORS, 0x2341, 0x2A03, 0x1A86, 0x0403, 0x10C4)
# pyserial lets all of these through.
PORT_ERRORS = (OSError, termios.error, ValueError)
_MOST_READ_BYTES = 4096


def _plugged_in(vendors: Collection[int]) -> dict[str, str]:
    return {port.device: port.description for port in sorted(list_ports.comports()) if port.vid in vendors}


def _only_board(vendors: Collection[int]) -> str:
    boards = _plugged_in(vendors)
    if not boards:
        raise InputError(
            "No board is plugged in. Check that the USB cable carries data, or name the board's port."
        )
    if len(boards) > 1:
        listed = ", ".join(f"{path} ({description})" for path, description in boards.items())
        raise InputError(f"Several boards are plugged in. Name one of: {listed}.")
    return next(iter(boards))


def _no_permission(path: str) -> InputError:
    try:
        group = Path(path).group()
    except (KeyError, OSError):
        group = "root"
    return InputError(
        f"You may not open {path}. Run `sudo usermod -aG {'dialout' if group == 'root' else group} $USER`, "
        "then log out and in again."
    )


def find_device(device: str, vendors: Collection[int] = BOARD_VENDORS) -> str:
    """The path of the port that `device` names. It opens nothing, because that restarts an Arduino."""
    path = _only_board(vendors) if device == AUTO else device
    if not path or not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        others = ", ".join(_plugged_in(vendors))
        hint = f"A board is on {others}." if others else "Plug the board in, with a cable that carries data."
        raise InputError(f"There is no port '{path:.200}'. {hint}")
    if not Path(path).is_char_device():
        raise InputError(f"{path} is not a serial port. Give one such as /dev/ttyACM0, or auto.")
    if not os.access(path, os.R_OK | os.W_OK):
        raise _no_permission(path)
    return path


def _why_not_opened(path: str, error: Exception) -> InputError:
    number = getattr(error, "errno", None)
    if number in (errno.EBUSY, errno.EAGAIN):
        return InputError(
            f"Another program is using {path}. End it: a running lab, doctor, or a serial monitor."
        )
    if number in (errno.EACCES, errno.EPERM):
        return _no_permission(path)
    return InputError(f"{path} does not work as a serial port. Check its name, or plug the board in again.")


class Port:
    """An open port that never blocks. Reading raises OSError once it has gone."""

    def __init__(self, path: str) -> None:
        try:
            self._serial = serial.Serial(path, BAUD, timeout=0, exclusive=True)
        except PORT_ERRORS as error:
            raise _why_not_opened(path, error) from None
        # An FTDI adapter holds bytes back for 16 ms unless it is asked not to. Other ports may refuse.
        with contextlib.suppress(*PORT_ERRORS):
            self._serial.set_low_latency_mode(True)
        self.path = path
        self.descriptor = self._serial.fileno()

    def read(self) -> bytes:
        if not select.select([self.descriptor], [], [], 0)[0]:
            return b""
        try:
            data = os.read(self.descriptor, _MOST_READ_BYTES)
        except BlockingIOError:
            return b""
        # Ready, and yet empty.
        if not data:
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))
        return data

    def write(self, data: bytes) -> None:
        """What does not fit is dropped: the board skips half a frame, and a newer one will follow."""
        with contextlib.suppress(OSError):
            os.write(self.descriptor, data)

    def close(self) -> None:
        # Closing would wait half a minute for bytes that a silent board does not take.
        with contextlib.suppress(*PORT_ERRORS):
            self._serial.reset_output_buffer()
        with contextlib.suppress(*PORT_ERRORS):
            self._serial.close()


def check_free(path: str) -> None:
    """Flashing would restart a board under the lab that drives it."""
    Port(path).close()
