"""Builds the running parts of the controller from a rig, a design and parameter values."""

import math

from pendulum_common.parameters import Values
from pendulum_control.design import Design
from pendulum_control.laws.base import FunctionLaw, Law, LinearLaw
from pendulum_control.laws.catalogue import laws
from pendulum_control.model import Model
from pendulum_control.phases.balance import Balance
from pendulum_control.phases.reference import REFERENCE_TRAVEL, LeanMove, PositionMove, VelocityMove
from pendulum_control.phases.supervisor import Supervisor
from pendulum_control.phases.swing_up import SwingUp
from pendulum_control.planner import Planner
from pendulum_description.rig import Rig


def build_model(rig: Rig, design_rig: Rig) -> Model:
    """The limits are those of the mounted rig, whatever the gains were designed for."""
    actuator = rig.actuator()
    actuator.torque_gain = design_rig.actuator().torque_gain
    return Model(design_rig.pole_equation(), actuator)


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
    law = module.build(model, design.named_gains, values)
    return law if isinstance(law, Law) else FunctionLaw(lambda state, setpoint: float(law(state, setpoint)))


def build_planner(rig: Rig, model: Model, design: Design, values: Values) -> Planner:
    law = _law(model, design, values)
    integrates = design.integral_gain != 0 or design.named_gains.get("integral", 0.0) != 0
    dead_zone = model.actuator.dead_zone * values.get("dead_zone.compensation", 0.0)
    balance = Balance(model, law, _move(rig, values), design.integral_gain, integrates, dead_zone)
    fallen = min(math.radians(rig.fallen_angle_deg), law.max_angle)
    catch = min(math.radians(values["swing_up.catch_deg"]), 0.9 * fallen)
    centring = values.get("swing_up.centring", 0.0)
    swing_up = SwingUp(model, values["swing_up.effort"], values["swing_up.gain"], centring, catch)
    return Planner(
        Supervisor(model, balance, swing_up, values["swing_up.enabled"], fallen), values["plan.horizon"]
    )
