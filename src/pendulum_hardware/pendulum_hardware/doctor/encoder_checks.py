"""The encoders' zeros, counts per turn and index, found by hand with the motor off."""

import math
import statistics
from dataclasses import dataclass

from pendulum_common.wire import EncoderState, signed32
from pendulum_description.rig import Rig
from pendulum_hardware.doctor.findings import CheckError, Finding, setting
from pendulum_hardware.doctor.probe import Probe
from pendulum_hardware.doctor.user import User

# Quadrature gives four counts a line.
_USUAL_LINES = (100, 200, 250, 256, 300, 360, 400, 500, 512, 600, 720, 1000, 1024, 1200, 1250, 1800, 2000,
                2048, 2500, 3600, 4096, 5000, 8192, 10000)  # fmt: skip
# Of a turn. Friction lets a pole hang a little off the vertical.
_TURN_TOLERANCE = 0.01
_ONE_DEGREE = 1 / 360
_PATIENCE_SWINGS = 20


@dataclass(frozen=True)
class Rest:
    """Mean counts with the pole hanging still, and the last state of those."""

    pole_count: int
    base_count: int
    state: EncoderState


def _around(counts: int, per_turn: int) -> float:
    """From the nearest whole turn, in turns."""
    return abs((counts / per_turn + 0.5) % 1 - 0.5)


def _swing_ticks(rig: Rig) -> int:
    return round(math.tau / rig.natural_frequency * rig.rate_hz)


def wait_for_rest(probe: Probe, rig: Rig, user: User) -> Rest:
    """Averages over one period of the swing, so that what is left of it cancels."""
    allowed = max(3.0, rig.pole_encoder.counts_per_rev * _ONE_DEGREE)
    for swing in range(_PATIENCE_SWINGS):
        states = probe.watch(_swing_ticks(rig))
        pole = [state.pole_count for state in states]
        if max(pole) - min(pole) <= allowed:
            base = statistics.fmean(state.base_count for state in states)
            return Rest(round(statistics.fmean(pole)), round(base), states[-1])
        if swing == 0:
            user.tell("The pole is swinging. Steady it with a finger, then let go.")
    raise CheckError(
        "The pole's count never came to rest. If the pole did, check its encoder's wires and magnet."
    )


def take_zeros(probe: Probe, rig: Rig, user: User) -> Rest:
    """For when the user has centred the base, and let the pole hang."""
    rest = wait_for_rest(probe, rig, user)
    if not probe.line.is_bridged():
        return rest
    probe.take_pose_as_zero(_PATIENCE_SWINGS * _swing_ticks(rig))
    return wait_for_rest(probe, rig, user)


def check_pole_zero(rig: Rig, rest: Rest) -> Finding:
    encoder, check, key = rig.pole_encoder, "pole zero", "pole_encoder.zero_count"
    if encoder.sensor == "as5600":
        return setting(check, key, encoder.zero_count, rest.pole_count % encoder.counts_per_rev)
    # Any other count would be wrong after the next power-up.
    for zero in (encoder.zero_count, 0):
        if _around(rest.pole_count - zero, encoder.counts_per_rev) <= _ONE_DEGREE:
            return setting(check, key, encoder.zero_count, zero)
    return Finding(
        check,
        "failed",
        f"The hanging pole reads {rest.pole_count}, not 0. A quadrature encoder counts from where it was at "
        "power-up: restart the board with the pole hanging still.",
    )


def check_base_zero(rig: Rig, rest: Rest) -> list[Finding]:
    encoder, check = rig.base_sensor, "base zero"
    if encoder is None:
        return []
    if encoder.sensor == "as5600":
        # A new zero costs a flash, and nobody centres a base to within two degrees.
        centred = _around(rest.base_count, encoder.counts_per_rev) <= 2 * _ONE_DEGREE
        zero = (
            encoder.zero_count if centred else (encoder.zero_count + rest.base_count) % encoder.counts_per_rev
        )
        return [setting(check, "base_encoder.zero_count", encoder.zero_count, zero)]
    if abs(rest.base_count * rig.base_per_count) <= 0.02 * rig.actuator().travel:
        return [Finding(check, "ok", "The base reads 0 at its centre.")]
    fix = (
        "A quadrature encoder counts from where it was at power-up: restart the board with the base centred."
    )
    return [Finding(check, "failed", f"The centred base reads {rest.base_count}, not 0. {fix}")]


def _counts_per_turn(rig: Rig, counted: int) -> int | None:
    """The rig file's number if that fits, or else a usual one."""
    encoder = rig.pole_encoder
    usual = [4 * lines for lines in _USUAL_LINES] if encoder.sensor == "quadrature" else []
    candidates = [encoder.counts_per_rev, *sorted(usual, key=lambda counts: abs(counts - counted))]
    return next((counts for counts in candidates if abs(counted - counts) <= _TURN_TOLERANCE * counts), None)


def _check_index(before: Rest, after: Rest, per_turn: int) -> Finding:
    if after.state.index_pulses == before.state.index_pulses:
        return Finding(
            "index", "failed", "No index pulse came. Check its wire, or remove pole_encoder.index_pulse."
        )
    off = _around(signed32(after.state.index_count - after.pole_count), per_turn)
    if off <= _ONE_DEGREE:
        return Finding("index", "ok", "The index pulse comes at hanging.")
    detail = (
        f"The index pulse comes {360 * off:.0f}° from hanging and would shift the zero, so it is off. "
        "To use it, turn the encoder on its shaft."
    )
    return Finding("index", "changed", detail, {"pole_encoder.index_pulse": False})


def check_turn(probe: Probe, rig: Rig, user: User, before: Rest) -> tuple[list[Finding], int]:
    """Also gives the pole's direction as the turn shows it, or 0 if the user skips it."""
    check, in_file = "counts per turn", rig.pole_encoder.counts_per_rev
    question = "Turn the pole by hand, clockwise, once round and a little more. Then let it hang still."
    while user.choose(question, ("done", "skip")) == "done":
        after = wait_for_rest(probe, rig, user)
        turned = signed32(after.pole_count - before.pole_count)
        per_turn = _counts_per_turn(rig, abs(turned))
        doubt = f"That made {abs(turned)} counts, and the rig file says {in_file}."
        if per_turn == in_file or user.choose(f"{doubt} Was it exactly one turn?", ("yes", "no")) == "yes":
            if per_turn is None:
                raise CheckError(
                    f"{doubt} No usual encoder makes that. Check its wires and that it does not slip; "
                    "if the number is right, put it in pole_encoder.counts_per_rev."
                )
            findings = [setting(check, "pole_encoder.counts_per_rev", in_file, per_turn)]
            if rig.pole_encoder.index_pulse:
                findings.append(_check_index(before, after, per_turn))
            return findings, 1 if turned > 0 else -1
        before = after
    return [Finding(check, "skipped", f"The rig file's {in_file} is taken on trust.")], 0
