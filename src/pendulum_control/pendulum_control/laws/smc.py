# kernel: compiled with mypyc
"""Sliding-mode control on the nonlinear model, with a boundary layer and a gated loop that holds the base."""

import math
from typing import Final

import numpy as np

from pendulum_common.parameters import Parameter, Values
from pendulum_control.gains import by_effort, from_effort, with_outer_loop
from pendulum_control.laws.base import Law, LinearLaw, Setpoint
from pendulum_control.laws.shared import brisk_frequency, outer_loop
from pendulum_control.model import Model
from pendulum_description.dynamics import State, clamp
from pendulum_description.linear import POLE_STATES, LinearModel, Matrix
from pendulum_description.rig import Rig

_LEAST_COSINE: Final = 0.2


def parameters(rig: Rig) -> list[Parameter]:
    slope = brisk_frequency(rig)
    boundary = 50.0 if rig.actuator().travel else 150.0
    own = [
        Parameter("smc.lambda", slope, "Slope of the surface s = rate + λ angle.", 0.5, 100, unit="1/s"),
        Parameter("smc.reaching_deg_s2", slope * boundary, "K in s' = -K sat(s/φ).", 10, 20000, unit="°/s²"),
        Parameter("smc.boundary_deg_s", boundary, "Half-width φ of the boundary layer.", 1, 500, unit="°/s"),
        Parameter("smc.max_angle_deg", 25.0, "Beyond this angle the law gives up.", 5, 90, unit="°"),
    ]
    outer = outer_loop("smc", rig)
    blend = [
        Parameter("smc.base_scale", 1.0, "Scales the loop that holds the base.", 0, 2, unit="×"),
        Parameter("smc.gate_deg", 5.0, "That loop pauses beyond this angle.", 0.5, 45, unit="°"),
        Parameter("smc.gate_deg_s", 150.0, "That loop pauses beyond this rate.", 10, 1000, unit="°/s"),
    ]
    return own + outer + (blend if outer else [])


def gains(linear: LinearModel, values: Values) -> Matrix:
    """Inside the boundary layer s' = -(K/φ) s, which is linear feedback."""
    driven = by_effort(linear)
    pole = driven.only(POLE_STATES)
    surface = np.array([values["smc.lambda"], 1.0])
    decay = values["smc.reaching_deg_s2"] / values["smc.boundary_deg_s"]
    inner = (surface @ pole.a + decay * surface) / (surface @ pole.b)
    whole = with_outer_loop(
        driven, inner, values.get("smc.outer_omega", 0.0), values.get("smc.outer_zeta", 0.0)
    )
    scales = [1.0 if state in POLE_STATES else values["smc.base_scale"] for state in linear.states]
    return from_effort(linear, whole * scales)


class SlidingMode(Law):
    def __init__(self, model: Model, outer: LinearLaw, values: Values) -> None:
        super().__init__()
        self.model = model
        self.outer = outer
        self.slope: float = values["smc.lambda"]
        self.reaching = math.radians(values["smc.reaching_deg_s2"])
        self.per_boundary = 1.0 / math.radians(values["smc.boundary_deg_s"])
        self.gate_angle = math.radians(values.get("smc.gate_deg", 0.0))
        self.gate_rate = math.radians(values.get("smc.gate_deg_s", 0.0))
        self.max_angle = math.radians(values["smc.max_angle_deg"])

    def command(self, state: State, setpoint: Setpoint) -> float:
        """Solves  s' = drift + λ rate + effect u = -K sat(s/φ)  for u."""
        _, angle, velocity, rate = state
        model = self.model
        cosine = math.cos(angle)
        surface = rate + model.carry * (velocity - setpoint[2]) + self.slope * (angle - setpoint[1])
        excess = model.pole.drift(math.sin(angle), cosine, velocity, rate) + self.slope * rate
        excess += self.reaching * clamp(surface * self.per_boundary, 1.0)
        effect = model.effect(max(cosine, _LEAST_COSINE))
        if model.actuator.sets_velocity:
            # A change of velocity changes the rate at once, and reaches s' through the terms in the rate.
            wanted = velocity - excess / (effect * (self.slope - model.pole.viscous))
        else:
            wanted = model.input_for(-excess / effect, state)
        if abs(angle) < self.gate_angle and abs(rate) < self.gate_rate:
            wanted += self.outer.feedback(state, setpoint)
        return wanted


def build(model: Model, gains: dict[str, float], values: Values) -> Law:
    base_gains = {state: gain for state, gain in gains.items() if state not in POLE_STATES}
    if "base_velocity" in base_gains:
        # The nonlinear part already cancels the base's viscous friction.
        base_gains["base_velocity"] += model.input_per_velocity
    return SlidingMode(model, LinearLaw(model, base_gains), values)
