"""Joins a simulated base to its drive: rigidly, or through a spring with play."""

import math

from pendulum_common.parameters import Values
from pendulum_description.dynamics import Base
from pendulum_description.rig import Rig
from pendulum_sim.coupler import Coupler, Rotor
from pendulum_sim.mechanics import Mechanics

# Radians of the spring's own swing in one step of the integrator.
_STEPPER_PHASE, _ROTOR_PHASE = 0.5, 0.3
# Stiffer than this, a spring is as good as rigid, and would only make the simulation slow.
_QUICKEST_RAD_S = 2000.0
_GEAR_TEETH_RAD_S = 600.0
_CONTACT_DAMPING_RATIO = 0.3
_LEAST_ROTOR_SHARE = 0.1
# Of the holding torque. A stepper with no current still rests on its magnets.
_DETENT_SHARE = 0.03


def _stepper_spring(rig: Rig, base: Base, values: Values) -> Coupler:
    """The rotor's magnetic spring and the belt in series, with all the inertia on the base's side."""
    stepper, inertia = rig.stepper, rig.hinge_inertia
    assert stepper is not None
    holding = rig.torque_curve[0] if rig.torque_curve else stepper.holding_torque * rig.shaft_ratio
    holding *= values.get("plant.torque_scale", 1.0) / inertia
    compliance = 4 / (holding * stepper.full_steps_per_rev * rig.shaft_ratio)
    if values["plant.stiffness"]:
        compliance += inertia / values["plant.stiffness"]
    stiffness = min(1 / compliance, base.lightest() * _QUICKEST_RAD_S**2)
    damping = 2 * values["plant.rotor_damping_ratio"] * math.sqrt(stiffness * base.lightest())
    return Coupler(stiffness, damping, values["plant.backlash"] / 2, holding)


def _split_off_rotor(mechanics: Mechanics, rig: Rig, base: Base, loose: Base) -> Rotor:
    """The base keeps the rest of the inertia, and its own friction."""
    own = rig.forcing.inertia / rig.hinge_inertia
    rotor = Rotor(max(own, _LEAST_ROTOR_SHARE * base.lightest()), base.viscous - loose.viscous)
    if before := mechanics.rotor:
        rotor.position, rotor.velocity = before.position, before.velocity
    else:
        rotor.position, _, rotor.velocity, _ = mechanics.state
    loose.inertia -= rotor.inertia
    mechanics.base = loose
    return rotor


def join(mechanics: Mechanics, rig: Rig, values: Values) -> float:
    """Takes `mechanics` with its whole base. Returns the least rate (Hz) at which it must be integrated."""
    base, loose, coupler, rotor, rate_hz = mechanics.base, mechanics.loose, None, None, 0.0
    yields = values.get("plant.backlash") or values.get("plant.stiffness")
    if base and loose and rig.stepper and (yields or values["plant.whole_steps"]):
        coupler = _stepper_spring(rig, base, values)
        loose.coulomb += _DETENT_SHARE * coupler.holding
        loose.stiction += _DETENT_SHARE * coupler.holding
        rate_hz = math.sqrt(coupler.stiffness / base.lightest()) / _STEPPER_PHASE
    elif base and loose and yields:
        rotor = _split_off_rotor(mechanics, rig, base, loose)
        reduced = 1 / (1 / rotor.inertia + 1 / loose.lightest())
        omega = math.sqrt(values["plant.stiffness"] / rig.hinge_inertia / reduced) or _GEAR_TEETH_RAD_S
        omega = min(omega, _QUICKEST_RAD_S)
        damping = 2 * _CONTACT_DAMPING_RATIO * reduced * omega
        coupler = Coupler(reduced * omega**2, damping, values["plant.backlash"] / 2, 0.0)
        rate_hz = omega / _ROTOR_PHASE
    mechanics.coupler = mechanics.integrator.coupler = coupler
    mechanics.rotor = rotor
    mechanics.step = rig.step_size if values.get("plant.whole_steps") else 0.0
    return rate_hz
