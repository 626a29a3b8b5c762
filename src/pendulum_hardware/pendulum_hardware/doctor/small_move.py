"""A move that is harmless whichever way the wires are, and what the encoders make of it."""

import math
from dataclasses import dataclass

from pendulum_common import wire
from pendulum_common.wire import EncoderState, signed32
from pendulum_description.rig import Rig
from pendulum_hardware.doctor.findings import CheckError
from pendulum_hardware.doctor.link_checks import WIRING_FAULTS, check_alone
from pendulum_hardware.doctor.probe import Probe
from pendulum_hardware.doctor.pushes import growing_shares, push

_POLE_SWING = math.radians(8)
# With a reversed wire, steps and encoder part at twice the speed. A hop must not look like a stall even then.
_SHARE_OF_STALL = 0.35
_SETTLE_S = 0.1
_MOST_HOPS = 20
SCALE_ADVICE = "Check the driver's microstep pins against stepper.steps_per_rev"


@dataclass(frozen=True)
class SmallMove:
    """`hops` times `inputs`, with the driver off between. `distance` is the base's, in all.

    During a hop's first `push_ticks`, the hanging pole's angle changes with the sign of the input.
    """

    inputs: list[float]
    push_ticks: int
    hops: int = 1
    distance: float = 0.0


@dataclass(frozen=True)
class Response:
    """`sign` is the input's, and the rest is in raw counts."""

    sign: int
    pole_counts: int
    base_counts: int


def _lean_pole(rig: Rig) -> SmallMove:
    """Raises the voltage gently, so that the pole leans one way without swinging back."""
    actuator = rig.actuator()
    volts = actuator.dead_zone + rig.pole_equation().gravity * math.sin(_POLE_SWING) / actuator.torque_gain
    ticks = round(math.tau / rig.natural_frequency * rig.rate_hz)
    ramp = [min(volts, actuator.max_effort) * (tick + 1) / ticks for tick in range(ticks)]
    return SmallMove([*ramp, *[ramp[-1]] * ticks, *reversed(ramp)], 2 * ticks)


def _small_distance(rig: Rig) -> float:
    return min(_POLE_SWING / rig.pole_equation().coupling, rig.actuator().travel / 8)


def hop_inputs(rig: Rig, distance: float) -> tuple[list[float], int]:
    """For a stepper: equal times of speeding up and slowing down, then a rest. Also the ticks of the move."""
    actuator = rig.actuator()
    half_s = max(
        0.6 / rig.natural_frequency,
        math.sqrt(2 * distance / actuator.max_effort),
        2 * distance / actuator.max_speed,
    )
    half = math.ceil(half_s * rig.rate_hz)
    effort = distance / (half * rig.period) ** 2
    inputs, velocity = [], 0.0
    for acceleration in [effort] * half + [-effort] * half:
        inputs.append(actuator.input_for(acceleration, velocity))
        velocity += acceleration * rig.period
    return [*inputs, *[0.0] * math.ceil(_SETTLE_S * rig.rate_hz)], 2 * half


def _shift_base(rig: Rig) -> SmallMove:
    """Each hop takes less than a quarter of the pole's swing."""
    distance = _small_distance(rig)
    hop = min(distance, _SHARE_OF_STALL * rig.stall_distance or math.inf)
    hops = min(math.ceil(distance / hop), _MOST_HOPS)
    hop = min(hop, distance / hops)
    return SmallMove(*hop_inputs(rig, hop), hops, hop * hops)


def small_move(rig: Rig) -> SmallMove:
    if rig.actuator().pushes:
        return SmallMove([], 0, distance=_small_distance(rig))
    return _shift_base(rig) if rig.step_size else _lean_pole(rig)


def raise_fault(state: EncoderState) -> None:
    if state.fault == wire.FAULT_STALL:
        raise CheckError(f"The base went much further than its steps. {SCALE_ADVICE}, and keep hands off.")
    if state.fault:
        cause = wire.FAULT_WORDS.get(state.fault, f"the rig reports fault {state.fault}")
        raise CheckError(WIRING_FAULTS.get(state.fault, f"The move was cut short: {cause}. Start again."))


def _push_until_moved(probe: Probe, rig: Rig, sign: int, distance: float) -> Response:
    """A reversed wire may latch its fault on the way, which only confirms what the counts show."""
    base_counts = pole_counts = 0
    for share in growing_shares():
        probe.enable()
        done, last = push(probe, rig, sign * share * rig.actuator().max_effort, distance), probe.state
        probe.release()
        if last.fault != wire.FAULT_REVERSED:
            raise_fault(last)
        base_counts, pole_counts = base_counts + done.base_counts, done.pole_counts
        if abs(base_counts * rig.base_per_count) > 0.7 * distance:
            break
    return Response(sign, pole_counts, base_counts)


def perform(probe: Probe, rig: Rig, move: SmallMove) -> Response:
    check_alone(probe)
    # Toward what the firmware takes for the centre: with a wrong zero, it may refuse to go the other way.
    sign = -1 if probe.watch(1)[-1].base_count * rig.base_per_count > 0 else 1
    if rig.actuator().pushes:
        return _push_until_moved(probe, rig, sign, move.distance)
    pole_counts = base_counts = 0
    for hop in range(move.hops):
        probe.enable()
        states = probe.play([sign * value for value in move.inputs])
        last = probe.state
        probe.release()
        raise_fault(last)
        # A stepper snaps to its nearest step when it is powered, so the measuring starts after that.
        first = [state for played, state in states if played <= 0][-1]
        base_counts += signed32(last.base_count - first.base_count)
        if hop == 0:
            pushed = [state for played, state in states if 0 < played <= move.push_ticks]
            pole_counts = max((signed32(s.pole_count - first.pole_count) for s in pushed), key=abs, default=0)
    return Response(sign, pole_counts, base_counts)
