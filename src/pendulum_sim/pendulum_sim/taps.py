"""The tapper's parameters, and which taps they ask for."""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter, Schema, Values, only_when, three_digits
from pendulum_common.wire import to_float32
from pendulum_description.rig import Rig, rig_parameters
from pendulum_sim.simulation_schema import MAX_DURATION_S

MAX_TAPS = 1000
MAX_RATE_DEG_S = 3600.0
_TIME = Parameter("A tap's time", 0.0, "", 0, MAX_DURATION_S)
_RATE = Parameter("A tap's deg/s", 0.0, "", -MAX_RATE_DEG_S, MAX_RATE_DEG_S)


@dataclass(frozen=True)
class Tap:
    """As pendulum_msgs/Tap, without its time."""

    rate_change: float = 0.0
    impulse: float = 0.0
    height: float = 0.0

    def pole_rate_change(self, rig: Rig) -> float:
        """rad/s, with the base held by its drive. Rounded as the message is, so batch and live runs agree."""
        rate_change, impulse, height = map(to_float32, (self.rate_change, self.impulse, self.height))
        return rate_change + impulse * height / rig.hinge_inertia

    def reaction(self, rig: Rig) -> float:
        """The impulse on the base, per pole inertia. A change of rate alone leaves the base as it is."""
        impulse, height = to_float32(self.impulse), to_float32(self.height)
        return impulse * (rig.lever - rig.pole_equation().coupling * height) / rig.hinge_inertia

    def is_bearable(self, rig: Rig) -> bool:
        """An impulse at the hinge leaves a held pole still, yet throws a base that a motor drives."""
        at_the_tip = self.impulse * rig.pole.length / rig.hinge_inertia if rig.actuator().pushes else 0.0
        sizes = self.pole_rate_change(rig), at_the_tip
        return all(abs(math.degrees(size)) <= MAX_RATE_DEG_S + 1 for size in sizes)

    def as_event(self, rig: Rig, tick: int) -> dict[str, float]:
        return {"tick": tick, "rate_change_rad_s": self.pole_rate_change(rig)}


def tapper_schema(rig: Rig) -> Schema:
    length = rig.pole.length
    per_deg_s = math.radians(1) * rig.hinge_inertia / length
    usual, most = three_digits(40 * per_deg_s), three_digits(720 * per_deg_s)
    rate = [Parameter("tap.rate_deg_s", 40.0, "Change of the pole's rate.", -720, 720)]
    impulse = [
        Parameter("tap.impulse", usual, "Impulse (N·s).", -most, most),
        Parameter("tap.height", length, "From the hinge to where it lands (m).", 0, length),
    ]
    return Schema(
        [
            *rig_parameters(rig),
            Parameter("tap.form", "rate", "How a tap's size is given.", choices=("rate", "impulse")),
            *only_when("tap.form", ("rate",), rate),
            *only_when("tap.form", ("impulse",), impulse),
            Parameter("tap.period_s", 0.0, "Tap at each multiple of this time; 0 for never.", 0, 600),
            Parameter("tap.schedule", "", "Taps as TIME:DEG_PER_S, with commas between.", read_only=True),
            Parameter("tap.lead_s", 0.5, "How far ahead taps are sent.", 0.1, MAX_DURATION_S, read_only=True),
        ]
    )


def parse_schedule(text: str) -> list[tuple[float, Tap]]:
    """(seconds, tap) in order of time, from "2:40, 5:-40"."""
    entries = [entry.strip() for entry in text.split(",") if entry.strip()]
    if len(entries) > MAX_TAPS:
        raise InputError(f"A schedule holds at most {MAX_TAPS} taps. Use tap.period_s for more.")
    schedule = []
    for entry in entries:
        time, colon, rate = entry.partition(":")
        if not colon:
            raise InputError(f"The tap '{entry:.40}' is not TIME:DEG_PER_S. Write it like 2:40.")
        schedule.append((float(_TIME.check(time)), Tap(math.radians(float(_RATE.check(rate))))))
    return sorted(schedule, key=lambda timed: timed[0])


def chosen_tap(values: Values) -> Tap:
    if values["tap.form"] == "rate":
        return Tap(rate_change=math.radians(values["tap.rate_deg_s"]))
    return Tap(impulse=values["tap.impulse"], height=values["tap.height"])


def timed_taps(rig: Rig, values: Values, from_tick: int = 0) -> Iterator[tuple[int, Tap]]:
    """Every scheduled and periodic tap from `from_tick` on, as (tick, tap) in order. It may be endless."""
    listed = ((round(time * rig.rate_hz), tap) for time, tap in parse_schedule(values["tap.schedule"]))
    upcoming = [(tick, tap) for tick, tap in listed if tick >= from_tick]
    if values["tap.period_s"] == 0:
        return iter(upcoming)
    period = max(1, round(values["tap.period_s"] * rig.rate_hz))
    first = max(1, math.ceil(from_tick / period)) * period
    periodic = zip(itertools.count(first, period), itertools.repeat(chosen_tap(values)))
    return heapq.merge(upcoming, periodic, key=lambda timed: timed[0])
