"""What a design does on a rig: poles, margins, frequency response and transfer function."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

from pendulum_common.parameters import Values
from pendulum_control.design import Design
from pendulum_control.estimators.choice import linear_filter
from pendulum_control.stability import Stability, drifting_states, stability_of
from pendulum_description.linear import POLE_STATES, LinearModel, Matrix
from pendulum_description.rig import Rig

Complex = NDArray[np.complex128]


def _numerator(a: Matrix, b: Matrix, c: Matrix) -> Matrix:
    """Of c (sI - a)⁻¹ b, over det(sI - a)."""
    return np.asarray(np.poly(a - np.outer(b, c)) - np.poly(a)).real


def pole_transfer_function(linear: LinearModel) -> tuple[Matrix, Matrix]:
    """From the input to the pole's angle, highest power first."""
    pole = linear.only(POLE_STATES)
    numerator = np.round(_numerator(pole.a, pole.b, np.array([1.0, 0.0])), 9)
    return np.trim_zeros(numerator, "f") + 0.0, np.round(np.poly(pole.a), 9) + 0.0


@dataclass(frozen=True)
class ClosedLoop:
    """`linear` under u = -gains x, in continuous time."""

    linear: LinearModel
    gains: Matrix

    @property
    def matrix(self) -> Matrix:
        return self.linear.a - np.outer(self.linear.b, self.gains)

    def poles(self) -> Complex:
        """Fastest first."""
        return np.sort_complex(np.linalg.eigvals(self.matrix).astype(complex))

    @property
    def stability(self) -> Stability:
        return stability_of(self.matrix)

    @property
    def stable(self) -> bool:
        """Every motion dies away, which in a marginal loop it does not."""
        return self.stability == "stable"

    @property
    def drifting(self) -> tuple[str, ...]:
        """The states that a marginal loop does not bring back."""
        return drifting_states(self.matrix, self.linear.states)

    def _polynomials(self) -> tuple[Matrix, Matrix]:
        return _numerator(self.linear.a, self.linear.b, self.gains), np.poly(self.linear.a).astype(float)

    def loop_response(self, omega: Matrix) -> Complex:
        """L(jω) = K (jωI - A)⁻¹ B: the loop broken at the input."""
        numerator, denominator = self._polynomials()
        return np.asarray(np.polyval(numerator, 1j * omega) / np.polyval(denominator, 1j * omega))

    def crossovers(self) -> Matrix:
        """Every ω at which |L(jω)| is 1, from N(s) N(-s) = D(s) D(-s)."""
        numerator, denominator = self._polynomials()
        mirror = (-1.0) ** np.arange(len(denominator))[::-1]
        roots = np.roots(
            np.convolve(numerator, numerator * mirror) - np.convolve(denominator, denominator * mirror)
        )
        return np.asarray(roots[(roots.imag > 1e-3) & (np.abs(roots.real) < 1e-6 * np.abs(roots))].imag)

    def delay_margin(self) -> float:
        """Seconds of input delay that make the loop unstable without plans; 0 if it is already."""
        if self.stability == "unstable":
            return 0.0
        omega = self.crossovers()
        phase_margins = (np.angle(self.loop_response(omega)) + math.pi) % math.tau
        return float((phase_margins / omega).min(initial=math.inf))

    def tap_response(self, rate_change: float, period: float, samples: int) -> Matrix:
        """The states after a tap, one row per sample."""
        tick = expm(self.matrix * period)
        rows = [self.linear.vector({"pole_rate": rate_change})]
        for _ in range(samples - 1):
            rows.append(tick @ rows[-1])
        return np.array(rows)


def closed_loop(design: Design, design_rig: Rig, rig: Rig, values: Values) -> ClosedLoop:
    """The loop that `design`, made for `design_rig`, closes on `rig`.

    On the rig that it was made for, the state counts as known. On another, the estimator's model is wrong
    too and moves the poles, so its two states join the loop.
    """
    plant, gains = design.loop_on(rig, values["mode"])
    own = design.loop_on(design_rig, values["mode"])[0]
    if np.array_equal(plant.a, own.a) and np.array_equal(plant.b, own.b):
        return ClosedLoop(plant, gains)
    filter_a, filter_b, filter_gain = linear_filter(design_rig, values)
    pole = [plant.states.index(state) for state in POLE_STATES]
    a = np.pad(plant.a, (0, 2))
    a[-2:, -2:], a[-2:, pole[0]] = filter_a, filter_gain
    on_estimates = np.append(gains, gains[pole])
    on_estimates[pole] = 0.0
    states = (*plant.states, *(f"estimated_{state}" for state in POLE_STATES))
    return ClosedLoop(LinearModel(states, a, np.append(plant.b, filter_b)), on_estimates)
