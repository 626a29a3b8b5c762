"""Builds a simulated rig from its rig file and parameters, and applies changes to it."""

import math

from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_description.rig import Rig
from pendulum_sim.chance import Chance
from pendulum_sim.drive import Drive
from pendulum_sim.encoder import Encoder
from pendulum_sim.flaws import in_effect
from pendulum_sim.link import Link
from pendulum_sim.mechanics import Mechanics
from pendulum_sim.plant import Plant
from pendulum_sim.transmission import join

_START, _LINK, _POLE, _BASE = range(4)
_LONGEST_UNDER_WAY_S = 6.0


def ticks_in(seconds: float, rig: Rig) -> int:
    """Rounded up, though not by rounding error."""
    return math.ceil(seconds * rig.rate_hz - 1e-6)


def _wiring(values: Values, name: str, in_rig_file: int) -> int:
    """1 where the true wiring is as the rig file says, and -1 where it is reversed."""
    if values[name] == 0:
        raise InputError(f"{name} must be 1 or -1, not 0.")
    return int(values[name] * in_rig_file)


def starting_angle(values: Values) -> float:
    scatter = values["initial.scatter_deg"] * (2 * Chance(values["seed"], _START).uniform() - 1)
    return math.radians(
        (180 if values["start"] == "hanging" else 0) + values["initial.pole_angle_deg"] + scatter
    )


def build_plant(rig: Rig, values: Values, boot_id: int = 1) -> Plant:
    """`values` holds every parameter of `simulation_schema(rig)`."""
    actuator, seed = rig.actuator(), values["seed"]
    mechanics = Mechanics(rig.pole_equation(), rig.base_equation(), actuator.travel, rig.period, 1)
    mechanics.pushed = actuator.pushes
    position = values.get("initial.base_position", 0.0)
    mechanics.state = (position, starting_angle(values), 0.0, math.radians(values["initial.pole_rate_deg_s"]))

    mechanics.sent = position
    drive = Drive(actuator, rig.stall_distance, boot_id, values["interlock"])

    pole = rig.pole_encoder
    per_count = rig.pole_per_count * _wiring(values, "wiring.pole_direction", pole.direction)
    pole_encoder = Encoder(per_count, pole.counts_per_rev, pole.zero_count, Chance(seed, _POLE))
    pole_encoder.has_index = pole.index_pulse
    base_encoder, base_sign = None, 1
    if base := rig.base_sensor:
        base_sign = _wiring(values, "wiring.base_direction", base.direction)
        base_encoder = Encoder(rig.base_per_count * base_sign, base.counts_per_rev, 0, Chance(seed, _BASE))
    drive.position = position * base_sign

    plant = Plant(mechanics, drive, Link(Chance(seed, _LINK)), pole_encoder, base_encoder, rig.base_per_count)
    plant.rig_id = rig.rig_id
    plant.motor_sign = float(_wiring(values, "wiring.motor_direction", rig.motor_direction))
    plant.reads_shaft = bool(base and base.travel_per_rev is None and rig.motor)
    configure_plant(plant, rig, values)
    position, angle, velocity, rate = mechanics.state
    mechanics.state = (position, angle - mechanics.lean(), velocity, rate)
    return plant


def _configure_base(mechanics: Mechanics, rig: Rig, values: Values) -> None:
    inertia = rig.hinge_inertia
    mechanics.base, mechanics.loose = rig.base_equation(), rig.base_equation()
    if mechanics.base and mechanics.loose:
        mechanics.loose.viscous -= rig.forcing.damping / inertia
        scale = values["plant.base_friction_scale"]
        for base in (mechanics.base, mechanics.loose):
            base.stiction = scale * max(base.coulomb, values["plant.base_static_friction"] / inertia)
            base.coulomb *= scale
        mechanics.tilt = math.radians(values["plant.tilt_deg"])
        mechanics.weight = rig.gravity * rig.base_moment / inertia
    if rig.torque_curve:
        holding, mechanics.no_load_speed = rig.torque_curve
        mechanics.holding_force = holding / inertia * values["plant.torque_scale"]
    rate_hz = max(values["physics.rate_hz"], join(mechanics, rig, values))
    mechanics.substeps = math.ceil(rate_hz / rig.rate_hz - 1e-6)


def _configure_encoder(encoder: Encoder, part: str, rig: Rig, values: Values) -> None:
    counts_per_degree = encoder.counts_per_rev / 360
    encoder.noise_counts = values[f"encoder.{part}_noise_counts"]
    off_centre_counts = values[f"encoder.{part}_eccentricity_deg"] * counts_per_degree
    encoder.eccentricity = off_centre_counts * abs(encoder.per_count)
    encoder.phase = math.radians(values[f"encoder.{part}_eccentricity_phase_deg"])
    encoder.lag_ticks = values[f"encoder.{part}_lag_ms"] / 1000 * rig.rate_hz
    encoder.wild_share = values[f"encoder.{part}_wild_per_s"] * rig.period
    encoder.wild_counts = values[f"encoder.{part}_wild_deg"] * counts_per_degree


def configure_plant(plant: Plant, rig: Rig, values: Values) -> None:
    """Applies the parameters that may change while the rig runs."""
    values = in_effect(rig, values)
    pole, inertia = rig.pole_equation(), rig.hinge_inertia
    pole.gravity *= values["plant.gravity_scale"]
    if rig.stepper:
        pole.coupling *= values["plant.input_scale"]
    pole.viscous *= values["plant.viscous_scale"]
    pole.coulomb = pole.coulomb * values["plant.coulomb_scale"] + values["plant.brake_torque"] / inertia
    pole.stiction = max(pole.coulomb, values["plant.pole_static_friction"] / inertia)
    pole.drag += values["plant.paddle_drag"] / inertia
    plant.mechanics.integrator.pole = pole
    plant.input_scale = values["plant.input_scale"]
    plant.load = values["plant.load_torque"] / inertia
    _configure_base(plant.mechanics, rig, values)

    # The pole's zero was taken as it hung, so it counts from the true vertical at the centre.
    plant.pole_encoder.offset = math.radians(values["encoder.pole_offset_deg"]) + plant.mechanics.tilt
    plant.pole_encoder.loss = values["encoder.pole_count_loss"]
    _configure_encoder(plant.pole_encoder, "pole", rig, values)
    if plant.base_encoder:
        _configure_encoder(plant.base_encoder, "base", rig, values)
        plant.base_encoder.dead = values["encoder.base_dead"]

    link = plant.link
    link.delay = ticks_in(values["link.delay_ms"] / 1000, rig)
    link.jitter = values["link.jitter_ms"] / 1000 * rig.rate_hz
    link.loss = values["link.loss"]
    link.stall = ticks_in(values["link.stall_ms"] / 1000, rig)
    link.stall_period = ticks_in(values["link.stall_period_s"], rig)
    link.settles_at = plant.now + ticks_in(_LONGEST_UNDER_WAY_S, rig) if plant.now else 0
