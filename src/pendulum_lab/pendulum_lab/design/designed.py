"""A design and its figures."""

import math
from dataclasses import dataclass
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_control.analysis import ClosedLoop, closed_loop, pole_transfer_function
from pendulum_control.design import Design, design_gains
from pendulum_control.estimators.choice import luenberger_gain
from pendulum_description.linear import POLE_STATES, STATES
from pendulum_description.rig import Rig
from pendulum_lab.design.margins import margins_of
from pendulum_lab.running.lab_setup import Setup


@dataclass(frozen=True)
class Designed:
    """Gains for `setup.design_rig`, and the loop that they close on `setup.rig`."""

    setup: Setup
    values: Values
    design: Design
    loop: ClosedLoop

    @classmethod
    def of(cls, setup: Setup) -> "Designed":
        values = setup.values_of("controller")
        design = design_gains(setup.design_rig, values)
        if not design.is_the_laws:
            raise InputError(
                f"The law '{values['controller']}' has no function `gains`, so there is no linear "
                "loop to analyse. "
                "Try it with `simulate` or `robustness`."
            )
        return cls(setup, values, design, closed_loop(design, setup.design_rig, setup.rig, values))

    @property
    def stability(self) -> str:
        """On the mounted rig. Sampling can spoil a loop whose continuous poles are all stable."""
        if self.design.instability and self.setup.design_rig is self.setup.rig:
            return "unstable"
        return self.loop.stability

    def _margins(self) -> dict[str, Any]:
        margins = None if self.stability == "unstable" else margins_of(self.loop)
        return {
            "delay_margin_s": self.loop.delay_margin() if margins else 0.0,
            "gain_margin_lower": margins and margins.lowest_factor,
            "gain_margin_upper": margins and margins.highest_factor,
            "phase_margin_deg": margins and margins.phase_deg,
            "crossover_rad_s": margins and margins.crossover_rad_s,
        }

    def figures(self) -> dict[str, Any]:
        rig, linear = self.setup.rig, self.setup.rig.linearise(self.values["mode"])
        numerator, denominator = pole_transfer_function(linear)
        observer = self.values["estimator"] == "luenberger"
        return {
            "rig": rig.name,
            "design_rig": self.setup.design_rig.name,
            "controller": self.values["controller"],
            "mode": self.values["mode"],
            "states": list(linear.states),
            "gains": self.design.gains.tolist(),
            "integral_gain": self.design.integral_gain,
            "published_gains": _published_gains(self.setup.design_rig, self.design.named_gains),
            "stepper_gains": _stepper_gains(rig, self.design.named_gains),
            "observer_gains": luenberger_gain(self.design.linear, self.values).tolist() if observer else None,
            "poles": [[float(pole.real), float(pole.imag)] for pole in self.loop.poles()],
            "stable": self.stability == "stable",
            "stability": self.stability,
            **self._margins(),
            "a": linear.a.tolist(),
            "b": linear.b.tolist(),
            "transfer_function": {"numerator": numerator.tolist(), "denominator": denominator.tolist()},
            "natural_frequency_rad_s": rig.natural_frequency,
            "damping_ratio": rig.pole_equation().viscous / (2 * rig.natural_frequency),
            "warnings": self.setup.warnings(),
        }


def _published_gains(rig: Rig, gains: dict[str, float]) -> dict[str, float]:
    """For the topic `state`, which has the pole's plain rate and no integral."""
    published = {state: gains.get(state, 0.0) for state in (STATES if rig.base else POLE_STATES)}
    if rig.actuator().sets_velocity:
        published["base_velocity"] += rig.pole_equation().coupling * published["pole_rate"]
    return published


def _stepper_gains(rig: Rig, gains: dict[str, float]) -> list[float] | None:
    """For an input in steps, with angles in degrees and lengths in millimetres."""
    if not rig.step_size:
        return None
    base = math.radians(1) if rig.base_unit == "rad" else 1e-3
    return [
        gain * (math.radians(1) if state in POLE_STATES else base) / rig.step_size
        for state, gain in gains.items()
    ]


def state_unit(rig: Rig, state: str) -> str:
    tracked = "rad" if rig.tracked_state == "pole_angle" else rig.base_unit
    of_the_base = {"base_position": rig.base_unit, "base_velocity": f"{rig.base_unit}/s"}
    return (of_the_base | {"pole_angle": "rad", "pole_rate": "rad/s", "integral": f"{tracked}·s"})[state]
