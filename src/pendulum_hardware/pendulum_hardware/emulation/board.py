"""An emulated chip joined to its bench. Bytes go in, and bytes come out."""

import math

from pendulum_common.parameters import Values
from pendulum_description.rig import Rig
from pendulum_hardware.boards.avr import Avr
from pendulum_hardware.boards.board import Board
from pendulum_hardware.boards.fitness import check_fit
from pendulum_hardware.emulation.bench import Bench
from pendulum_hardware.emulation.chip import Chip, Slice

_LONGEST_SLICE_S = 1e-3


class EmulatedBoard:
    """`busy_s` is the time so far in the tick and in interrupts, and `free_ram` the least on an AVR."""

    def __init__(self, board: Board, rig: Rig, values: Values) -> None:
        self.restarts_on_opening = isinstance(board, Avr)
        self.slices = max(2, math.ceil(rig.period / _LONGEST_SLICE_S - 1e-6))
        self.slice_s = rig.period / self.slices
        self.bench = Bench(rig, values, self.slices)
        self.time_s = self.busy_s = 0.0
        self.free_ram: int | None = None
        self.watchdog_resets = 0
        self.driver_on = self._restart = False
        self._wiring = check_fit(rig, board)
        self._chip = Chip(board, self._wiring, rig)

    def restart(self) -> None:
        self._restart = True

    def _is_enabled(self, done: Slice) -> bool:
        """A resistor holds a floating enable pin off."""
        wiring = self._wiring
        if "stepper_enable" in wiring.pins:
            return done.enable_level is wiring.stepper_enable_high
        return "bridge_enable" not in wiring.pins or done.enable_level is (not wiring.bridge_enable_low)

    def _duty(self, done: Slice) -> float:
        in1, in2, pwm = done.duties
        if "bridge_pwm" not in self._wiring.pins:
            return in1 - in2
        return pwm * (in1 - (in2 if "bridge_in2" in self._wiring.pins else 1 - in1))

    def exchange(self, data: bytes) -> bytes:
        """One slice of time, at whose start the board is sent `data`."""
        bench = self.bench
        done = self._chip.run(
            {
                "us": 1e6 * self.slice_s,
                "counts": bench.counts(),
                "switch_level": bench.presses_switch != self._wiring.switches_normally_open,
                "unplugged": bench.unplugged,
                "restart": self._restart,
                "serial": data.hex(),
            }
        )
        self._restart, self.driver_on = False, self._is_enabled(done)
        bench.advance(done.steps, self._duty(done), self.driver_on, done.servo_us)
        self.time_s += self.slice_s
        self.busy_s += 1e-6 * done.busy_us
        self.free_ram = done.free_ram
        self.watchdog_resets += done.by_watchdog
        return bytes.fromhex(done.serial)

    def close(self) -> None:
        self._chip.close()
