"""A recording cut into short stretches, through each of which the simulator's integrator can be run."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from pendulum_description.dynamics import State
from pendulum_identification import ratios
from pendulum_identification.fitting.driven.pole_terms import beyond
from pendulum_identification.ratios import Ratios, base_with, pole_with
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.motion import Motion
from pendulum_sim.integrator import Integrator

# The input acts this long after its row. It is no ratio of the rig, but of the log.
INPUT_LAG = "input_lag_s"
# The acceleration that a slope or a cable gives the base. It belongs to the day's set-up, not to the rig.
STEADY_PULL = "steady_pull"
# A stretch lasts this many radians of the pole's own frequency. Upright, errors grow as e to that power.
_UPRIGHT_PHASE, _HANGING_PHASE = 2.5, 3 * math.pi
_PHASE_PER_POINT, _LONGEST_STEP_S = 0.14, 0.02
_LEAST_POINTS = 6
_MOST_SUBSTEPS = 20

# From a stretch and the state at its start to the base's position and the pole's angle at each point.
Simulate = Callable[[slice, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Course:
    """`measured` has the base's position and the pole's angle from upright, `span` seconds apart.

    Where `is_pushed`, the input moves the base; else the base follows the recording.
    """

    motion: Motion
    is_pushed: bool
    frequency: float
    span: float
    time: Floats
    measured: Floats
    stretches: list[slice]

    @classmethod
    def of(cls, motion: Motion, gravity: float, is_pushed: bool) -> "Course":
        frequency = math.sqrt(gravity)
        stride = max(1, round(min(_PHASE_PER_POINT / frequency, _LONGEST_STEP_S) / motion.step))
        span, base = stride * motion.step, np.zeros(motion.angle.size) if motion.base is None else motion.base
        measured = np.column_stack([base, motion.angle])[::stride]
        unusable = motion.missing | (motion.unpowered & (is_pushed or motion.base is None))
        gaps = np.add.reduceat(unusable, np.arange(0, unusable.size, stride)) > 0
        shares = span * frequency / np.where(np.cos(measured[:, 1]) > 0.5, _UPRIGHT_PHASE, _HANGING_PHASE)
        shares = np.minimum(shares, 1 / (_LEAST_POINTS + 1))
        stretches = []
        for first, last in itertools.pairwise([-1, *np.flatnonzero(gaps), gaps.size]):
            if last - first > _LEAST_POINTS:
                done = np.cumsum(shares[first + 1 : last])
                marks = np.linspace(0, done[-1], max(1, round(done[-1])) + 1)[1:-1]
                edges = [first + 1, *(first + 1 + done.searchsorted(marks)), last]
                stretches += [slice(a, b) for a, b in itertools.pairwise(edges) if b - a >= _LEAST_POINTS]
        return cls(motion, is_pushed, frequency, span, motion.time[::stride], measured, stretches)

    def thinned(self, stretches: list[slice], most_points: int) -> list[slice]:
        """Evenly spread ones that hold about `most_points` in all."""
        points = sum(stretch.stop - stretch.start for stretch in stretches)
        if points <= most_points:
            return stretches
        count = max(1, len(stretches) * most_points // points)
        return [stretches[place] for place in np.linspace(0, len(stretches) - 1, count).round().astype(int)]

    def first_guess(self, stretch: slice) -> Floats:
        head = self.measured[stretch][:_LEAST_POINTS]
        value, slope, _ = np.polynomial.polynomial.polyfit(self.span * np.arange(len(head)), head, 2)
        return np.concatenate([value, slope])

    def simulator(self, model: Ratios) -> Simulate:
        motion = self.motion
        pole = pole_with(model, motion.kind)
        integrator = Integrator(pole)
        quickest, gain = (
            max(pole.viscous, self.frequency / _PHASE_PER_POINT / 1.5),
            model.get(ratios.GAIN, 0.0),
        )
        if self.is_pushed:
            integrator.free_base = base = base_with(model, pole)
            gain = model[ratios.BASE_GAIN] * base.inertia
            quickest = max(quickest, base.viscous / (base.inertia - base.coupling**2))
        substeps = min(math.ceil(quickest * self.span), _MOST_SUBSTEPS)
        span = self.span / substeps
        knots = self.time[0] + span * np.arange(substeps * self.time.size + 1)
        velocities = None
        if self.is_pushed or motion.base is None:
            acts_on, drive = "force" if self.is_pushed else "torque", gain * self._mean_input(model, knots)
            if integrator.free_base:
                drive += model.get(STEADY_PULL, 0.0) * integrator.free_base.inertia
        else:
            velocities = CubicSpline(self.time, self.measured[:, 0])(knots, 1)
            acts_on, drive = "acceleration", np.diff(velocities) / span

        def simulate(stretch: slice, start: Floats) -> Floats:
            position, angle, velocity, rate = start.tolist()
            first, last = stretch.start * substeps, (stretch.stop - 1) * substeps
            state: State = (
                position,
                angle,
                velocity if velocities is None else float(velocities[first]),
                rate,
            )
            states = [state]
            try:
                for value in drive[first:last].tolist():
                    setattr(integrator, acts_on, value)
                    state = integrator.step(state, span)
                    states.append(state)
            except (ValueError, ArithmeticError):  # a trial so wild that the integration blew up
                return np.full((stretch.stop - stretch.start, 2), 1e6)
            return np.asarray(np.nan_to_num(np.array(states[::substeps])[:, :2], nan=1e6).clip(-1e6, 1e6))

        return simulate

    def _mean_input(self, model: Ratios, knots: Floats) -> Floats:
        """Beyond the dead zone, between each two knots."""
        motion = self.motion
        if motion.input is None:
            return np.zeros(knots.size - 1)
        sums = np.concatenate([[0.0], np.cumsum(beyond(motion.input, model.get(ratios.DEAD_ZONE, 0.0)))])
        places = (knots - motion.start - model.get(INPUT_LAG, 0.0)) / motion.step
        return np.asarray(np.diff(np.interp(places, np.arange(sums.size), sums)) / np.diff(places))

    def state_slopes(self, simulate: Simulate, stretch: slice, start: Floats, outcome: Floats) -> Floats:
        """How each point moves with each state at the start. A base that follows has none of its own."""
        nudge = 1e-4 * (np.ptp(self.measured[stretch], axis=0) + 1e-4)
        nudges = np.concatenate([nudge, nudge * self.frequency])
        slopes = np.zeros((*outcome.shape, 4))
        slopes[:, 0, 0] = self.is_pushed
        for place in (1, 2, 3) if self.is_pushed else (1, 3):
            moved = simulate(stretch, start + nudges * np.eye(4)[place])
            slopes[:, :, place] = (moved - outcome) / nudges[place]
        return slopes

    def best_start(
        self, simulate: Simulate, stretch: slice, weights: Floats, rounds: int = 3
    ) -> tuple[Floats, Floats]:
        """The state from which the model follows the stretch best, and where it then goes."""
        measured, start = self.measured[stretch], self.first_guess(stretch)
        outcome = simulate(stretch, start)
        for _ in range(rounds):
            residual = ((measured - outcome) * weights).ravel()
            slopes = self.state_slopes(simulate, stretch, start, outcome) * weights[:, None]
            step, of_pole = (
                np.linalg.lstsq(slopes.reshape(-1, 4) * moved, residual, rcond=1e-9)[0]
                for moved in ([1, 1, 1, 1], [0, 1, 0, 1])
            )
            # Where the base sticks, the slopes by its own start mislead.
            for move in (step, 0.3 * step, of_pole):
                trial = simulate(stretch, start + move)
                if np.sum(((measured - trial) * weights) ** 2) / (residual @ residual + 1e-300) < 0.9:
                    start, outcome = start + move, trial
                    break
            else:
                break
        return start, outcome

    def sizes(self, stretches: list[slice]) -> Floats:
        """Of the base's and the pole's motion: RMS about each stretch's mean."""
        moves = np.concatenate([self.measured[one] - self.measured[one].mean(axis=0) for one in stretches])
        return np.asarray(np.sqrt(np.mean(moves**2, axis=0)) + 1e-12)
