"""The ways in which a rig is made harder, each as a ladder of levels from mild to severe."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pendulum_lab.robustness.survival import Probe
from pendulum_lab.running.lab_setup import Setup
from pendulum_sim.taps import MAX_RATE_DEG_S

# From one level to the next.
_RATIO = 1.02


@dataclass(frozen=True)
class Stress:
    """`parameter` takes each of `levels` in turn. Without one, the level is the size of the tap."""

    name: str
    title: str
    unit: str
    levels: tuple[float, ...]
    parameter: str = ""
    settings: dict[str, Any] = field(default_factory=dict)

    def at(self, level: float, probe: Probe) -> tuple[dict[str, Any], Probe]:
        if self.parameter:
            return self.settings | {self.parameter: level}, probe
        return self.settings, replace(probe, tap_deg_s=level)


def _ladder(first: float, last: float) -> tuple[float, ...]:
    count = math.ceil(abs(math.log(last / first)) / math.log(_RATIO)) + 1
    return tuple(dict.fromkeys(float(f"{level:.3g}") for level in np.geomspace(first, last, count)))


def _model_errors(setup: Setup) -> list[Stress]:
    """Each of the plant's scales, down and up from the rig file's value."""
    schema, pole = setup.schema, setup.rig.pole_equation()
    scales = {
        "gravity": ("m g l / J", True),
        "input": ("input's effect", True),
        "viscous": ("viscous friction", pole.viscous > 0),
        "coulomb": ("Coulomb friction", pole.coulomb > 0),
        "torque": ("motor torque", "plant.torque_scale" in schema),
    }
    stresses = []
    for name, (words, applies) in scales.items():
        if not applies:
            continue
        scale = schema[f"plant.{name}_scale"]
        down = _ladder(1, scale.low) if scale.low else tuple(share / 20 for share in range(20, -1, -1))
        stresses.append(Stress(f"{name}_low", f"{words}, least", "×", down, scale.name))
        # Spare torque is never used, so it cannot hurt.
        if name != "torque":
            stresses.append(Stress(f"{name}_high", f"{words}, most", "×", _ladder(1, scale.high), scale.name))
    return stresses


def _flaws(setup: Setup) -> list[Stress]:
    """Each with the other flaws as they are set, so `plant.realistic=true` adds the typical ones."""
    schema, rig = setup.schema, setup.rig
    rows = [
        ("lag", "pole sensor lag", "encoder.pole_lag_ms", 0.5, True),
        ("wild", "wild readings", "encoder.pole_wild_per_s", 1.0, True),
        ("magnet", "off-centre magnet", "encoder.pole_eccentricity_deg", 0.1, True),
        ("backlash", "backlash", "plant.backlash", rig.actuator().travel / 5000, rig.base),
        (
            "base_friction",
            "base's friction",
            "plant.base_friction_scale",
            1.0,
            rig.base and rig.base.breakaway,
        ),
    ]
    return [
        Stress(name, title, schema[parameter].unit, _ladder(first, schema[parameter].high), parameter)
        for name, title, parameter, first, applies in rows
        if applies and first < schema[parameter].high
    ]


def stresses_for(setup: Setup) -> list[Stress]:
    """Those that mean something on this rig. Each ladder ends where its parameter's range does."""
    delay, noise = setup.schema["link.delay_ms"], setup.schema["encoder.pole_noise_counts"]
    tick_ms = 1000 / setup.rig.rate_hz
    delays = tuple(ticks * tick_ms for ticks in range(int(delay.high / tick_ms) + 1))
    return [
        Stress("tap", "tap", "°/s", _ladder(5, MAX_RATE_DEG_S)),
        Stress("delay", "delay", "ms", delays, delay.name),
        Stress("delay_without_plans", "delay without plans", "ms", delays, delay.name, {"plan.horizon": 1}),
        Stress("noise", "pole encoder noise", "counts", (0.0, *_ladder(0.3, noise.high)), noise.name),
        Stress("offset", "pole encoder offset", "°", (0.0, *_ladder(0.1, 15)), "encoder.pole_offset_deg"),
        *_flaws(setup),
        *_model_errors(setup),
    ]
