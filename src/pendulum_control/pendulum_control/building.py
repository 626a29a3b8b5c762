"""Builds the running parts of the controller from a rig, a design and parameter values."""

import functools
import math
import sys

from pendulum_common.parameters import Values
from pendulum_control.controller_schema import controller_schema
from pendulum_control.design import Design
from pendulum_control.estimators import choice
from pendulum_control.estimators.estimator import Estimator
from pendulum_control.estimators.magnet import Magnet
from pendulum_control.laws.base import Law, LinearLaw
from pendulum_control.laws.catalogue import laws
from pendulum_control.model import Model, PushedModel
from pendulum_control.optimal.trajectory import Trajectory
from pendulum_control.phases.balance import Balance
from pendulum_control.phases.compensation import BaseCompensation, Compensation
from pendulum_control.phases.paced_swing_up import PacedSwingUp
from pendulum_control.phases.planned_swing_up import PlannedSwingUp
from pendulum_control.phases.reference import REFERENCE_TRAVEL, LeanMove, PositionMove, VelocityMove
from pendulum_control.phases.supervisor import Supervisor
from pendulum_control.phases.swing_up import SwingUp
from pendulum_control.planner import Planner
from pendulum_control.sensing import Sensing
from pendulum_control.watching.gate import Gate
from pendulum_description.dynamics import State
from pendulum_description.rig import Rig

_ORDINARY_COUNTS = 2.2  # a reading this near to the expected one always passes
_LARGEST_STEP = 0.1  # rad of the pole


def build_model(rig: Rig, design_rig: Rig) -> Model:
    """The limits are those of the mounted rig, whatever the gains were designed for."""
    actuator, assumed = rig.actuator(), design_rig.actuator()
    actuator.torque_gain = assumed.torque_gain
    pole, linear = design_rig.pole_equation(), design_rig.linearise()
    if actuator.pushes and (base := design_rig.base_equation()):
        actuator.force_gain = assumed.force_gain
        return PushedModel(pole, actuator, linear, base)
    return Model(pole, actuator, linear)


def build_sensing(rig: Rig, model: Model, estimator: Estimator) -> Sensing:
    encoder, lever = rig.pole_encoder, model.pole.coupling or 1.0
    count, step = abs(rig.pole_per_count), 1.5 * rig.step_size
    pole_floor = max(_ORDINARY_COUNTS * count, lever * step)
    base_floor = max(_ORDINARY_COUNTS * abs(rig.base_per_count), step)
    pole_gate = Gate(pole_floor, _LARGEST_STEP, True, rig.period)
    base_gate = Gate(base_floor, _LARGEST_STEP / lever, False, rig.period)
    known = math.radians(encoder.eccentricity_deg), math.radians(encoder.eccentricity_phase_deg)
    magnet = Magnet(model, *known, max(choice.reading_noise_counts(rig) * count, 0.002))
    sensing = Sensing(rig.decoder(), estimator, pole_gate, base_gate, magnet)
    sensing.reads_base = rig.base_sensor is not None
    return sensing


def _move(rig: Rig, values: Values) -> PositionMove:
    actuator, speed = rig.actuator(), values["move.speed"]
    kind = LeanMove if rig.tracked_state == "pole_angle" else PositionMove
    if values["mode"] == "velocity":
        kind, speed = VelocityMove, REFERENCE_TRAVEL * actuator.max_speed
    gates = math.radians(values["move.gate_deg"]), math.radians(values["move.gate_deg_s"])
    move = kind(values["reference"], speed, values["move.acceleration"], *gates, rig.period)
    move.reach = REFERENCE_TRAVEL * actuator.travel
    return move


def _law(model: Model, design: Design, values: Values) -> Law:
    module = laws()[values["controller"]]
    if not hasattr(module, "build"):
        return LinearLaw(model, design.named_gains)
    law: Law = module.build(model, design.named_gains, values)
    return law


def _compensation(model: Model, values: Values) -> Compensation:
    dead_zone = model.actuator.dead_zone * values.get("dead_zone.compensation", 0.0)
    if not isinstance(model, PushedModel):
        return Compensation(dead_zone)
    shares = values.get("friction.compensation", 0.0), values["base_observer.compensation"]
    return BaseCompensation(model, dead_zone, *shares)


def _swing_up(model: Model, compensation: Compensation, fallen: float, values: Values) -> SwingUp:
    catch = min(math.radians(values["swing_up.catch_deg"]), 0.9 * fallen)
    effort, centring = values["swing_up.effort"], values.get("swing_up.centring", 0.0)
    if model.actuator.travel and values["swing_up.method"] != "simple":
        return PacedSwingUp(model, compensation, effort, centring, catch)
    return SwingUp(model, compensation, effort, values["swing_up.gain"], centring, catch)


@functools.lru_cache(maxsize=16)  # trials come by the thousand, on a few rigs
def plan_swing_up(rig: Rig, design_rig: Rig) -> Trajectory:
    """It takes seconds, and tells its progress on stderr."""
    from pendulum_control.optimal.quickest import quickest

    model, values = build_model(rig, design_rig), controller_schema(rig, design_rig).resolve({})
    by_energy = _swing_up(
        model, _compensation(model, values), math.pi, values | {"swing_up.method": "energy"}
    )
    return quickest(model, by_energy, lambda words: print(words, file=sys.stderr, flush=True))


@functools.lru_cache(maxsize=16)
def _tracking(model: Model, trajectory: Trajectory) -> tuple[list[State], list[float], list[State]]:
    return *trajectory.path(model), trajectory.gains(model)


def build_planner(
    rig: Rig, model: Model, design: Design, values: Values, trajectory: Trajectory | None
) -> Planner:
    law, compensation = _law(model, design, values), _compensation(model, values)
    integrates = design.integral_gain != 0 or design.named_gains.get("integral", 0.0) != 0
    integrates |= not design.is_the_laws and values["mode"] == "position"
    balance = Balance(model, law, _move(rig, values), design.integral_gain, integrates, compensation)
    if values["mode"] == "position":
        balance.giving_way = values.get("move.giving_way", 0.0)
    fallen = min(math.radians(rig.fallen_angle_deg), law.max_angle)
    swing_up = _swing_up(model, compensation, fallen, values)
    if values["swing_up.method"] == "planned" and trajectory and trajectory.knots:
        swing_up = PlannedSwingUp(swing_up, trajectory.span, *_tracking(model, trajectory))
    supervisor = Supervisor(model, balance, swing_up, values["swing_up.enabled"], fallen)
    return Planner(supervisor, values["plan.horizon"])
