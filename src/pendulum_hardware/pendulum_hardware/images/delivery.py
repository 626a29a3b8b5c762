"""What `pendulum firmware --board` does: check the rig, build the image, and save or flash it."""

from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.files import check_new, open_new
from pendulum_common.output.outcome import Outcome
from pendulum_description.rig import Rig
from pendulum_hardware.boards.board import Board
from pendulum_hardware.boards.fitness import check_fit
from pendulum_hardware.images.build import build_image, toolchain_of
from pendulum_hardware.images.toolchain import Tell


def _check_output(board: Board, output: str) -> None:
    suffix = toolchain_of(board).suffix
    if Path(output).suffix.lower() != suffix:
        raise InputError(f"The {board.title} takes a {suffix} file. End the name of --output with {suffix}.")
    check_new(output)


def deliver(board: Board, rig: Rig | None, output: str | None, device: str | None, tell: Tell) -> Outcome:
    """Each of `rig`, `output` and `device` is optional. All is checked before anything is written."""
    data: dict[str, Any] = {
        "board": board.name,
        "output": output,
        "flashed": None,
        "bytes": None,
        "pins": None,
    }
    lines = []
    if rig is not None:
        data["pins"] = {signal: board.pin_names[pin] for signal, pin in check_fit(rig, board).pins.items()}
        lines.append(f"The {board.title} can drive {rig.origin}, on these pins:")
        lines += [f"  {signal:<18} {pin}" for signal, pin in data["pins"].items()]
    if output is None and device is None:
        return Outcome(data, "\n".join(lines))
    if output is not None:
        _check_output(board, output)
    toolchain = toolchain_of(board)
    target = None if device is None else toolchain.target(device)
    image = build_image(board, tell=tell)
    data["bytes"] = image.binary.stat().st_size
    if output is not None:
        with open_new(output, "xb") as file:
            file.write(image.file.read_bytes())
        lines.append(f"Wrote {output}, which serves every rig on the {board.title}.")
    if target is not None:
        tell(f"Flashing the {board.title}. Keep the motor's supply off meanwhile.")
        toolchain.flash(image, target, tell)
        data["flashed"] = target
        port = target if Path(target).is_char_device() else "auto"
        lines.append(f"Flashed. Next: pendulum doctor --device {port} --rig {rig.origin if rig else 'FILE'}")
    return Outcome(data, "\n".join(lines))
