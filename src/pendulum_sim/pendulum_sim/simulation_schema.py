"""The parameters of the simulation node."""

import functools

from pendulum_common.parameters import Parameter, Schema, three_digits
from pendulum_description.rig import Rig, rig_parameters
from pendulum_sim import flaws

MAX_DURATION_S = 86400.0
MAX_SEED = 2**31 - 1


def _fixed(
    name: str, default: bool | float | str, description: str, low: float = 0, high: float = 0
) -> Parameter:
    return Parameter(name, default, description, low, high, read_only=True)


def _start(rig: Rig) -> list[Parameter]:
    travel = rig.actuator().travel
    base = [
        _fixed("initial.base_position", 0.0, f"Where the base starts ({rig.base_unit}).", -travel, travel)
    ]
    return [
        Parameter(
            "start", "upright", "Where the pole starts.", choices=("upright", "hanging"), read_only=True
        ),
        _fixed("initial.pole_angle_deg", 0.0, "Added to the starting angle.", -180, 180),
        _fixed("initial.pole_rate_deg_s", 0.0, "The pole's starting rate.", -3600, 3600),
        _fixed("initial.scatter_deg", 0.2, "The seed moves the starting angle by up to this.", 0, 90),
        *(base if travel else []),
    ]


def _plant(rig: Rig) -> list[Parameter]:
    weight = three_digits(rig.pole_equation().gravity * rig.hinge_inertia)
    torque = [Parameter("plant.torque_scale", 1.0, "Scales the stepper's torque.", 0.01, 2)]
    return [
        Parameter("plant.gravity_scale", 1.0, "Scales m g l / J against the rig file.", 0.1, 10),
        Parameter("plant.input_scale", 1.0, "Scales the input's effect on the pole.", 0.1, 10),
        Parameter("plant.viscous_scale", 1.0, "Scales the pole's viscous friction.", 0, 100),
        Parameter("plant.coulomb_scale", 1.0, "Scales the pole's Coulomb friction.", 0, 100),
        Parameter("plant.brake_torque", 0.0, "Coulomb friction that a brake adds (N·m).", 0, weight),
        Parameter(
            "plant.paddle_drag",
            0.0,
            "Drag in rate squared that a paddle adds (N·m·s²).",
            0,
            three_digits(weight / 10),
        ),
        Parameter("plant.load_torque", 0.0, "A steady torque on the pole (N·m).", -weight, weight),
        *(torque if rig.torque_curve else []),
    ]


def _sensors(rig: Rig) -> list[Parameter]:
    pole, base = rig.pole_encoder, rig.base_sensor
    true_way = "The true wiring, 1 or -1; the default is the rig file's."
    parameters = [
        Parameter("encoder.pole_offset_deg", 0.0, "Error of the pole encoder's zero.", -180, 180),
        Parameter("encoder.pole_noise_counts", pole.noise_counts, "Standard deviation of its noise.", 0, 100),
        Parameter(
            "encoder.pole_count_loss", 0.0, "Share of the pole encoder's counts that are missed.", 0, 0.5
        ),
        _fixed("wiring.pole_direction", pole.direction, true_way, -1, 1),
        _fixed("wiring.motor_direction", rig.motor_direction, true_way, -1, 1),
    ]
    if base:
        parameters += [
            Parameter("encoder.base_noise_counts", base.noise_counts, "The base encoder's noise.", 0, 100),
            Parameter("encoder.base_dead", False, "The base encoder stops counting, as with a loose wire."),
            _fixed("wiring.base_direction", base.direction, true_way, -1, 1),
        ]
    return parameters


@functools.lru_cache(maxsize=16)  # trials come by the thousand, on a few rigs
def simulation_schema(rig: Rig) -> Schema:
    return Schema(
        [
            *rig_parameters(rig),
            _fixed("seed", 0, "Seeds the noise, the link and the start.", 0, MAX_SEED),
            _fixed(
                "duration_s", 0.0, "Simulated time after which the run ends; 0 for never.", 0, MAX_DURATION_S
            ),
            _fixed("physics.rate_hz", 1000.0, "Least rate of the RK4 steps.", 20, 100_000),
            _fixed(
                "interlock", False, "Start disabled and latch a fault when a plan runs out, as firmware does."
            ),
            _fixed("lockstep", False, "Wait for each plan instead of following the wall clock."),
            _fixed(
                "wait_for", "controller", "Nodes that must be ready before time starts, with commas between."
            ),
            _fixed("publish_clock", False, "Publish the simulated time on /clock, for use_sim_time."),
            _fixed("csv", "", "A new file for the true state of each tick."),
            *_start(rig),
            *_plant(rig),
            *_sensors(rig),
            *flaws.parameters(rig),
            Parameter("link.delay_ms", 0.0, "Added round trip, rounded up to whole ticks.", 0, 500),
            Parameter("link.jitter_ms", 0.0, "The most that chance adds to the round trip.", 0, 200),
            Parameter("link.loss", 0.0, "Share of messages lost in each direction.", 0, 1),
            Parameter("link.stall_ms", 0.0, "How long nothing arrives, once every stall period.", 0, 2000),
            Parameter("link.stall_period_s", 1.0, "Time from one stall to the next.", 0.05, 60),
        ]
    )
