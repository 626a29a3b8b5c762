"""The lab from a notebook, without ROS. Bad input raises InputError, which is a ValueError."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_identification import identify
from pendulum_lab.design.designed import Designed
from pendulum_lab.running.batch import Run, Session
from pendulum_lab.running.lab_setup import prepare

__all__ = ["InputError", "Run", "design", "identify", "simulate"]


def design(
    rig: str | Path = "furuta", controller: str = "lqr", settings: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """What `pendulum design --json` prints. `gains` is K in u = -K x, in the order of `states`, in SI units.

    `settings` are by parameter name, as for --set.
    """
    return Designed.of(prepare({"rig": str(rig), "controller": controller, **(settings or {})})).figures()


def simulate(
    rig: str | Path = "furuta",
    controller: str = "lqr",
    settings: Mapping[str, Any] | None = None,
    *,
    duration: float = 10.0,
    start: str = "upright",
    taps: Iterable[tuple[float, float]] = (),
    seed: int = 0,
) -> Run:
    """As `pendulum simulate`. `taps` are (seconds, degrees per second)."""
    named = {"rig": str(rig), "controller": controller, "duration_s": duration, "start": start, "seed": seed}
    schedule = ",".join(f"{time}:{rate}" for time, rate in taps)
    setup = prepare({**named, "tap.schedule": schedule, **(settings or {})})
    setup.check_taps_fit()
    session = Session(setup)
    session.advance(setup.given["duration_s"])
    return session.result()
