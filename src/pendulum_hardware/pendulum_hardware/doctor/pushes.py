"""Short pushes on a base that a motor drives. They need no model of the motor, so they start very weak."""

from collections.abc import Iterator
from dataclasses import dataclass

from pendulum_common.wire import EncoderState, signed32
from pendulum_description.rig import Rig
from pendulum_hardware.doctor.probe import LEAD_TICKS, Probe

_WEAKEST = 0.01
_GROWTH = 1.5
_PUSH_PHASE = 0.6  # radians of the pole's swing
_STOPPED_TICKS = 3


@dataclass(frozen=True)
class Push:
    """In raw counts. `pole_counts` is what the push added to the swing that the pole had already."""

    base_counts: int
    pole_counts: int


def growing_shares() -> Iterator[float]:
    """Of the greatest input."""
    share = _WEAKEST
    while share < 1:
        yield share
        share *= _GROWTH
    yield 1.0


def _counts_since(state: EncoderState, earlier: EncoderState) -> int:
    return signed32(state.base_count - earlier.base_count)


def push(probe: Probe, rig: Rig, applied: float, farthest: float) -> Push:
    """Pushes for a moment or for half of `farthest`, then pushes back until the base stops. Enable first."""
    ticks = max(4, round(_PUSH_PHASE / rig.natural_frequency * rig.rate_hz))
    most_counts = farthest / 2 / abs(rig.base_per_count or 1.0)

    def play(value: float, while_moving: int = 0, start: EncoderState | None = None) -> EncoderState:
        states = [probe.state]
        while signed32(probe.state.tick - states[0].tick) < ticks and not probe.state.fault:
            probe.drive([value] * LEAD_TICKS)
            states.append(probe.state)
            if start and all(abs(_counts_since(state, start)) > most_counts for state in states[-3:]):
                break
            earlier = states[-1 - _STOPPED_TICKS :][0]
            if (
                while_moving
                and len(states) > _STOPPED_TICKS
                and while_moving * _counts_since(states[-1], earlier) <= 0
            ):
                break
        return probe.state

    before, start = probe.state, play(0.0)
    pushed = play(applied, start=start)
    if moved := _counts_since(pushed, start):
        play(-applied, while_moving=moved)
    swing = signed32(start.pole_count - before.pole_count) * signed32(pushed.tick - start.tick) / ticks
    return Push(
        _counts_since(play(0.0), start), round(signed32(pushed.pole_count - start.pole_count) - swing)
    )
