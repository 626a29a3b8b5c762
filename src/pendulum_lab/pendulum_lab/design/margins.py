"""Gain and phase margins of the loop broken at the input, and its root locus."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from pendulum_control.analysis import ClosedLoop, Complex
from pendulum_description.linear import Matrix

# Beyond these, a factor on the gains is the rounding of a pole or zero at the origin.
_LEAST_FACTOR, _MOST_FACTOR = 1e-7, 1e7
_NEARLY_ZERO_RAD_S = 1e-4


@dataclass(frozen=True)
class Margins:
    """The loop stays stable with all gains scaled by any factor between the two.

    The phase margin is the least turn, either way, that takes a crossover to -1; None without a crossover.
    """

    lowest_factor: float
    highest_factor: float
    phase_deg: float | None
    crossover_rad_s: float | None


def _scaled(loop: ClosedLoop, factor: float) -> ClosedLoop:
    return replace(loop, gains=factor * loop.gains)


def polynomials(loop: ClosedLoop) -> tuple[Matrix, Matrix]:
    """N and D of L(s) = N(s) / D(s), which closes to D + N."""
    denominator = np.poly(loop.linear.a).real.astype(float)
    return np.poly(loop.matrix).real.astype(float) - denominator, denominator


def _critical_factors(loop: ClosedLoop) -> list[float]:
    """Those that put a pole on the imaginary axis: -1 / L(jω) wherever L(jω) is real and negative."""
    numerator, denominator = polynomials(loop)
    on_axis = 1j ** np.arange(len(denominator))[::-1]
    roots = np.roots(np.convolve(numerator * on_axis, np.conj(denominator * on_axis)).imag)
    omega = roots[(roots.real > _NEARLY_ZERO_RAD_S) & (np.abs(roots.imag) < 1e-6 * np.abs(roots))].real
    with np.errstate(all="ignore"):
        factors = -1 / loop.loop_response(np.append(omega, _NEARLY_ZERO_RAD_S)).real
    return sorted(float(factor) for factor in factors if _LEAST_FACTOR < factor < _MOST_FACTOR)


def margins_of(loop: ClosedLoop) -> Margins | None:
    """None for an unstable loop, which has no margin to lose."""
    if loop.stability == "unstable":
        return None
    factors = _critical_factors(loop)
    below = [f for f in factors if f < 1 and _scaled(loop, 0.97 * f).stability == "unstable"]
    above = [f for f in factors if f > 1 and _scaled(loop, 1.03 * f).stability == "unstable"]
    omega = loop.crossovers()
    phases = np.degrees(np.angle(-loop.loop_response(omega)))
    nearest = int(np.abs(phases).argmin()) if len(omega) else None
    return Margins(
        max(below, default=0.0),
        min(above, default=math.inf),
        None if nearest is None else float(phases[nearest]),
        None if nearest is None else float(omega[nearest]),
    )


def root_locus(loop: ClosedLoop) -> Complex:
    """The poles as all gains are scaled up from 0: a row for each factor, and a column for each branch."""
    numerator, denominator = polynomials(loop)
    # Branches meet where d(D / N) / ds is 0, and a line that missed that point would cut the corner.
    slope: Matrix = np.polysub(
        np.polymul(np.polyder(denominator), numerator), np.polymul(denominator, np.polyder(numerator))
    )
    with np.errstate(all="ignore"):
        meetings = (-1 / loop.loop_response(np.roots(slope) / 1j)).real
    factors = np.sort([0.0, *np.geomspace(1e-4, 1e3, 1500), *meetings[(meetings > 0) & (meetings < 1e3)]])
    rows = [_scaled(loop, factors[0]).poles()]
    for factor in factors[1:]:
        poles = _scaled(loop, factor).poles()
        rows.append(poles[linear_sum_assignment(np.abs(rows[-1][:, None] - poles) ** 2)[1]])
    return np.array(rows)
