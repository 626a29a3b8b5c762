"""`pendulum firmware`: a board's image, or a rig's constants as the micro-ROS firmware's C header."""

import argparse

from pendulum_common.errors import InputError
from pendulum_common.files import open_new
from pendulum_common.output.outcome import Outcome
from pendulum_description.rig import DEFAULT_RIG, Rig, load_rig
from pendulum_hardware.boards.catalogue import BOARDS, board_named
from pendulum_hardware.doctor.user import Terminal
from pendulum_hardware.firmware_header import header_text
from pendulum_hardware.firmware_limits import min_baud
from pendulum_hardware.images.delivery import deliver
from pendulum_lab.flags import warned_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--board", metavar="|".join(BOARDS), help="build this board's image, for any rig")
    parser.add_argument("--flash", metavar="DEVICE", help="flash it to this port, or auto for the only board")
    parser.add_argument("--output", metavar="FILE", help="write it to this new .hex or .uf2 file")
    parser.add_argument(
        "--rig",
        metavar="NAME|FILE",
        help="with --board, check that the board can drive this rig, and list its pins; "
        "without, print the rig's header for micro-ROS",
    )
    parser.add_argument(
        "--header", metavar="FILE", help="write the header to this new file, instead of printing it"
    )


def _header(rig: Rig, path: str | None) -> Outcome:
    text = header_text(rig)
    data = {
        "rig_id": rig.rig_id,
        "min_baud": min_baud(rig),
        "constants": rig.firmware_constants(),
        "header": path,
    }
    if path is None:
        return Outcome(data, text.rstrip())
    with open_new(path) as file:
        file.write(text)
    return Outcome(
        data, f"Wrote {path}: rig_id {rig.rig_id:08x}. A UART needs at least {min_baud(rig)} baud."
    )


def run(arguments: argparse.Namespace) -> Outcome:
    wants_image = arguments.flash is not None or arguments.output is not None
    rig = None if arguments.rig is None else warned_rig(arguments.rig)
    if arguments.board is None:
        if wants_image:
            raise InputError(f"Say which board with --board: {', '.join(BOARDS)}.")
        return _header(rig or load_rig(DEFAULT_RIG), arguments.header)
    board = board_named(arguments.board)
    if arguments.header is not None:
        raise InputError("--header is for micro-ROS. The image of --board needs none, so leave one out.")
    if not wants_image and rig is None:
        raise InputError(
            "Add --flash DEVICE or --output FILE, or --rig FILE to check a rig against the board."
        )
    return deliver(board, rig, arguments.output, arguments.flash, Terminal().tell)
