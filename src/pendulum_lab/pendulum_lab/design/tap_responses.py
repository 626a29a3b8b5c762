"""What a tap does to a design: in the linear model, and on the simulated rig."""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import expm

from pendulum_description.linear import Matrix
from pendulum_lab.design.designed import Designed
from pendulum_lab.running.batch import Session
from pendulum_sim.taps import Tap

TAP_DEG_S = 40.0
_SAMPLES = 1500
_LONGEST_S = 10.0
# For the estimator. An unstable loop would not last so long.
_SETTLING_S = 2.0
_BESIDE_THE_POINT = ("start", "initial.", "tap.", "reference", "interlock")
# time_s from the tap, the input, and the states by name; all in SI units.
Response = dict[str, Matrix]


def _span_s(designed: Designed) -> float:
    poles = designed.loop.poles()
    if designed.loop.stability == "unstable":
        return min(_LONGEST_S, 3 / float(poles.real.max()))
    if designed.loop.stability == "marginal":
        return _LONGEST_S
    return min(_LONGEST_S, max(0.5, 4 / float(np.abs(poles.real).min())))


def linear_response(designed: Designed) -> Response:
    """With the state known exactly, and no limits."""
    loop, time_s = designed.loop, np.linspace(0, _span_s(designed), _SAMPLES)
    tick = expm(loop.matrix * time_s[1])
    rows = [loop.linear.vector({"pole_rate": math.radians(TAP_DEG_S)})]
    for _ in time_s[1:]:
        rows.append(tick @ rows[-1])
    states = np.array(rows)
    named = dict(zip(loop.linear.states, states.T, strict=True))
    return named | {"time_s": time_s, "input": -states @ loop.gains}


def undisturbed_session(designed: Designed, start: str) -> Session:
    setup = designed.setup
    given = {name: value for name, value in setup.given.items() if not name.startswith(_BESIDE_THE_POINT)}
    return Session(replace(setup, given=given | {"start": start}))


def simulated_response(designed: Designed) -> Response:
    """As `simulate` gives it: through encoders, estimator, link and limits. It ends where the pole falls."""
    setup, session = designed.setup, undisturbed_session(designed, "upright")
    before_s = 0.0 if designed.stability == "unstable" else _SETTLING_S
    session.advance(before_s)
    first = session.plant.now
    session.tap(Tap(math.radians(TAP_DEG_S)))
    session.advance(_span_s(designed))
    run = session.result()
    is_down = np.abs(run.pole_angle_rad) > math.radians(setup.rig.fallen_angle_deg)
    kept = slice(first, int(is_down.argmax()) if is_down.any() else None)
    return {
        "time_s": run.time_s[kept] - first * setup.rig.period,
        "pole_angle": run.pole_angle_rad[kept],
        "base_position": run.base_position[kept],
        "base_velocity": run.base_velocity[kept],
        "pole_rate": np.diff(run.pole_angle_rad, append=np.nan)[kept] * setup.rig.rate_hz,
        "input": run.input[kept],
    }
