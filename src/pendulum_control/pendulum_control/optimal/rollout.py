# kernel: compiled with mypyc
"""The model under a list of efforts. An effort is the base's acceleration, or without a base the input."""

import math
from typing import Final

from pendulum_control.model import Model
from pendulum_description.dynamics import PI, State, clamp

HANGING: Final = (0.0, PI, 0.0, 0.0)
STEPS_PER_KNOT: Final = 4
# Beyond this the optimiser has strayed, and the numbers would soon overflow.
_WILD: Final = 1e3


def after(model: Model, state: State, effort: float, span: float) -> State:
    """A leapfrog step. The angle is not wrapped, so it counts turns."""
    position, angle, velocity, rate = state
    half, acceleration = 0.5 * span, effort if model.actuator.travel > 0.0 else 0.0
    angle += half * rate
    middle, cosine = velocity + half * acceleration, math.cos(angle)
    push = model.pole.drift(math.sin(angle), cosine, middle, rate) + model.effect(cosine) * effort
    push -= model.sliding_friction(rate)
    rate = clamp(rate + span * push / (1.0 + half * model.pole.viscous), _WILD)
    return position + span * middle, angle + half * rate, clamp(velocity + span * acceleration, _WILD), rate


def efforts_of(knots: list[float]) -> list[float]:
    """For each step. They run straight from knot to knot, and to 0 after the last."""
    efforts = []
    for index, knot in enumerate(knots):
        change = (knots[index + 1] if index + 1 < len(knots) else 0.0) - knot
        for step in range(STEPS_PER_KNOT):
            efforts.append(knot + change * (step + 0.5) / STEPS_PER_KNOT)  # noqa: PERF401
    return efforts


def checkpoints(model: Model, knots: list[float], duration_s: float) -> list[float]:
    """From hanging: the four states and a motor's input, twice for each knot."""
    efforts = efforts_of(knots)
    span, state = duration_s / len(efforts), HANGING
    found: list[float] = []
    for index, effort in enumerate(efforts):
        state = after(model, state, effort, span)
        if index % 2 == 1:
            found += [state[0], state[1], state[2], state[3]]
            found.append(model.input_for(effort, state) if model.actuator.pushes else 0.0)
    return found
