"""A seeded family of hobby-sized rigs, none with a tuning section.

    rig_text(7)                   the file; seeds take the FORMS in turn
    family_rig(7, "motor_cart")   a Rig of one form
    write_rig(folder, 7)          the path of such a file, for `--rig`

A seed and a form always give the same rig. Drives are sized as a builder would size them, by the speed and
the acceleration that they give the hinge.
"""

import math
import random

import yaml

from pendulum_description.parts import Body, Part
from pendulum_description.rig import parse_rig

STEPPER_FORMS = ("stepper_cart", "stepper_furuta")
MOTOR_FORMS = ("motor_cart", "motor_furuta", "ideal_cart", "ideal_furuta")
# Ideal drives are the rarer builds.
FORMS = (*STEPPER_FORMS, *MOTOR_FORMS[:2], *STEPPER_FORMS, *MOTOR_FORMS)
GRAVITY = 9.81


class Dice(random.Random):
    def between(self, low, high):
        """Evenly on a logarithmic scale."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def maybe(self, low, high):
        return self.uniform(low, high) if self.random() < 0.6 else 0.0


def _pole(dice, shortest, longest):
    length = dice.uniform(shortest, longest)
    parts = [{"name": "rod", "mass": length * dice.between(0.04, 0.25), "start": 0, "end": length}]
    if share := dice.maybe(0.2, 1.0):
        place = length * dice.uniform(0.8, 1.0)
        parts.append({"name": "weight", "mass": share * parts[0]["mass"], "start": place, "end": place})
    body = Body.of(tuple(Part(**part) for part in parts))
    return body, {
        "length": length,
        "parts": parts,
        "viscous_friction": dice.uniform(0.02, 0.5) * body.axis_inertia,
        "coulomb_friction": dice.maybe(0.0, 0.02) * body.mass * GRAVITY * body.centre_of_mass,
    }


def _pole_encoder(dice):
    if dice.random() < 0.3:
        return {"sensor": "as5600", "counts_per_rev": 4096, "noise_counts": dice.uniform(0.2, 0.6)}
    return {"sensor": "quadrature", "counts_per_rev": dice.choice([1440, 2000, 2400, 4000, 4096])}


def _cart(dice):
    """The sections, the base's inertia, and the metres that the hinge moves per base unit."""
    body, pole = _pole(dice, 0.15, 0.6)
    cart = {
        "mass": max(dice.between(0.15, 0.8), 1.5 * body.mass),
        "belt_per_rev": dice.choice([0.04, 0.06, 0.08, 0.12]),
        "travel": dice.uniform(0.25, 0.5),
    }
    return {"pole": pole, "cart": cart}, cart["mass"] + body.mass, 1.0


def _furuta(dice):
    body, pole = _pole(dice, 0.1, 0.35)
    length = min(max(pole["length"] * dice.uniform(0.55, 1.3), 0.08), 0.22)
    mass = max(dice.between(0.03, 0.12), body.mass)
    arm = {
        "length": length,
        "parts": [{"name": "arm", "mass": mass, "start": 0, "end": length}],
        "travel_deg": dice.choice([90, 120, 135, 170, 360]),
    }
    return {"pole": pole, "arm": arm}, (mass / 3 + body.mass) * length**2, length


def _add_stepper(dice, rig, inertia, lever):
    steps = dice.choice([1600, 3200])
    rig["stepper"] = {"steps_per_rev": steps}
    if "cart" in rig:
        rig["cart"] |= {"max_speed": dice.uniform(0.8, 1.4), "max_acceleration": dice.uniform(8, 19)}
        return
    per_radian, acceleration = steps / math.tau, dice.uniform(10, 25) / lever
    speed = dice.uniform(1.5, 4) / lever * per_radian
    rig["arm"] |= {
        "viscous_friction": dice.uniform(0.1, 1) * inertia,
        "max_speed_steps_s": speed,
        "max_acceleration_steps_s2": acceleration * per_radian,
        "holding_torque": max(0.4, 4 * inertia * acceleration),
        "no_load_speed_steps_s": 3 * speed,
    }
    if dice.random() < 0.5:
        rig["base_encoder"] = {"sensor": "as5600", "counts_per_rev": 4096, "noise_counts": 0.3}


def _add_friction(dice, base, force, inertia, heaviest):
    base["viscous_friction"] = dice.uniform(0.1, 2) * inertia
    base["coulomb_friction"] = dice.between(0.005, heaviest) * force
    base["static_friction"] = dice.uniform(1, 1.4) * base["coulomb_friction"]


def _add_motor(dice, rig, inertia, lever):
    base = rig.get("cart") or rig["arm"]
    shaft_ratio = math.tau / base["belt_per_rev"] if "cart" in rig else 1.0
    volts, gears = dice.choice([6, 12, 12, 24]), dice.choice([1, 4.4, 6.3, 9.7, 18.75])
    rotor = inertia * dice.between(0.03, 0.8)
    force = (inertia + rotor) * dice.between(14, 45) / lever
    ratio = gears * shaft_ratio
    constant = volts / (ratio * dice.between(1.2, 4) / lever)
    rig["motor"] = {
        "resistance": ratio * constant * volts / force,
        "torque_constant": constant,
        "back_emf_constant": constant,
        "rotor_inertia": rotor / ratio**2,
        "gear_ratio": gears,
        "dead_zone": dice.maybe(0.01, 0.06) * volts,
        "max_voltage": volts,
    }
    _add_friction(dice, base, force, inertia, 0.15)
    rig["base_encoder"] = {"sensor": "quadrature", "counts_per_rev": dice.choice([2000, 2400, 4096])}
    if gears > 9 and "cart" in rig:
        rig["base_encoder"] |= {"counts_per_rev": dice.choice([44, 48, 64]), "on_motor": True}


def _add_ideal_drive(dice, rig, inertia, lever):
    force = inertia * dice.between(12, 35) / lever
    rig["ideal_drive"] = {"limit": force}
    _add_friction(dice, rig.get("cart") or rig["arm"], force, inertia, 0.06)
    rig["base_encoder"] = {"sensor": "quadrature", "counts_per_rev": dice.choice([2048, 4096, 8192])}


def _rounded(value):
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.4g}") if isinstance(value, float) else value


def form_of(seed):
    return FORMS[seed % len(FORMS)]


def rig_text(seed, form=None):
    form = form or form_of(seed)
    drive, kind = form.split("_")
    dice = Dice(f"{form} {seed}")
    sections, inertia, lever = {"cart": _cart, "furuta": _furuta}[kind](dice)
    rate = dice.choice([200, 200, 250, 500])
    rig = {"format_version": 1, "name": f"{form}_{seed}", "kind": kind, "rate_hz": rate, **sections}
    {"stepper": _add_stepper, "motor": _add_motor, "ideal": _add_ideal_drive}[drive](
        dice, rig, inertia, lever
    )
    rig["pole_encoder"] = _pole_encoder(dice)
    return yaml.safe_dump(_rounded(rig), sort_keys=False)


def family_rig(seed, form=None):
    return parse_rig(rig_text(seed, form))


def write_rig(folder, seed, form=None):
    path = folder / f"{form or form_of(seed)}_{seed}.yaml"
    path.write_text(rig_text(seed, form))
    return str(path)


def rough_text(text, seed):
    """The rig file as a careless builder would guess it: pole and motor wrong by up to a factor of three."""
    dice, rig = Dice(f"rough {seed}"), yaml.safe_load(text)
    length = rig["pole"]["length"] * dice.between(1 / 3, 3)
    mass = parse_rig(text).pole.body.mass * dice.between(1 / 3, 3)
    rig["pole"] = {"length": length, "parts": [{"name": "rod", "mass": mass, "start": 0, "end": length}]}
    rig.pop("tuning", None)
    if motor := rig.get("motor"):
        constant = dice.between(1 / 3, 3)
        motor["resistance"] *= dice.between(1 / 3, 3)
        motor["torque_constant"] *= constant
        motor["back_emf_constant"] *= constant
        motor.pop("dead_zone", None)
    if "stepper" not in rig:
        base = rig.get("cart") or rig.get("arm") or {}
        for key in ("viscous_friction", "coulomb_friction", "static_friction"):
            base.pop(key, None)
    return yaml.safe_dump(_rounded(rig), sort_keys=False)
