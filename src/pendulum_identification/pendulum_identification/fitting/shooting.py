# kernel: compiled with mypyc
"""The simulator's own integrator, run through a recording's sample times with the base held."""

from pendulum_description.dynamics import PI, Pole, State
from pendulum_sim.integrator import Integrator


def shoot(
    pole: Pole, time: float, angle: float, rate: float, times: list[float], max_step: float
) -> tuple[list[float], float]:
    """The angle from hanging at each of the rising `times`, and the rate at the last."""
    integrator = Integrator(pole)
    state: State = (0.0, PI + angle, 0.0, rate)
    angles: list[float] = []
    for until in times:
        steps = int((until - time) / max_step) + 1
        span = (until - time) / steps
        for _ in range(steps):
            state = integrator.step(state, span)
        angles.append(state[1] - PI)
        time = until
    return angles, state[3]
