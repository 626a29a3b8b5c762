"""One simulated trial, and what it means to survive it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pendulum_common import wire
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import Setup
from pendulum_sim.simulation_schema import MAX_SEED
from pendulum_sim.taps import Tap
from pendulum_sim.truth import COLUMNS, Rows

TAP_TIME_S = 2.0
CALM_TIME_S = 3.0
CALM_ANGLE_DEG = 5.0
_LOOK_EVERY_S = 1.0
_ANGLE, _FLAGS = COLUMNS.index("pole_angle_rad"), COLUMNS.index("flags")


@dataclass(frozen=True)
class Probe:
    """How each level is tried: `trials` runs, whose taps alternate in sign and whose seeds differ."""

    tap_deg_s: float = 20.0
    duration_s: float = 15.0
    trials: int = 2


def _stays_up(session: Session, seconds: float, within_deg: float, banned_flags: int = 0) -> bool:
    """Ends at the first loss, so a fall costs little."""
    blocks: list[Rows] = []
    session.on_rows = blocks.append
    looks = math.ceil(seconds / _LOOK_EVERY_S)
    for _ in range(looks):
        session.advance(seconds / looks)
        rows = np.concatenate(blocks)
        blocks.clear()
        upright = np.abs(rows[:, _ANGLE]).max() <= math.radians(within_deg)
        if not upright or (rows[:, _FLAGS].astype(int) & banned_flags).any():
            return False
        # Before the first plan a delayed controller is idle, which is no loss. A swing-up is no recovery.
        if session.controller.phase == "fault" or session.controller.loop.memory.swing_time > 0:
            return False
    return session.controller.phase == "balance"


def recovers(setup: Setup, changes: Mapping[str, Any], duration_s: float, tap_deg_s: float = 0.0) -> bool:
    """Whether the law alone keeps the pole up, and ends with it near upright and the base off its stops."""
    session = Session(replace(setup, given=setup.given | dict(changes)))
    fallen_deg, left_s = setup.rig.fallen_angle_deg, duration_s - CALM_TIME_S
    if tap_deg_s:
        if not _stays_up(session, TAP_TIME_S, fallen_deg):
            return False
        session.tap(Tap(math.radians(tap_deg_s)))
        left_s -= TAP_TIME_S
    return _stays_up(session, left_s, fallen_deg) and _stays_up(
        session, CALM_TIME_S, CALM_ANGLE_DEG, wire.FLAG_BRAKING
    )


def survives(setup: Setup, changes: Mapping[str, Any], probe: Probe) -> bool:
    first_seed = setup.given.get("seed", 0)
    return all(
        recovers(
            setup,
            # From exactly upright, so that a long delay is not failed by the wait for the first plan.
            {"initial.scatter_deg": 0.0, **changes, "seed": (first_seed + trial) % (MAX_SEED + 1)},
            probe.duration_s,
            probe.tap_deg_s * (-1) ** trial,
        )
        for trial in range(probe.trials)
    )
