"""The emulator's parameters: the simulation's, and a few more."""

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter, Schema, Values
from pendulum_description.rig import Rig
from pendulum_hardware.boards.catalogue import BOARDS
from pendulum_sim.simulation_schema import simulation_schema
from pendulum_sim.taps import tapper_schema


def emulator_schema(rig: Rig) -> Schema:
    return Schema(
        [
            *simulation_schema(rig).values(),
            tapper_schema(rig)["tap.schedule"],
            Parameter("board", "mega", "The board to emulate.", choices=tuple(BOARDS), read_only=True),
            Parameter("port", "", "A new path, at which its serial port appears.", read_only=True),
            Parameter("enable", True, "Call `enable` once the pole is at its start.", read_only=True),
        ]
    )


def check_emulable(given: Values) -> None:
    for name, value in given.items():
        if value and name.startswith(("link.", "publish_clock")):
            raise InputError(
                f"{name} is not for an emulated board, whose link is its serial port. Leave it out."
            )
