"""A design, for people."""

import math
from collections.abc import Sequence
from typing import Any

from pendulum_common.output.terminal import with_warnings
from pendulum_description.rig import Rig
from pendulum_lab.design.designed import Designed, state_unit
from pendulum_lab.running.lab_setup import marginal_in_words

_POWERS = ("s⁵", "s⁴", "s³", "s²", "s", "")


def _polynomial(coefficients: Sequence[float]) -> str:
    pairs = zip(coefficients, _POWERS[-len(coefficients) :], strict=True)
    terms = [f"{value:.5g} {power}".strip() for value, power in pairs if value]
    text = " + ".join(terms).replace("+ -", "- ").removeprefix("1 ")
    return f"({text})" if len(terms) > 1 else text


def _pole(real: float, imaginary: float) -> str:
    omega = math.hypot(real, imaginary)
    if imaginary < 1e-5 * omega or omega < 1e-6:
        return f"{round(real, 5) + 0.0:.5g}"
    return f"{real:.5g} ± {imaginary:.5g}j   (ω {omega:.4g} rad/s, ζ {-real / omega:.3f})"


def _gains(rig: Rig, figures: dict[str, Any]) -> list[str]:
    steps = figures["stepper_gains"]
    lines = [
        f"Gains in u = -K x, u in {rig.input_unit}",
        f"  {'state':<14}{'in':<6}{'SI':>13}" + (f"{'steps per ° or mm':>20}" if steps else ""),
    ]
    for index, (state, gain) in enumerate(zip(figures["states"], figures["gains"], strict=True)):
        in_steps = f"{steps[index]:>20.4f}" if steps else ""
        lines.append(f"  {state:<14}{state_unit(rig, state):<6}{gain:>13.6f}{in_steps}")
    if figures["integral_gain"]:
        lines.append(f"  {'integral':<14}{state_unit(rig, 'integral'):<6}{figures['integral_gain']:>13.6f}")
    if rig.actuator().sets_velocity:
        coupling = rig.pole_equation().coupling
        lines.append(f"  Here pole_rate is the rate + {coupling:.5g} rad/m × the cart's velocity.")
    published = ", ".join(f"{state} {gain:.5g}" for state, gain in figures["published_gains"].items())
    lines.append(f"For your own node, on the topic `state`: {published}")
    if observer := figures["observer_gains"]:
        lines.append("Observer gains, per rad of error: " + ", ".join(f"{gain:.6f}" for gain in observer))
    return lines


def _factor(factor: float) -> str:
    return f"{factor:.3g} ({20 * math.log10(factor):+.1f} dB)" if 0 < factor < math.inf else f"{factor:g}"


def _margins(figures: dict[str, Any]) -> list[str]:
    lower, upper = (_factor(figures[f"gain_margin_{end}"]) for end in ("lower", "upper"))
    lines = [
        "Margins of the continuous loop, without plans or the drive's limits",
        f"  Gain margin:  stable with all gains scaled by {lower} to {upper.replace('inf', '∞')}",
    ]
    if figures["phase_margin_deg"] is not None:
        lines.append(
            f"  Phase margin: {figures['phase_margin_deg']:.1f}° at {figures['crossover_rad_s']:.3g} rad/s"
        )
    return [*lines, f"  Delay margin: {1000 * figures['delay_margin_s']:.1f} ms"]


def _verdict(designed: Designed, figures: dict[str, Any]) -> list[str]:
    if designed.stability == "stable":
        return _margins(figures)
    if designed.stability == "marginal":
        return [*_margins(figures), "", marginal_in_words(designed.loop.drifting)]
    if designed.loop.stability == "unstable":
        return ["This loop is UNSTABLE on this rig: an eigenvalue has a positive real part."]
    rate = designed.setup.rig.rate_hz
    return [f"This loop is UNSTABLE when sampled at {rate:g} Hz, though it is stable in continuous time."]


def in_words(designed: Designed, figures: dict[str, Any]) -> str:
    rig = designed.setup.rig
    designed_for = (
        f", designed for {figures['design_rig']}" if figures["design_rig"] != figures["rig"] else ""
    )
    transfer = " / ".join(_polynomial(values) for values in figures["transfer_function"].values())
    lines = [
        f"{figures['rig']} under {figures['controller']} in {figures['mode']} mode{designed_for}",
        "",
        f"Pole angle (rad) / input ({rig.input_unit}) = {transfer}",
        f"Hanging, with the base held: ω {rig.natural_frequency:.4g} rad/s, ζ {figures['damping_ratio']:.3g}",
        "",
        *_gains(rig, figures),
        "",
        "Closed-loop poles (eigenvalues, 1/s)",
        *(f"  {_pole(re, im)}" for re, im in figures["poles"] if im > -1e-5 * math.hypot(re, im) - 1e-6),
        "",
        *_verdict(designed, figures),
    ]
    return with_warnings("\n".join(lines), figures["warnings"] if designed.stability == "unstable" else ())
