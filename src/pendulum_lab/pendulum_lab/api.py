"""The lab from a notebook, without ROS. Bad input raises InputError, which is a ValueError."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter
from pendulum_control.own.compensator import state_space_of
from pendulum_description.rig import load_rig
from pendulum_identification import identify
from pendulum_lab.design.designed import Designed
from pendulum_lab.design.nonlinear import nonlinear_system
from pendulum_lab.running.batch import Run, Session
from pendulum_lab.running.lab_setup import prepare, with_law_added

__all__ = ["InputError", "Run", "design", "identify", "nonlinear_model", "simulate", "state_space"]


def design(
    rig: str | Path = "furuta", controller: str | Path = "lqr", settings: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """What `pendulum design --json` prints. `gains` is K in u = -K x, in the order of `states`, in SI units.

    `settings` are by parameter name, as for --set.
    """
    named = with_law_added({"rig": str(rig), "controller": controller, **(settings or {})})
    return Designed.of(prepare(named)).figures()


def state_space(rig: str | Path = "furuta", mode: str = "position") -> Any:
    """The rig near upright as a `control.StateSpace`: `design`'s `a` and `b`. Each state is an output."""
    loaded = load_rig(rig)
    Parameter("mode", "", "", choices=loaded.modes).check(mode)
    return state_space_of(loaded.linearise(mode), loaded.name)


def nonlinear_model(rig: str | Path = "furuta") -> Any:
    """The rig as a `control.NonlinearIOSystem`, without the drive's limits.

    Its states and input are those of `state_space`, to which it linearises at 0 but for Coulomb friction.
    """
    return nonlinear_system(load_rig(rig))


def simulate(
    rig: str | Path = "furuta",
    controller: str | Path = "lqr",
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
    setup = prepare(with_law_added({**named, "tap.schedule": schedule, **(settings or {})}))
    setup.check_taps_fit()
    session = Session(setup)
    session.advance(setup.given["duration_s"])
    return session.result()
