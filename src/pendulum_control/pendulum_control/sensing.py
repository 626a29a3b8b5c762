# kernel: compiled with mypyc
"""From the rig's counts to the estimate: decode, refuse what is wild, correct the sensor, and estimate."""

from typing import Any, Final

from pendulum_common.wire import EncoderState
from pendulum_control.estimators.estimator import Estimator
from pendulum_control.estimators.magnet import Magnet
from pendulum_control.memory import BALANCE, SWING_UP
from pendulum_control.watching.gate import Gate
from pendulum_description.decoder import Decoder

_WILD: Final = "the {}'s sensor keeps giving wild readings: check its wires, its magnet and its supply"


class Sensing:
    """For each state: `predict` once for every tick that passed, then `correct`."""

    def __init__(
        self, decoder: Decoder, estimator: Estimator, pole_gate: Gate, base_gate: Gate, magnet: Magnet
    ) -> None:
        self.decoder = decoder
        self.estimator = estimator
        self.pole_gate = pole_gate
        self.base_gate = base_gate
        self.magnet = magnet
        self.rejects_wild = False
        self.follows_jolts = False
        self.reads_base = True  # or else only counts its steps
        self.learns_magnet = False
        self.index_pulses = 0
        self.earlier_velocity = 0.0  # at the pole's last admitted reading

    def meet(self, state: EncoderState) -> float:
        """For a rig's first state. Returns the pole's angle."""
        self.decoder.count = state.pole_count
        self.estimator.offset, self.estimator.load = 0.0, 0.0
        self.magnet.zero = 0.0
        return self.magnet.corrected(self.decoder.pole_angle(state))

    def reset(self, state: EncoderState) -> None:
        position, reading = self.decoder.base_position(state), self.decoder.pole_angle(state)
        self.estimator.reset(position, self.magnet.corrected(reading), state.drive_velocity)
        self.pole_gate.reset(reading, 0.0)
        self.base_gate.reset(position, state.drive_velocity)
        self.magnet.rest()

    def predict(self, applied: float, balancing: bool) -> None:
        estimator = self.estimator
        velocity, rate = estimator.velocity, estimator.rate
        estimator.predict(applied, balancing)
        self.pole_gate.advance(estimator.rate - rate)
        self.base_gate.advance(estimator.velocity - velocity)

    def correct(self, state: EncoderState, ticks: int, phase: int) -> None:
        estimator, pole_gate, base_gate = self.estimator, self.pole_gate, self.base_gate
        count = self.decoder.count
        position, reading = self.decoder.base_position(state), self.decoder.pole_angle(state)
        base_ticks = pole_ticks = ticks
        if self.rejects_wild:
            # An index pulse may rightly move the reading by all the counts that were lost.
            driving = phase in (BALANCE, SWING_UP)
            base_ticks = base_gate.admit(position, driving)
            pole_ticks = pole_gate.admit(reading, driving and state.index_pulses == self.index_pulses)
            if pole_ticks > 0:
                self.index_pulses = state.index_pulses
            else:
                self.decoder.count = count
            if self.follows_jolts and self.reads_base and phase == BALANCE:
                estimator.base.note_jolt(base_gate.error, pole_gate.error)
        else:
            pole_gate.reset(reading, estimator.rate)
            base_gate.reset(position, estimator.velocity)
        if base_ticks == 0:
            position, base_ticks = estimator.position, 1
        estimator.correct_base(position, state.drive_velocity, state.flags, base_ticks)
        if pole_ticks > 0:
            self._correct_pole(reading + estimator.tilt, pole_ticks, phase)

    def _correct_pole(self, reading: float, ticks: int, phase: int) -> None:
        estimator, magnet = self.estimator, self.magnet
        if self.learns_magnet and phase == SWING_UP:
            before, change = magnet.error(estimator.angle), estimator.velocity - self.earlier_velocity
            magnet.learn(reading - estimator.offset, estimator.velocity, change, ticks)
            estimator.turn(before - magnet.error(estimator.angle))
        else:
            magnet.rest()
        self.earlier_velocity = estimator.velocity
        estimator.correct_pole(magnet.corrected(reading), ticks)

    def failure(self) -> str:
        """Once one of the gates has failed."""
        return _WILD.format("pole" if self.pole_gate.has_failed() else "base")

    def is_troubled(self) -> bool:
        return self.pole_gate.is_troubled() or self.base_gate.is_troubled()

    def rejected(self) -> dict[str, int]:
        """Readings that were refused so far, for diagnostics and summaries."""
        return {
            "rejected_pole_readings": self.pole_gate.rejected,
            "rejected_base_readings": self.base_gate.rejected,
        }

    def forgive(self) -> None:
        self.pole_gate.strain = self.base_gate.strain = 0.0

    def _parts(self) -> dict[str, Any]:
        gates = {"pole_gate": self.pole_gate, "base_gate": self.base_gate}
        return {**gates, "magnet": self.magnet, "base": self.estimator.base}

    def snapshot(self) -> dict[str, Any]:
        parts = {name: part.snapshot() for name, part in self._parts().items()}
        return {**parts, "index_pulses": self.index_pulses, "earlier_velocity": self.earlier_velocity}

    def restore(self, snapshot: dict[str, Any]) -> None:
        for name, part in self._parts().items():
            part.restore(snapshot[name])
        self.index_pulses, self.earlier_velocity = snapshot["index_pulses"], snapshot["earlier_velocity"]
