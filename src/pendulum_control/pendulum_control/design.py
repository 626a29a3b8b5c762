"""From a rig and parameter values to gains, refusing those that cannot balance it."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.linalg import expm

from pendulum_common.errors import InputError
from pendulum_common.parameters import Value, Values
from pendulum_control.estimators.derivative import tustin_pole
from pendulum_control.laws.catalogue import laws
from pendulum_control.stability import GROWTH_TOLERANCE, Stability, stability_of
from pendulum_description.linear import LinearModel, Matrix
from pendulum_description.rig import Rig


class UnstableDesignError(InputError):
    """Whoever knows that the rig is simulated may add that `allow_unstable` would accept the design."""


@dataclass(frozen=True)
class Design:
    """u = -gains x - integral_gain z, with x in the order of `linear.states`.

    `stability` is on the rig that it was made for, sampled at its rate. `instability` words a bad one.
    """

    linear: LinearModel
    gains: Matrix
    integral_gain: float
    stability: Stability = "stable"
    instability: str = ""
    is_the_laws: bool = True  # or else the gains are LQR's, for a law that gives none

    @property
    def named_gains(self) -> dict[str, float]:
        return {state: float(gain) for state, gain in zip(self.linear.states, self.gains, strict=True)}

    def loop_on(self, rig: Rig, mode: str) -> tuple[LinearModel, Matrix]:
        """`rig`'s model and the whole feedback on it, with any integral as one more state."""
        linear = rig.linearise(mode)
        if self.integral_gain == 0:
            return linear, self.gains
        return linear.with_integral_of(rig.tracked_state), np.append(self.gains, self.integral_gain)


def design_gains(rig: Rig, values: Values) -> Design:
    """`values` holds every parameter of the controller. An unstable loop needs `allow_unstable`."""
    design = _design(rig, tuple(values.items()), laws()[values["controller"]])
    if design.instability and not values.get("allow_unstable"):
        raise UnstableDesignError(design.instability)
    return design


@functools.lru_cache(maxsize=16)  # trials that differ only in their seed share a design
def _design(rig: Rig, items: tuple[tuple[str, Value], ...], law: Any) -> Design:
    values: Values = dict(items)
    linear, name = rig.linearise(values["mode"]), values["controller"]
    gains = np.asarray(law.gains(linear, values), dtype=float) + 0.0
    if gains.shape != linear.b.shape or not np.isfinite(gains).all():
        raise InputError(
            f"The law '{name}' must give one finite gain for each of: {', '.join(linear.states)}."
        )
    integral_gain = 0.0
    if values["mode"] == "position" and values.get("integral.gain"):
        # It pushes the way that the pole's own gain does: negative with a base, positive on the hinge.
        integral_gain = float(np.copysign(values["integral.gain"], gains[linear.states.index("pole_angle")]))
    design = Design(linear, gains, integral_gain)
    whole, feedback = design.loop_on(rig, values["mode"])
    if not getattr(law, "has_gains", True):
        flaw = law.flaw(linear, values)
        return replace(
            design, stability="unstable" if flaw else "stable", instability=flaw, is_the_laws=False
        )
    flaw = _flaw(whole, feedback, rig, values)
    stability = "unstable" if flaw else stability_of(whole.a - np.outer(whole.b, feedback))
    return replace(design, stability=stability, instability=flaw)


def _sampled_loop(linear: LinearModel, gains: Matrix, rig: Rig, cutoff: float | None) -> Matrix:
    """One tick of (x, filtered rate, last input). A model-based estimator adds only its own stable poles."""
    n, rate = len(gains), linear.states.index("pole_rate")
    if rig.actuator().pushes:
        # What is filtered there is rate + coupling * velocity.
        carried = np.outer(np.eye(n)[rate], linear.vector({"base_velocity": rig.pole_equation().coupling}))
        to, back = np.eye(n) + carried, np.eye(n) - carried
        linear, gains = replace(linear, a=to @ linear.a @ back, b=to @ linear.b), gains @ back
    continuous = np.zeros((n + 2, n + 2))  # x, the integral of the rate over the tick, the input
    continuous[:n, :n], continuous[:n, -1], continuous[n, rate] = linear.a, linear.b, 1.0
    tick = expm(continuous * rig.period)
    command = np.append(-gains, [0.0, 0.0])
    if cutoff is not None:
        command[[rate, n]] = command[[n, rate]]
    last_input = np.eye(n + 2)[-1]
    mean_input = (command + last_input) / 2 if rig.actuator().sets_velocity else command
    loop = np.outer(tick[:, -1], mean_input)
    loop[:, :n] += tick[:, :n]
    memory = 0.0 if cutoff is None else tustin_pole(cutoff, rig.period)
    loop[n] *= (1 - memory) / rig.period
    loop[n, n] += memory
    loop[-1] = command
    return loop


def _flaw(linear: LinearModel, gains: Matrix, rig: Rig, values: Values) -> str:
    """Empty unless the loop is unstable."""
    law = values["controller"]
    worst = max(np.linalg.eigvals(linear.a - np.outer(linear.b, gains)), key=lambda pole: pole.real)
    if worst.real > GROWTH_TOLERANCE:
        where = f"{worst.real:.3g}" + (f" ± {abs(worst.imag):.3g}j" if worst.imag else "")
        return (
            f"That makes the {law} loop unstable, with an eigenvalue at {where}. Go back toward the defaults."
        )
    cutoff = values["derivative.cutoff"] if values["estimator"] == "derivative" else None
    if (
        np.abs(np.linalg.eigvals(_sampled_loop(linear, gains, rig, cutoff))).max()
        > 1 + GROWTH_TOLERANCE * rig.period
    ):
        fix = "Lower the gains (a larger lqr.r, or a smaller omega or lambda)" + (
            ", or raise derivative.cutoff" if cutoff else ""
        )
        return f"That makes the {law} loop unstable when sampled at {rig.rate_hz:g} Hz. {fix}."
    return ""
