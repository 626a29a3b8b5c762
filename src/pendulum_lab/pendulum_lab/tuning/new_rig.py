"""A commented rig file from a few answers."""

import json
import math
from collections.abc import Callable, Mapping
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter, Values, only_when

_FURUTA, _CART, _MOVING = ("furuta",), ("cart",), ("furuta", "cart")
_SENSORS = ("quadrature", "as5600")

_DRIVE = Parameter("drive", "stepper", "What drives it", choices=("stepper", "motor", "ideal"))
_ARM = [
    Parameter("arm_length", 0.15, "The arm's length, from axis to hinge", 0.02, 1.5, unit="m"),
    Parameter("travel_deg", 120.0, "How far the arm may turn to each side", 20, 3600, unit="°"),
]
_RAIL = [
    Parameter("travel", 0.35, "From the rail's centre to either stop", 0.05, 5, unit="m"),
    Parameter("belt_per_rev", 0.04, "How far the cart goes in a turn of the pulley", 0.005, 0.7, unit="m"),
]
_BASE_COUNTS = Parameter("base_counts", 2400, "The base encoder's counts in a turn", 100, 1_000_000)
_POLE_COUNTS = Parameter("pole_counts", 2400, "Its counts in a turn, four for each line", 100, 1_000_000)

QUESTIONS = [
    Parameter("kind", "furuta", "What carries the pole", choices=("furuta", "cart", "dc_motor")),
    *only_when("kind", _MOVING, [_DRIVE]),
    Parameter("pole_length", 0.3, "The pole's length, from hinge to tip", 0.03, 3, unit="m"),
    Parameter("pole_mass", 0.04, "The pole's mass; a guess will do", 0.001, 10, unit="kg"),
    *only_when("kind", _FURUTA, _ARM),
    *only_when("kind", _CART, _RAIL),
    *only_when("drive", ("stepper",), [Parameter("steps_per_rev", 1600, "Microsteps in a turn", 48, 51200)]),
    *only_when("drive", ("motor",), [Parameter("supply", 12.0, "The motor's supply", 1, 60, unit="V")]),
    *only_when("drive", ("motor", "ideal"), only_when("kind", _MOVING, [_BASE_COUNTS])),
    Parameter("pole_sensor", "quadrature", "The pole's sensor", choices=_SENSORS),
    *only_when("pole_sensor", ("quadrature",), [_POLE_COUNTS]),
]


def flag_of(question: Parameter) -> str:
    return f"--{question.name.replace('_', '-')}"


def gather(given: Mapping[str, Any], ask: Callable[[Parameter], Any]) -> Values:
    """`ask` is called for each question that applies, and that is not among `given`."""
    answers: Values = {}
    for question in QUESTIONS:
        answers[question.name] = "motor" if question.name == "drive" else question.default
        if unused := question.why_unused(answers):
            if given.get(question.name) not in (None, answers[question.name]):
                raise InputError(f"{unused} Leave {flag_of(question)} out.")
        elif given.get(question.name) is None:
            answers[question.name] = ask(question)
        else:
            answers[question.name] = question.check(given[question.name])
    return answers


def _base(answers: Values) -> tuple[str, float, float]:
    """Its section, and a guess at the force on it and at its drive's speed (rad/s) that would be enough."""
    mass, is_stepped = answers["pole_mass"], answers["drive"] == "stepper"
    if answers["kind"] == "dc_motor":
        return "", 2 * mass * 9.81 * answers["pole_length"] / 2, 100.0
    if answers["kind"] == "cart":
        belt, own = answers["belt_per_rev"], max(0.3, 2 * mass)
        speed = min(1.0, 18_000 * belt / answers["steps_per_rev"])
        limits = f"  max_speed: {speed:.2g}  # guess\n  max_acceleration: 12  # guess\n"
        text = (
            f"cart:\n  mass: {own:g}  # guess\n  belt_per_rev: {belt:g}  # teeth × pitch\n"
            f"  travel: {answers['travel']:g}  # from the centre to either stop\n"
        )
        return text + limits * is_stepped, 20 * (own + mass), 1.5 * math.tau / belt
    length, own = answers["arm_length"], max(0.06, 1.5 * mass)
    per_metre = answers["steps_per_rev"] / math.tau / length
    limits = (
        f"  max_speed_steps_s: {min(2.5 * per_metre, 18_000):.0f}  # guess\n"
        f"  max_acceleration_steps_s2: {15 * per_metre:.0f}  # guess\n"
        "  holding_torque: 0.4  # guess: a NEMA 17\n"
        f"  no_load_speed_steps_s: {8 * per_metre:.0f}  # guess\n"
    )
    text = (
        f"arm:\n  length: {length:g}  # from the axis to the hinge\n  parts:\n"
        f"    - {{name: arm, mass: {own:g}, start: 0, end: {length:g}}}  # guess\n"
        f"  travel_deg: {answers['travel_deg']:g}  # to each side\n"
    )
    return text + limits * is_stepped, 30 * (own / 3 + mass) * length, 2.5 / length


def _drive(answers: Values, force: float, speed: float) -> str:
    direction = "  direction: 1  # doctor finds this\n"
    if answers["drive"] == "stepper":
        return (
            f"stepper:\n  steps_per_rev: {answers['steps_per_rev']}  # full steps × microsteps\n{direction}"
        )
    if answers["drive"] == "ideal":
        return (
            f"ideal_drive:\n  limit: {force:.2g}  # the greatest force (N) or torque (N·m): set "
            f"this\n{direction}"
        )
    volts = answers["supply"]
    torque = force * (answers["belt_per_rev"] / math.tau if answers["kind"] == "cart" else 1.0)
    return (
        f"motor:  # as seen from the output shaft, after any gears\n  max_voltage: {volts:g}\n"
        f"  resistance: {volts**2 / speed / torque:.3g}  # guess\n  torque_constant: "
        f"{volts / speed:.3g}  # guess\n"
        f"  back_emf_constant: {volts / speed:.3g}  # guess\n{direction}"
    )


def _encoder(key: str, sensor: str, counts: int) -> str:
    return (
        f"{key}:\n  sensor: {sensor}\n  counts_per_rev: {4096 if sensor == 'as5600' else counts}\n"
        "  direction: 1  # doctor finds this\n  zero_count: 0  # and this\n"
    )


def rig_text(name: str, answers: Values) -> str:
    base, force, speed = _base(answers)
    length = answers["pole_length"]
    sections = [
        (
            "# Written by `pendulum new`. Units are SI unless a key names another.\n"
            "# Next: `pendulum doctor` checks the wiring, and `pendulum calibrate` measures the pole "
            "and the motor.\n"
            f"format_version: 1\nname: {json.dumps(name, ensure_ascii=False)}\nkind: {answers['kind']}\n"
            "rate_hz: 200  # ticks of the control loop in a second\n"
        ),
        (
            f"pole:\n  length: {length:g}\n  parts:  # rods from start to end; equal ends make a point mass\n"
            f"    - {{name: rod, mass: {answers['pole_mass']:g}, start: 0, end: {length:g}}}\n"
        ),
        base,
        _drive(answers, force, speed),
        _encoder("pole_encoder", answers["pole_sensor"], answers["pole_counts"]),
        _encoder("base_encoder", "quadrature", answers["base_counts"])
        * (bool(base) and answers["drive"] != "stepper"),
        (
            "wiring:  # `pendulum firmware --board BOARD --rig FILE` lists the pins\n"
            "  end_switches: none  # or normally_closed, or normally_open\n"
        ),
    ]
    return "\n".join(filter(None, sections))
