"""The boards by name."""

from pendulum_common.errors import InputError, suggest
from pendulum_hardware.boards.avr import MEGA, NANO, UNO
from pendulum_hardware.boards.board import Board
from pendulum_hardware.boards.pico import PICO

BOARDS: dict[str, Board] = {board.name: board for board in (MEGA, UNO, NANO, PICO)}


def board_named(name: str) -> Board:
    if name.lower() not in BOARDS:
        raise InputError(f"There is no board '{name:.60}'. {suggest(name, BOARDS)}")
    return BOARDS[name.lower()]


def board_with_code(code: int) -> Board | None:
    return next((board for board in BOARDS.values() if board.code == code), None)
