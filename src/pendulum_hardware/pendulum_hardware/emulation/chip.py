"""The emulator's process: avr8js or rp2040js under Node.js, run one slice of time after another."""

import contextlib
import json
import os
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pendulum_common.errors import RunError
from pendulum_description.rig import Rig
from pendulum_hardware.boards.avr import Avr
from pendulum_hardware.boards.board import Board
from pendulum_hardware.boards.wiring import Wiring
from pendulum_hardware.images.build import build_image
from pendulum_hardware.images.sources import firmware_folder
from pendulum_hardware.images.toolchain import Image, Tell
from pendulum_hardware.images.tools import MissingToolError, call, need

_VERSIONS = {"avr8js": "0.21.1", "rp2040js": "1.4.3"}
_AVR_RAM_OFFSET = 0x800000


def _library(board: Board) -> Path:
    name = "avr8js" if isinstance(board, Avr) else "rp2040js"
    home = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "pendulum"
    need({"node": "nodejs npm"})
    if not (home / "node_modules" / name).is_dir():
        line = f"npm install --prefix {shlex.quote(str(home))} --ignore-scripts {name}@{_VERSIONS[name]}"
        raise MissingToolError(f"Emulating the {board.title} needs {name}. Install it with: {line}")
    return home / "node_modules" / name


def emulated_image(board: Board, tell: Tell = lambda _: None) -> Image:
    """Raises MissingToolError unless all that an emulation needs is there."""
    _library(board)
    return build_image(board, tell=tell)


def _about_chip(board: Board, image: Image) -> dict[str, Any]:
    if not isinstance(board, Avr):
        return {"chip": "rp2040"}
    rows = [line.split() for line in call(["avr-nm", image.elf]).splitlines()]
    symbols = {row[2].partition(".")[0]: int(row[0], 16) for row in rows if len(row) == 3}
    addresses = {"tick_address": symbols["run_tick"], "heap_address": symbols["_end"] - _AVR_RAM_OFFSET}
    return {"chip": board.chip, **addresses}


@dataclass(frozen=True)
class Slice:
    """What a chip did. `duties` are the shares of the time for which in1, in2 and PWM were high.

    `enable_level` is None while that pin floats. `busy_us` is the time in the tick and in interrupts.
    """

    steps: int
    duties: list[float]
    enable_level: bool | None
    servo_us: float
    serial: str
    by_watchdog: bool
    busy_us: float
    free_ram: int | None


class Chip:
    def __init__(self, board: Board, wiring: Wiring, rig: Rig) -> None:
        image = emulated_image(board)
        setup = {
            **_about_chip(board, image),
            "library": str(_library(board)),
            "image": str(image.binary),
            "pins": wiring.pins,
            "multiplexer": wiring.multiplexer,
            "channels": [wiring.pole_channel, wiring.base_channel],
            "index_count": rig.pole_encoder.zero_count,
            "counts_per_rev": rig.pole_encoder.counts_per_rev,
        }
        command = ["node", str(firmware_folder() / "emulators/main.mjs")]
        pipe = subprocess.PIPE
        # It ends when its input does, so it needs no signal of the terminal's.
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, start_new_session=True)
        self._send(setup)

    def _send(self, message: dict[str, Any]) -> None:
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.write(json.dumps(message) + "\n")
            self._process.stdin.flush()

    def run(self, request: dict[str, Any]) -> Slice:
        assert self._process.stdout
        self._send(request)
        if not (line := self._process.stdout.readline()):
            raise RunError("The emulator has ended. Its message is above; it needs Node.js 16 or later.")
        return Slice(**json.loads(line))

    def close(self) -> None:
        self._process.kill()
        with contextlib.suppress(BrokenPipeError), self._process:
            pass
