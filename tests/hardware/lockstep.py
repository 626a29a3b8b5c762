"""An emulated board, the bridge's session and the controller, joined with no port and no clock."""

import contextlib

import pytest

from pendulum_common import wire
from pendulum_control.controller import Controller
from pendulum_hardware.boards.catalogue import board_named
from pendulum_hardware.emulation.board import EmulatedBoard
from pendulum_hardware.images.tools import MissingToolError
from pendulum_hardware.link.session import Session
from pendulum_sim.simulation_schema import simulation_schema


def emulated_board(name, rig, settings=None):
    try:
        return EmulatedBoard(board_named(name), rig, simulation_schema(rig).resolve(settings or {}))
    except MissingToolError as error:
        pytest.skip(str(error))


class Lockstep:
    """`answer` turns each state into a plan, or into None. By default it is the controller."""

    def __init__(self, board, rig):
        self.board, self.bench, self.rig = board, board.bench, rig
        self.controller = Controller(rig, {"start_enabled": False})
        self.answer = self.controller.loop.step
        self.unsent = bytearray()
        self.session = Session(rig, self.unsent.extend)
        self.is_cut = False
        self.farthest = 0.0

    @property
    def state(self):
        return self.session.state

    def run(self, seconds, until=lambda: False):
        end = self.board.time_s + seconds
        while self.board.time_s < end and not until():
            said = self.board.exchange(b"" if self.is_cut else bytes(self.unsent))
            self.unsent.clear()
            self.farthest = max(self.farthest, abs(self.bench.base_position))
            for state in self.session.receive(said):
                if (plan := self.answer(state)) is not None:
                    self.session.send_plan(plan)
        return until()

    def start(self):
        assert self.run(4, lambda: self.controller.loop.steps > 2), self.session.refusal
        self.controller.loop.enable()
        assert self.run(1, lambda: self.state.flags & wire.FLAG_PLAYING)


@contextlib.contextmanager
def lockstep(name, rig, settings=None):
    with contextlib.closing(emulated_board(name, rig, settings)) as board:
        yield Lockstep(board, rig)
