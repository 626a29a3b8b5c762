"""Compiles the firmware into a shared library, with nothing but a C compiler."""

import os
import subprocess
import sys
from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_hardware.firmware_header import header_text

FIRMWARE = Path(__file__).resolve().parents[3]
COMPILER = os.environ.get("CC", "cc")
_LIBRARIES = ("rcl", "rcutils", "pendulum_msgs__rosidl_typesupport_c")


def _on_dds() -> list[str]:
    """This Python's ROS wheels, or else a sourced ROS 2."""
    prefixes = [Path(sys.prefix), *map(Path, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))]
    words = [str(FIRMWARE / "ros" / "middleware_dds.c")]
    for prefix in dict.fromkeys(prefix for prefix in prefixes if prefix.is_absolute()):
        words += [f"-isystem{folder}" for folder in sorted(prefix.glob("include/*"))]
        words += [f"-L{prefix / 'lib'}", f"-Wl,-rpath,{prefix / 'lib'}"]
    return [*words, *(f"-l{name}" for name in _LIBRARIES)]


def _on_micro_ros(folder: Path) -> list[str]:
    library = folder / "libmicroros.a"
    if not library.is_file():
        raise InputError(
            f"{library} is missing. Name the folder of a micro-ROS library built for this computer."
        )
    nested = [package for package in folder.glob("include/*") if (package / package.name).is_dir()]
    includes = [f"-isystem{include}" for include in (folder / "include", *nested)]
    # Its rcl must not be confused with a desktop's in the same process.
    private = ["-Wl,--exclude-libs,ALL", "-Wl,--gc-sections"]
    return [str(FIRMWARE / "ros" / "middleware_micro_ros.c"), str(library), *includes, *private]


def build(rig: Rig, folder: Path, micro_ros: Path | None = None) -> Path:
    """Builds in `folder`, which should be empty, and returns the library."""
    (folder / "rig_config.h").write_text(header_text(rig))
    library = folder / "firmware.so"
    sources = [*FIRMWARE.glob("core/*.c"), *(FIRMWARE / "ros" / name for name in ("ros_link.c", "session.c"))]
    command = [COMPILER, "-std=c11", "-O1", "-shared", "-fPIC", "-fvisibility=hidden", "-pthread"]
    command += [f"-I{include}" for include in (folder, FIRMWARE / "core", FIRMWARE / "ros")]
    command += ["-o", str(library), str(FIRMWARE / "ports" / "host" / "board.c"), *map(str, sources)]
    command += [*(_on_micro_ros(micro_ros) if micro_ros else _on_dds()), "-lm"]
    try:
        result = subprocess.run(command, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise InputError(f"There is no C compiler '{COMPILER}'. Install gcc, or set CC.") from None
    if result.returncode != 0:
        raise InputError(f"The firmware did not compile:\n{result.stderr}")
    return library
