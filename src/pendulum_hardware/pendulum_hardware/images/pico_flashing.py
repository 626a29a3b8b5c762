"""A Pico is flashed in its boot mode, in which it has no serial port and shows a drive instead."""

import contextlib
import os
import re
import shutil
import time
from pathlib import Path

import serial

from pendulum_common.errors import InputError, RunError
from pendulum_hardware.images.toolchain import Tell
from pendulum_hardware.images.tools import attempt
from pendulum_hardware.link import ports

MOUNTS = Path("/proc/mounts")
DISK = Path("/dev/disk/by-label/RPI-RP2")
PATIENCE_S = 15.0
_POLL_S = 0.5
_RESET_BAUD = 1200
_BOOTSEL = "Hold BOOTSEL while you plug the Pico in"


def _is_boot_drive(folder: Path) -> bool:
    try:
        return b"RPI-RP2" in (folder / "INFO_UF2.TXT").read_bytes()
    except OSError:
        return False


def _boot_drives() -> list[Path]:
    rows = [line.split() for line in MOUNTS.read_text(errors="replace").splitlines()]
    # Only these file systems, because a look at a network's drive can hang.
    names = [row[1] for row in rows if row[2] in ("vfat", "msdos")]
    folders = [Path(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), name)) for name in names]
    return [folder for folder in folders if _is_boot_drive(folder)]


def target(device: str) -> str:
    """A serial port, a boot drive, or "auto" for a Pico that is in boot mode already."""
    if Path(device).is_dir():
        if not _is_boot_drive(Path(device)):
            raise InputError(f"{device} is not a Pico's drive. {_BOOTSEL}, and give the drive RPI-RP2.")
        return device
    # A new Pico starts in boot mode, so the port that the manual names does not exist yet.
    if (device == ports.AUTO or not Path(device).exists()) and (DISK.exists() or _boot_drives()):
        return ports.AUTO
    try:
        path = ports.find_device(device, ports.RASPBERRY_PI_VENDORS)
    except InputError as error:
        raise InputError(f"{error} If the Pico shows no port: {_BOOTSEL}, and try again.") from None
    ports.check_free(path)
    return path


def _restart_in_boot_mode(path: str) -> None:
    # The port vanishes while it is being set up.
    with contextlib.suppress(*ports.PORT_ERRORS):
        serial.Serial(path, _RESET_BAUD).close()


def _copy(uf2: Path, drive: Path) -> None:
    try:
        with (drive / uf2.name).open("wb") as file:
            file.write(uf2.read_bytes())
            file.flush()
            # The Pico restarts, and takes its drive away, as soon as it has the last block.
            with contextlib.suppress(OSError):
                os.fsync(file.fileno())
    except OSError as error:
        raise RunError(f"Cannot write to {drive}: {error.strerror}. {_BOOTSEL}, and try again.") from None


def _try_flashing(uf2: Path, others: list[Path]) -> bool:
    drives = [drive for drive in _boot_drives() if drive not in others]
    if len(drives) > 1:
        raise InputError(f"Several Picos are in boot mode. Give one of: {', '.join(map(str, drives))}.")
    if drives:
        _copy(uf2, drives[0])
        return True
    if others:
        return False
    if shutil.which("picotool") and attempt(["picotool", "load", "-v", "-x", uf2], timeout_s=60)[0]:
        return True
    if DISK.exists() and shutil.which("udisksctl"):
        attempt(["udisksctl", "mount", "--no-user-interaction", "-b", DISK], timeout_s=10)
    return False


def flash(uf2: Path, where: str, tell: Tell) -> None:
    if Path(where).is_dir():
        _copy(uf2, Path(where))
        return
    others = []
    if where != ports.AUTO:
        others = _boot_drives()
        _restart_in_boot_mode(where)
        tell("Waiting for the Pico's drive, RPI-RP2.")
    deadline = time.monotonic() + PATIENCE_S
    while not _try_flashing(uf2, others):
        if time.monotonic() < deadline:
            time.sleep(_POLL_S)
        elif DISK.exists():
            raise RunError(
                f"The Pico is in boot mode, but its drive is not mounted. Mount {DISK}, or install picotool "
                "(sudo apt install picotool). Then try again."
            )
        else:
            raise RunError(f"The Pico did not restart in boot mode. {_BOOTSEL}, and try again.")
