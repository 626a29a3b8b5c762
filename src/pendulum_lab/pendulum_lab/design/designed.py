"""A design as figures and as words."""

import math
from dataclasses import dataclass
from typing import Any

from pendulum_common.parameters import Values
from pendulum_control.analysis import ClosedLoop, closed_loop, pole_transfer_function
from pendulum_control.design import Design, design_gains
from pendulum_control.estimators.choice import luenberger_gain
from pendulum_description.linear import POLE_STATES, Matrix
from pendulum_description.rig import Rig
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
        return cls(setup, values, design, closed_loop(design, setup.design_rig, setup.rig, values))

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
            "stepper_gains": _stepper_gains(rig, self.design.named_gains),
            "observer_gains": luenberger_gain(self.design.linear, self.values).tolist() if observer else None,
            "poles": [[float(pole.real), float(pole.imag)] for pole in self.loop.poles()],
            "stable": self.loop.stable,
            "delay_margin_s": self.loop.delay_margin(),
            "a": linear.a.tolist(),
            "b": linear.b.tolist(),
            "transfer_function": {"numerator": numerator.tolist(), "denominator": denominator.tolist()},
            "natural_frequency_rad_s": rig.natural_frequency,
            "damping_ratio": rig.pole_equation().viscous / (2 * rig.natural_frequency),
        }


def _stepper_gains(rig: Rig, gains: dict[str, float]) -> list[float] | None:
    """For an input in steps, with angles in degrees and lengths in millimetres."""
    if not rig.step_size:
        return None
    base = math.radians(1) if rig.base_unit == "rad" else 1e-3
    return [
        gain * (math.radians(1) if state in POLE_STATES else base) / rig.step_size
        for state, gain in gains.items()
    ]


def _polynomial(coefficients: Matrix) -> str:
    powers = ("s²", "s", "")[-len(coefficients) :]
    terms = [
        f"{value:.5g} {power}".strip() for value, power in zip(coefficients, powers, strict=True) if value
    ]
    return " + ".join(terms).replace("+ -", "- ").removeprefix("1 ")


def _pole_in_words(real: float, imaginary: float) -> str:
    omega = math.hypot(real, imaginary)
    if imaginary < 1e-5 * omega or omega < 1e-6:
        return f"{round(real, 5) + 0.0:.5g}"
    return f"{real:.5g} ± {imaginary:.5g}j   (ω {omega:.4g} rad/s, ζ {-real / omega:.3f})"


def in_words(rig: Rig, figures: dict[str, Any]) -> str:
    designed_for = (
        f", designed for {figures['design_rig']}" if figures["design_rig"] != figures["rig"] else ""
    )
    transfer = {part: _polynomial(values) for part, values in figures["transfer_function"].items()}
    steps = figures["stepper_gains"]
    lines = [
        f"{figures['rig']} under {figures['controller']} in {figures['mode']} mode{designed_for}",
        "",
        f"Pole angle / input = {transfer['numerator']} / ({transfer['denominator']})",
        f"Hanging: ω {figures['natural_frequency_rad_s']:.4g} rad/s, ζ {figures['damping_ratio']:.3g}",
        "",
        f"Gains in u = -K x, u in {rig.input_unit}",
        f"  {'state':<14}{'SI':>13}" + (f"{'steps per ° or mm':>20}" if steps else ""),
    ]
    for index, (state, gain) in enumerate(zip(figures["states"], figures["gains"], strict=True)):
        lines.append(f"  {state:<14}{gain:>13.6f}" + (f"{steps[index]:>20.4f}" if steps else ""))
    if figures["integral_gain"]:
        lines.append(f"  {'integral':<14}{figures['integral_gain']:>13.6f}")
    if rig.actuator().sets_velocity:
        lines.append(
            f"  Here pole_rate is the rate + {rig.pole_equation().coupling:.5g} × the cart's velocity."
        )
    if figures["observer_gains"]:
        lines.append("Observer gains: " + ", ".join(f"{gain:.6f}" for gain in figures["observer_gains"]))
    lines += ["", "Closed-loop poles (1/s)"]
    lines += [
        f"  {_pole_in_words(re, im)}" for re, im in figures["poles"] if im > -1e-5 * math.hypot(re, im) - 1e-6
    ]
    margin = f"Delay margin: {1000 * figures['delay_margin_s']:.1f} ms, without plans or the drive's limits"
    return "\n".join([*lines, "", margin if figures["stable"] else "This loop is UNSTABLE on this rig."])
