"""One trial: what is to happen in it, and what came of it."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from pendulum_description.dynamics import clamp
from pendulum_lab.experiments.conditions import Condition, Event
from pendulum_lab.running.lab_setup import Setup
from pendulum_sim.simulation_schema import MAX_SEED
from pendulum_sim.taps import MAX_RATE_DEG_S, Tap
from pendulum_sim.truth import Rows


class RigError(Exception):
    """The nodes or the rig cannot go on. The message names the cause and the fix."""


@dataclass(frozen=True)
class Trial:
    """`number` counts from 1. Trials of one number share their seed, so conditions meet the same chance."""

    condition: Condition
    number: int

    @property
    def seed(self) -> int:
        return int(self.condition.setup.given.get("seed", 0) + self.number - 1) % (MAX_SEED + 1)

    @property
    def taps(self) -> list[tuple[int, float]]:
        """(tick, deg/s), with this trial's scatter."""
        chance = random.Random(self.seed)
        return [
            (event.tick, clamp(round(chance.gauss(event.tap_deg_s, event.tap_sd_deg_s), 6), MAX_RATE_DEG_S))
            for event in self.condition.events
            if event.tap_deg_s is not None
        ]

    @property
    def changes(self) -> list[Event]:
        return [event for event in self.condition.events if event.changes]

    @property
    def simulated(self) -> Setup:
        """All but the changes, as settings: a bag's snapshots then hold the seed and the taps."""
        setup, period = self.condition.setup, self.condition.rig.period
        own = {
            "seed": self.seed,
            "duration_s": self.condition.ticks * period,
            "tap.schedule": ",".join(f"{tick * period:.12g}:{size!r}" for tick, size in self.taps),
        }
        return replace(setup, given=setup.given | own)


def tap_of(deg_s: float) -> Tap:
    return Tap(math.radians(deg_s))


@dataclass(frozen=True)
class Trace:
    """`rows` has truth.CSV_COLUMNS for each tick, and NaN after the time for a tick that was not heard.

    On running nodes, `first_tick` is the rig's tick at time 0, and `late_s` the most that an event came late.
    `cause` is why the pole fell, where that is not the fault.
    """

    rows: Rows
    fault: str
    first_tick: int = 0
    late_s: float = 0.0
    cause: str = ""


# Runs a trial, and records it in a new bag if it is given a folder.
Runner = Callable[[Trial, Path | None], Trace]
