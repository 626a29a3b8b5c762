"""Values that a rig file may hold, but that hardly any rig has. Each warning names a key and a
likely slip.
"""

import math
from collections.abc import Iterator

from pendulum_description.kinds import Rig
from pendulum_description.kinds.cart import Cart
from pendulum_description.kinds.furuta import Furuta
from pendulum_description.parts import EncoderSection, Part

Warnings = Iterator[str]

_HEAVIEST_ROD_KG_PER_M = 8.0  # solid steel, 36 mm thick
_COARSEST_COUNTS = 1000
_GRAMS = "Masses are in kilograms: were these grams?"
_METRES = "Lengths are in metres: were these centimetres or millimetres?"


def _beyond(section: str, parts: tuple[Part, ...], length: float, slack: float) -> Warnings:
    for number, part in enumerate(parts, 1):
        if (reach := max(abs(part.start), abs(part.end))) > slack * length:
            name = f"'{part.name:.30}'" if part.name else number
            yield (
                f"{section}.parts has its part {name} at {reach:g} m, beyond the tip at {section}.length, "
                f"{length:g} m. {_METRES}"
            )


def _pole_body(rig: Rig) -> Warnings:
    pole, body = rig.pole, rig.pole.body
    if pole.length > 3:
        yield f"pole.length is {pole.length:g} m. {_METRES}"
    outweighs = isinstance(rig, Cart) and body.mass > max(1.0, 10 * rig.cart.mass)
    if outweighs or body.mass > _HEAVIEST_ROD_KG_PER_M * max(pole.length, 0.2):
        key = "the sum of each mass in pole.parts" if pole.parts else "pole.mass"
        yield f"{key} is {body.mass:g} kg, for a pole of {pole.length:g} m. {_GRAMS}"
    yield from _beyond("pole", pole.parts, pole.length, 1.05)
    if pole.parts:
        return
    if body.centre_of_mass > pole.length:
        yield (
            f"pole.centre_of_mass is {body.centre_of_mass:g} m, beyond the tip at pole.length, "
            f"{pole.length:g} m. {_METRES}"
        )
    # The most is with all the mass at the two ends. The rest allows for a hub.
    elif body.inertia > body.mass * (
        1.1 * body.centre_of_mass * (pole.length - body.centre_of_mass) + 0.03 * pole.length**2
    ):
        yield (
            f"pole.inertia is {body.inertia:g} kg·m², more than a pole of this mass and length can "
            "have about "
            "its centre of mass. Was it taken about the hinge, or in g·cm²?"
        )


def _pole_friction(rig: Rig) -> Warnings:
    pole, inertia, omega = rig.pole, rig.hinge_inertia, rig.natural_frequency
    weight = omega**2 * inertia
    per_inertia = (
        f"A value that is per inertia, as `identify` prints it, must be multiplied by {inertia:.3g}."
    )
    # A motor on the hinge works against friction directly, and its gears may have much.
    most = 0.15 if rig.base else 1.0
    for key, torque in (
        ("coulomb_friction", pole.coulomb_friction),
        ("static_friction", pole.static_friction),
    ):
        if torque > most * weight:
            yield (
                f"pole.{key} is {torque:g} N·m, which is {torque / weight:.0%} of gravity's greatest torque, "
                f"so the pole sticks. Was it in mN·m, or a friction coefficient? {per_inertia}"
            )
    if (damping := pole.viscous_friction / (2 * inertia * omega)) > 2 * most:
        yield (
            f"pole.viscous_friction is {pole.viscous_friction:g} N·m·s, a damping ratio of {damping:.3g}, "
            f"so the pole can hardly swing. Was it in mN·m·s? {per_inertia}"
        )
    if pole.drag > inertia:
        yield f"pole.drag is {pole.drag:g} N·m·s², which stops the pole within half a swing. {per_inertia}"


def _cart(rig: Cart) -> Warnings:
    cart = rig.cart
    if cart.mass > max(20.0, 50 * rig.pole.body.mass):
        yield f"cart.mass is {cart.mass:g} kg. {_GRAMS}"
    lengths = (
        ("travel", cart.travel, 5.0, "m"),
        ("belt_per_rev", cart.belt_per_rev, 0.7, "m"),
        ("pinion_radius", cart.pinion_radius, 0.15, "m"),
        ("max_speed", cart.max_speed, 15.0, "m/s"),
        ("max_acceleration", cart.max_acceleration, 150.0, "m/s²"),
    )
    for key, value, most, unit in lengths:
        if value and value > most:
            yield f"cart.{key} is {value:g} {unit}. {_METRES}"
    if cart.belt_per_rev and cart.belt_per_rev <= 0.003:
        yield f"cart.belt_per_rev is {cart.belt_per_rev:g} m. If that is the pitch, multiply it by the teeth."


def _arm(rig: Furuta) -> Warnings:
    arm = rig.arm
    if arm.length > 1.5:
        yield f"arm.length is {arm.length:g} m. {_METRES}"
    yield from _beyond("arm", arm.parts, arm.length, 2.0)
    if arm.body.mass > 2 * _HEAVIEST_ROD_KG_PER_M * max(arm.length, 0.2):
        if arm.inertia is None:
            yield f"the sum of each mass in arm.parts is {arm.body.mass:g} kg. {_GRAMS}"
        else:
            yield f"arm.inertia is {arm.inertia:g} kg·m², as of {arm.body.mass:.3g} kg. Was it in kg·cm²?"
    if arm.travel_deg <= 2 * math.tau:
        yield f"arm.travel_deg is only {arm.travel_deg:g}°. It is in degrees: were these radians?"
    if arm.max_speed and arm.max_speed > 150:
        yield f"arm.max_speed is {arm.max_speed:g} rad/s. Were these degrees a second, or turns a minute?"


def _encoder(key: str, encoder: EncoderSection, is_geared: bool) -> Warnings:
    counts = encoder.counts_per_rev
    if encoder.sensor == "as5600":
        if counts != 4096:
            yield f"{key}.counts_per_rev is {counts}, but an AS5600 has 4096. Were these degrees or bits?"
    elif counts % 4 or (counts < _COARSEST_COUNTS and not is_geared):
        yield (
            f"{key}.counts_per_rev is {counts}. If that is the encoder's lines or pulses, write "
            f"{4 * counts}: "
            "a quadrature encoder makes four counts for each line."
        )


def _drive(rig: Rig) -> Warnings:
    if rig.stepper and rig.stepper.steps_per_rev < 48:
        steps, full = rig.stepper.steps_per_rev, rig.stepper.full_steps_per_rev
        yield f"stepper.steps_per_rev is {steps}. If that is the microstep setting, write {steps * full}."
    if not (motor := rig.motor):
        return
    torque, back_emf = motor.torque_constant, motor.back_emf_constant
    if back_emf > 3 * torque or torque > max(30 * back_emf, 1.0):
        yield (
            f"motor.torque_constant is {torque:g} and motor.back_emf_constant {back_emf:g}, but in SI units "
            "the two are equal. Was one in mN·m/A, or in volts per 1000 rpm?"
        )
    elif torque > 5:
        yield f"motor.torque_constant is {torque:g} N·m/A. Was it in mN·m/A?"
    moved = rig.base_inertia or rig.hinge_inertia
    if rig.forcing.inertia > 0.99 * moved:
        yield (
            f"motor.rotor_inertia is {motor.rotor_inertia:g} kg·m², a hundred times all that the "
            "motor moves. "
            "Was it in g·cm² (1e-7 kg·m²), or taken after the gears?"
        )


def _all(rig: Rig) -> Warnings:
    yield from _pole_body(rig)
    yield from _pole_friction(rig)
    if isinstance(rig, Cart):
        yield from _cart(rig)
    if isinstance(rig, Furuta):
        yield from _arm(rig)
    yield from _encoder("pole_encoder", rig.pole_encoder, is_geared=False)
    if base := rig.base_encoder:
        yield from _encoder("base_encoder", base, base.on_motor or isinstance(rig, Cart))
    yield from _drive(rig)
    if rig.gravity > 30:
        yield f"gravity is {rig.gravity:g} m/s². Was it in ft/s²?"


def rig_warnings(*rigs: Rig) -> list[str]:
    """Sentences, each of which starts with its file's name."""
    return list(dict.fromkeys(f"{rig.origin}: {warning}" for rig in rigs for warning in _all(rig)))
