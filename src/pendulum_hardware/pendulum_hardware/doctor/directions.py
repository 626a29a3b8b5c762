"""Which way the motor and the encoders go. Facing the pole, positive is to the right, or clockwise."""

import math

from pendulum_description.rig import Rig
from pendulum_hardware.doctor.encoder_checks import wait_for_rest
from pendulum_hardware.doctor.findings import CheckError, Finding, setting
from pendulum_hardware.doctor.probe import Probe
from pendulum_hardware.doctor.small_move import SCALE_ADVICE, Response, SmallMove, perform, small_move
from pendulum_hardware.doctor.user import User

_CLEAR_COUNTS = 6
_SCALE_TOLERANCE = 0.25
_NO_MOTION = "The motor did not move. Check its supply, its wires, and the driver's enable pin."


def _sign(value: float) -> int:
    return 1 if value > 0 else -1


def _length(rig: Rig, distance: float) -> str:
    return f"{math.degrees(distance):.0f}°" if rig.base_unit == "rad" else f"{1000 * distance:.0f} mm"


def _watch_move(probe: Probe, rig: Rig, user: User, move: SmallMove) -> tuple[Response, int] | None:
    """The response, and the sign of what the user saw. None if they decline."""
    if rig.base:
        what, subject, positive = (
            f"move the base by {'' if rig.stepper else 'about '}{_length(rig, move.distance)}",
            "the pole's hinge",
            "right",
        )
    else:
        what, subject, positive = "lean the pole a little", "the pole's tip", "left"
    question = f"The motor will now {what}. Take your hands off the rig, and watch {subject}."
    while user.choose(question, ("move", "skip")) == "move":
        wait_for_rest(probe, rig, user)
        response = perform(probe, rig, move)
        seen = user.choose(f"Which way did {subject} go?", ("left", "right", "nowhere", "again"))
        if seen == "nowhere":
            raise CheckError(_NO_MOTION)
        if seen != "again":
            return response, 1 if seen == positive else -1
    return None


def _check_encoder_scale(rig: Rig, user: User, response: Response) -> Finding:
    """The limits of the travel rest on it, and a motor has no steps to compare it with."""
    check, seen = "base scale", _length(rig, abs(response.base_counts * rig.base_per_count))
    if user.choose(f"Was that about {seen}, and not half or twice that?", ("yes", "no")) == "no":
        fix = "Check base_encoder.counts_per_rev, on_motor and travel_per_rev, and the gears"
        return Finding(check, "failed", f"The base did not go the {seen} that its encoder counted. {fix}.")
    return Finding(check, "ok", f"You saw the base go about {seen}, as its encoder counted.")


def _check_base(rig: Rig, user: User, move: SmallMove, response: Response, seen: int) -> list[Finding]:
    check, sent = "step size", _length(rig, move.distance)
    if not rig.base:
        return []
    if rig.base_sensor is None:
        if user.choose(f"Was that about {sent}, and not half or twice that?", ("yes", "no")) == "no":
            return [Finding(check, "failed", f"The base did not go {sent}. {SCALE_ADVICE}.")]
        return [Finding(check, "ok", f"You saw the base go about {sent}.")]
    ratio = abs(response.base_counts * rig.base_per_count) / move.distance
    if abs(response.base_counts) < 2:
        raise CheckError(
            "The base moved, but its encoder counted nothing. Check its wires, and that it is fixed."
        )
    found = _sign(response.base_counts) * seen
    direction = setting("base direction", "base_encoder.direction", rig.base_sensor.direction, found)
    if not rig.stepper:
        return [direction, _check_encoder_scale(rig, user, response)]
    detail = f"The base's encoder saw {ratio:.0%} of the {sent} that was sent."
    if abs(ratio - 1) > _SCALE_TOLERANCE:
        return [
            direction,
            Finding(check, "failed", f"{detail} {SCALE_ADVICE}, and base_encoder.counts_per_rev."),
        ]
    return [direction, Finding(check, "ok", detail)]


def _check_pole(rig: Rig, by_move: int, by_hand: int) -> Finding:
    """Each is 0 where it shows nothing."""
    check = "pole direction"
    if by_move * by_hand < 0:
        raise CheckError(
            "Your turn and the motor's move disagree on the pole's direction, so one answer was mirrored. "
            "Start again, facing the pole with the rest of the rig behind it."
        )
    if by_move == by_hand == 0:
        fix = "Start again and turn the pole by hand. If it did swing, check its encoder."
        return Finding(check, "failed", f"The move stirred the pole's encoder too little to tell. {fix}")
    return setting(check, "pole_encoder.direction", rig.pole_encoder.direction, by_move or by_hand)


def check_directions(probe: Probe, rig: Rig, user: User, pole_by_hand: int) -> list[Finding]:
    move = small_move(rig)
    watched = _watch_move(probe, rig, user, move)
    if watched is None:
        detail = (
            "The move was skipped. Do not enable the controller: a reversed wire makes the motor run away."
        )
        return [Finding("motor direction", "failed", detail)]
    response, seen = watched
    key = f"{rig.drive.key}.direction"
    by_move = _sign(response.pole_counts) * seen if abs(response.pole_counts) >= _CLEAR_COUNTS else 0
    return [
        setting("motor direction", key, rig.motor_direction, rig.motor_direction * response.sign * seen),
        *_check_base(rig, user, move, response, seen),
        _check_pole(rig, by_move, pole_by_hand),
    ]
