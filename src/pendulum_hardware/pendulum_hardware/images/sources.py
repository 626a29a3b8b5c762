"""Where the firmware's sources are."""

import os
from collections.abc import Iterator
from pathlib import Path

from pendulum_common.errors import InputError

_PACKAGE = Path(__file__).absolute().parents[1]


def _candidates() -> Iterator[Path]:
    yield _PACKAGE / "firmware"
    for checkout in _PACKAGE.resolve().parents[2:3]:
        yield checkout / "firmware"
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        yield Path(prefix) / "share/pendulum_firmware"


def firmware_folder() -> Path:
    """In a wheel, a checkout or a colcon install."""
    for folder in _candidates():
        if (folder / "core/rig.h").is_file():
            return folder
    raise InputError(f"The firmware's sources are missing from {_PACKAGE}. Install the project again.")
