"""Each worksheet's specification. Its limits follow from the rig, so each student's differ."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_common.errors import InputError
from pendulum_common.output.terminal import table
from pendulum_common.parameters import to_number
from pendulum_description.rig import Rig, load_rig
from pendulum_lab.api import Run, design, simulate
from pendulum_lab.course.student import counts, hidden_gravity_scale

Settings = Mapping[str, Any]

TAP_DEG_S = 20.0
_TRIAL_S = 10.0
_NOISE_DEG = 0.15
_DELAY_RAD = 0.1  # of a swing at the natural frequency


@dataclass(frozen=True)
class Requirement:
    what: str
    value: float
    limit: float
    at_most: bool = True

    @property
    def is_met(self) -> bool:
        return self.value <= self.limit if self.at_most else self.value >= self.limit

    def row(self) -> list[str]:
        value = f"{self.value:.3g}" if math.isfinite(self.value) else "fails"
        limit = f"at {'most' if self.at_most else 'least'} {self.limit:.3g}"
        return [self.what, value, limit, "met" if self.is_met else "NOT MET"]


def _allow(answer: Settings, laws: tuple[str, ...], *prefixes: str) -> None:
    """The trial's own conditions are not the student's to choose."""
    for name in answer:
        if name != "controller" and not name.startswith(prefixes):
            raise InputError(f"This worksheet's answer cannot set {name:.60}, only {'*, '.join(prefixes)}*.")
    if answer.get("controller", "lqr") not in laws:
        raise InputError(f'In this worksheet\'s answer, set "controller" to {" or ".join(laws)}.')


def _trial(rig: Rig, settings: Settings, tap_deg_s: float = TAP_DEG_S) -> Run:
    taps = [(1.0, tap_deg_s)] if tap_deg_s else []
    return simulate(rig.origin, settings={"allow_unstable": True, **settings}, duration=_TRIAL_S, taps=taps)


def _if_up(run: Run, figure: float) -> float:
    return float(figure) if run.summary["balanced"] and not run.summary["fault"] else math.inf


def _peak_angle_deg(run: Run) -> float:
    return _if_up(run, math.degrees(np.abs(run.pole_angle_rad).max()))


def _late_input(run: Run) -> float:
    """What is left when a tap's answer has died away."""
    return _if_up(run, float(np.std(run.input[len(run.input) // 2 :])))


def _identification(rig: Rig, answer: Settings) -> Iterator[Requirement]:
    gravity, viscous = rig.pole_equation().gravity * hidden_gravity_scale(rig), rig.pole_equation().viscous
    truths = {
        "natural_frequency_rad_s": math.sqrt(gravity),
        "unstable_eigenvalue_per_s": math.sqrt(gravity + viscous**2 / 4) - viscous / 2,
    }
    for name, truth in truths.items():
        if name not in answer:
            raise InputError(f"The answer has no {name}. Add it.")
        yield Requirement(f"error of {name} (%)", 100 * abs(to_number(name, answer[name]) / truth - 1), 1.0)


def _pole_placement(rig: Rig, answer: Settings) -> Iterator[Requirement]:
    _allow(answer, ("manual",), "manual.")
    loop, omega = design(rig.origin, settings={"allow_unstable": True, **answer}), rig.natural_frequency
    eigenvalues = np.array([complex(*pair) for pair in loop["poles"]])
    damping = -eigenvalues.real / np.maximum(np.abs(eigenvalues), 1e-12)
    yield Requirement("least damping ratio", damping.min(), 0.65, at_most=False)
    yield Requirement("slowest decay (1/s)", -eigenvalues.real.max(), 0.15 * omega, at_most=False)
    yield Requirement("delay margin (ms)", 1000 * loop["delay_margin_s"], 200 / omega, at_most=False)
    yield Requirement("pole's peak after a tap (°)", _peak_angle_deg(_trial(rig, answer)), TAP_DEG_S / omega)


def _lqr(rig: Rig, answer: Settings) -> Iterator[Requirement]:
    _allow(answer, ("lqr",), "lqr.", "bryson.")

    def straying(settings: Settings) -> float:
        run = _trial(rig, settings)
        return _if_up(run, np.sqrt(np.mean((run.base_position if rig.base else run.pole_angle_rad) ** 2)))

    def margin_ms(settings: Settings) -> float:
        return float(
            1000 * design(rig.origin, settings={"allow_unstable": True, **settings})["delay_margin_s"]
        )

    what = f"base's RMS after a tap ({rig.base_unit})" if rig.base else "pole's RMS after a tap (rad)"
    yield Requirement(what, straying(answer), 0.8 * straying({}))
    yield Requirement("delay margin (ms)", margin_ms(answer), 0.6 * margin_ms({}), at_most=False)


def _observers(rig: Rig, answer: Settings) -> Iterator[Requirement]:
    _allow(answer, ("lqr",), "estimator", "luenberger.", "derivative.")
    if answer.get("estimator") not in ("luenberger", "derivative"):
        raise InputError('Set "estimator" to luenberger or derivative. The Kalman filter is the yardstick.')
    noise = {"encoder.pole_noise_counts": counts(rig.origin, _NOISE_DEG)}
    yours, kalman = _trial(rig, {**answer, **noise}), _trial(rig, noise)
    yield Requirement(f"input at rest ({rig.input_unit} RMS)", _late_input(yours), 3 * _late_input(kalman))
    yield Requirement("pole's peak after a tap (°)", _peak_angle_deg(yours), 2 * _peak_angle_deg(kalman))


def _sliding_mode(rig: Rig, answer: Settings) -> Iterator[Requirement]:
    _allow(answer, ("smc",), "smc.")
    omega = rig.natural_frequency
    late = {"plan.horizon": 1, "link.delay_ms": 1000 * _DELAY_RAD / omega}
    runs = [_trial(rig, {**answer, **late, "plant.gravity_scale": scale}) for scale in (0.9, 1.1)]
    calm = 3 * _late_input(_trial(rig, {"controller": "smc"}))
    yield Requirement(f"input at rest ({rig.input_unit} RMS)", max(map(_late_input, runs)), calm)
    yield Requirement("pole's peak after a tap (°)", max(map(_peak_angle_deg, runs)), 1.5 * TAP_DEG_S / omega)


def _largest_tap(rig: Rig, settings: Settings) -> float:
    low, high = 0.0, 720.0
    while high - low > 1:
        tap = (low + high) / 2
        low, high = (tap, high) if math.isfinite(_peak_angle_deg(_trial(rig, settings, tap))) else (low, tap)
    return low


def _swing_up(rig: Rig, answer: Settings) -> Iterator[Requirement]:
    _allow(answer, ("lqr", "pole_placement", "smc", "pd", "mpc"), "swing_up.", "mpc.", "lqr.", "bryson.")

    def up_time_s(settings: Settings) -> float:
        run = simulate(rig.origin, settings=settings, start="hanging", duration=20)
        return _if_up(run, run.summary["up_time_s"] or math.inf)

    yield Requirement("swing-up (s)", up_time_s(answer), 1.15 * up_time_s({"swing_up.method": "planned"}))
    best = _largest_tap(rig, {"controller": "mpc"})
    yield Requirement("largest tap (°/s)", _largest_tap(rig, answer), 0.9 * best, at_most=False)


_WORKSHEETS: dict[int, Callable[[Rig, Settings], Iterator[Requirement]]] = dict(
    enumerate((_identification, _pole_placement, _lqr, _observers, _sliding_mode, _swing_up), 1)
)


def check(worksheet: int, rig: str | Path, answer: Settings) -> bool:
    """Prints each requirement beside what `answer` achieves, and returns whether all are met."""
    if worksheet not in _WORKSHEETS:
        raise InputError(
            f"There is no worksheet {worksheet!r:.20}. Give a number from 1 to {len(_WORKSHEETS)}."
        )
    requirements = list(_WORKSHEETS[worksheet](load_rig(rig), answer))
    is_met = all(requirement.is_met for requirement in requirements)
    print(table([["", "yours", "required", ""], *(requirement.row() for requirement in requirements)]))
    print("Your design meets the specification." if is_met else "Your design does not meet it yet.")
    return is_met
