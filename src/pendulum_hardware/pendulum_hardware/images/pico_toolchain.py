"""CMake and the Pico SDK."""

import os
import tempfile
from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_hardware.images import pico_flashing
from pendulum_hardware.images.toolchain import Image, Tell, Toolchain
from pendulum_hardware.images.tools import MissingToolError, attempt, call, last_lines, missing, need
from pendulum_hardware.images.uf2 import to_uf2

_DEBIAN_SDK = Path("/usr/src/pico-sdk")
_COMPILER = "gcc-arm-none-eabi libnewlib-arm-none-eabi libstdc++-arm-none-eabi-newlib"
_GET_SDK = """On Debian 13 or later: sudo apt install pico-sdk-source
Elsewhere:
    git clone --depth 1 --branch 2.1.1 https://github.com/raspberrypi/pico-sdk
    git -C pico-sdk submodule update --init lib/tinyusb
    export PICO_SDK_PATH=$PWD/pico-sdk"""


def _sdk() -> Path:
    folder = Path(os.environ.get("PICO_SDK_PATH") or _DEBIAN_SDK).expanduser().absolute()
    if not (folder / "pico_sdk_version.cmake").is_file():
        raise MissingToolError(f"This needs the Pico SDK 2.1 or later, which is not in {folder}.\n{_GET_SDK}")
    return folder


class PicoToolchain(Toolchain):
    port = "pico"
    suffix = ".uf2"

    def identify(self) -> str:
        need({"cmake": "cmake", "make": "make", "arm-none-eabi-gcc": _COMPILER})
        for library in ("libc.a", "libstdc++.a"):
            if not Path(call(["arm-none-eabi-gcc", f"-print-file-name={library}"]).strip()).is_absolute():
                raise missing(f"the ARM compiler's {library}", [_COMPILER])
        return call(["arm-none-eabi-gcc", "--version"]) + (_sdk() / "pico_sdk_version.cmake").read_text()

    def build(self, sources: Path, image: Image, strict: bool) -> None:
        options = ["-DPENDULUM_LINK=serial", f"-DPENDULUM_WERROR={strict}", f"-DPICO_SDK_PATH={_sdk()}"]
        with tempfile.TemporaryDirectory(prefix="pendulum-") as name:
            folder = Path(name)
            succeeded, printed = attempt(["cmake", "-S", sources / "ports/pico", "-B", folder, *options])
            if not succeeded:
                raise InputError(f"CMake cannot build for the Pico. It said:\n{last_lines(printed)}")
            call(["cmake", "--build", folder, "--parallel", str(min(os.cpu_count() or 1, 8))])
            image.elf.write_bytes((folder / "pendulum.elf").read_bytes())
            image.binary.write_bytes((folder / "pendulum.bin").read_bytes())
        image.file.write_bytes(to_uf2(image.binary.read_bytes()))

    def target(self, device: str) -> str:
        return pico_flashing.target(device)

    def flash(self, image: Image, target: str, tell: Tell) -> None:
        pico_flashing.flash(image.file, target, tell)
