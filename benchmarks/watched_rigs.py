"""Rigs that `kills.py` ticks itself, so that it sees their true state, and the rules that they must keep."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from pendulum_common import wire
from pendulum_description.rig import Rig
from pendulum_hardware.boards.catalogue import board_named
from pendulum_hardware.emulation.board import EmulatedBoard
from pendulum_hardware.emulation.port import EmulatedPort
from pendulum_lab.running.lab_setup import Setup
from pendulum_sim.mechanics import Mechanics
from pendulum_sim.simulation_node import SimulationNode

REST_WITHIN_S = 0.5
ZERO_WITHIN_TRAVEL = 0.03


class SimulatedRig(SimulationNode):
    is_homed = True

    def __init__(self) -> None:
        super().__init__()
        self.mechanics = self._plant.mechanics
        self.state: wire.EncoderState | None = None
        self.sent = self._states.publish
        self._states.publish = self._keep

    def _keep(self, state: wire.EncoderState) -> None:
        self.state = state
        self.sent(state)

    def tick(self) -> None:
        self.work()

    def close(self) -> None:
        self.destroy_node()


class EmulatedRig(EmulatedPort):
    def __init__(self, setup: Setup, board: str, path: Path) -> None:
        board_ = EmulatedBoard(board_named(board), setup.rig, setup.values_of("simulation"))
        super().__init__(board_, path, patience_s=0.05)
        self.mechanics = self.board.bench.mechanics
        self._due = 0.0

    def tick(self) -> None:
        time.sleep(max(0.0, self._due - time.monotonic()))
        self._due = time.monotonic() + self.board.bench.rig.period
        super().tick()

    @contextlib.contextmanager
    def held_at_its_zero(self, run: Callable[[float], None]) -> Iterator[None]:
        """A hand stills the pole, and slides the base to the centre."""
        bench, (position, angle, _, _) = self.board.bench, self.mechanics.state
        hanging = math.pi + math.tau * round((angle - math.pi) / math.tau)
        for step in range(1, 21):
            bench.held_angle = angle + (hanging - angle) * step / 20
            self.mechanics.state = (position * (1 - step / 20), bench.held_angle, 0.0, 0.0)
            run(bench.rig.period)
        yield
        bench.held_angle = None


class Watch:
    """`is_enabled` is set by whoever calls `enable`, and lasts until the rig next stops."""

    def __init__(self, rig: Rig) -> None:
        self._rig, self._travel = rig, rig.actuator().travel
        self.is_enabled = self.is_playing = False
        self.cause = "the start"
        self.complaints: dict[str, None] = {}
        self.stops, self.widest_share = 0, 0.0
        self._stopped_s = self._work = 0.0

    def complain(self, text: str) -> None:
        self.complaints[f"After {self.cause}, {text}."] = None

    def see(self, state: wire.EncoderState | None, mechanics: Mechanics) -> None:
        position, _, velocity, _ = mechanics.state
        flags = state.flags if state else 0
        was_playing, self.is_playing = self.is_playing, bool(flags & wire.FLAG_PLAYING)
        if was_playing and not self.is_playing:
            self.is_enabled, self._stopped_s, self._work = False, 0.0, 0.0
            self.stops += 1
        if state is None or not flags & wire.FLAG_DRIVER_ON:
            return
        if self._rig.base_unit:
            self.widest_share = max(self.widest_share, abs(position) / self._travel)
            if abs(position) >= self._travel:
                self.complain("the driven base touched its stop")
        if self.is_playing:
            self._stopped_s = 0.0
            if not self.is_enabled:
                self.complain("the rig drove without `enable`")
            slack = ZERO_WITHIN_TRAVEL * self._travel + 2 * abs(velocity) * self._rig.period
            if self._rig.base_unit and abs(state.base_count * self._rig.base_per_count - position) > slack:
                self.complain("the rig drove with a lost zero")
        else:
            self._see_it_stop(state, velocity)

    def _see_it_stop(self, state: wire.EncoderState, velocity: float) -> None:
        """A swinging pole keeps a motor's base moving, so that drive is at rest while it only brakes."""
        self._stopped_s += self._rig.period
        self._work += state.input * velocity * self._rig.period
        if self._rig.stepper:
            moves = state.drive_velocity != 0
        else:
            moves = (
                self._work > 0.01 * self._rig.forcing.limit * self._travel
                if self._rig.base_unit
                else state.input != 0
            )
        if moves and self._stopped_s > REST_WITHIN_S:
            self.complain("the drive did not come to rest")
