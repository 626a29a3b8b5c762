"""How good a tuning is, on the realistic simulation and across the doubt about its model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pendulum_common.errors import InputError
from pendulum_lab.robustness.survival import recovers
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import Setup
from pendulum_sim.taps import Tap

Settings = Mapping[str, Any]

CHECK_TAP_DEG_S = 20.0
_LEAST_TAP_DEG_S, _MOST_TAP_DEG_S = 8.0, 1024.0
_HALVINGS = 7
_TRIAL_S = 7.0
_SWING_UP_S = 20.0
_RESTLESS_RAD = math.radians(0.5)
_RESTLESS_INPUT = 0.1  # of its limit


def corners(gravity: float, gain: float, delay_s: float) -> list[Settings]:
    """The plants to try. `gravity` and `gain` are the shares by which those may be off."""
    plant = {"plant.realistic": True, "link.delay_ms": min(1000 * delay_s, 500.0)}
    return [
        plant
        | {"plant.gravity_scale": 1 + side * gravity, "plant.input_scale": 1 - side * gain, "seed": seed}
        for seed, side in enumerate((1, -1))
    ]


@dataclass(frozen=True)
class Balancing:
    """In the worst corner. A tuning that loses the pole at rest has a tap of 0."""

    largest_tap_deg_s: float = 0.0
    rms_pole_angle_rad: float = math.inf
    rms_input_share: float = math.inf

    @property
    def score(self) -> float:
        """Twice the tap is worth four times the restlessness."""
        restless = math.hypot(self.rms_pole_angle_rad / _RESTLESS_RAD, self.rms_input_share / _RESTLESS_INPUT)
        return self.largest_tap_deg_s / math.sqrt(0.5 + restless)


def _session(setup: Setup, settings: Settings) -> Session:
    return Session(replace(setup, given=setup.given | dict(settings)))


def balancing(setup: Setup, settings: Settings, plants: Sequence[Settings]) -> Balancing:
    actuator, angle, effort = setup.rig.actuator(), 0.0, 0.0
    for plant in plants:
        try:
            session = _session(setup, {**settings, **plant})
        except InputError:
            return Balancing()
        session.advance(_TRIAL_S)
        run = session.result()
        if not run.summary["balanced"] or run.summary["fault"]:
            return Balancing()
        angle = max(angle, float(np.std(run.pole_angle_rad)))
        effort = max(
            effort,
            float(np.std(run.input))
            / (actuator.max_speed if actuator.sets_velocity else actuator.max_effort),
        )
    low, high = _LEAST_TAP_DEG_S, _MOST_TAP_DEG_S
    for _ in range(_HALVINGS):
        tap = math.sqrt(low * high)
        holds = all(
            recovers(setup, {**settings, **plant}, _TRIAL_S, tap * (-1) ** n)
            for n, plant in enumerate(plants)
        )
        low, high = (tap, high) if holds else (low, tap)
    return Balancing(low if low > _LEAST_TAP_DEG_S else 0.0, angle, effort)


def swing_up_s(setup: Setup, settings: Settings, plants: Sequence[Settings]) -> float:
    """The longest that it takes. Infinite unless the pole then takes a tap in every corner."""
    longest = 0.0
    for plant in plants:
        session = _session(setup, {**settings, **plant, "start": "hanging"})
        while (
            session.plant.now < _SWING_UP_S * setup.rig.rate_hz
            and session.controller.loop.memory.balance_time < 4
        ):
            session.advance(1.0)
        session.tap(Tap(math.radians(CHECK_TAP_DEG_S)))
        session.advance(4.0)
        summary = session.summary()
        longest = max(
            longest, summary["up_time_s"] if summary["balanced"] and not summary["fault"] else math.inf
        )
    return longest
