"""The simulated rig for reinforcement learning. The agent sees the lab's estimate, as a law does."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import gymnasium
import numpy as np
from numpy.typing import NDArray

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter
from pendulum_control.own.function_law import as_number
from pendulum_control.own.policy import OBSERVATION, OBSERVATION_LIMIT, Scales
from pendulum_lab.running.agent_stepping import Stepping
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import prepare
from pendulum_sim.simulation_schema import MAX_SEED
from pendulum_sim.taps import timed_taps

Numbers = NDArray[np.float32]

_RANDOMISE = Parameter("randomise", 0.1, "", 0, 0.5)
_RANDOMISED = ("plant.gravity_scale", "plant.input_scale", "plant.viscous_scale", "plant.coulomb_scale")
_OWN = ("controller", "seed", "start_enabled", "interlock", "external.swing_up")


class _Task(gymnasium.Env[Numbers, Numbers]):
    """`settings` are by parameter name. Each episode scales the plant by up to `randomise` either way."""

    metadata: dict[str, Any] = {"render_modes": ["rgb_array"], "render_fps": 200}  # noqa: RUF012
    start: ClassVar[dict[str, Any]]

    def __init__(
        self,
        rig: str | Path = "furuta",
        settings: Mapping[str, Any] | None = None,
        randomise: float = 0.1,
        render_mode: str | None = None,
    ) -> None:
        if taken := [name for name in settings or {} if name in _OWN]:
            raise InputError(f"{taken[0]} is set by the environment. Leave it out; `reset` takes the seed.")
        if render_mode not in (None, "rgb_array"):
            raise InputError(
                "render_mode must be 'rgb_array'. Gymnasium's HumanRendering shows it in a window."
            )
        own = {"rig": str(rig), "controller": "external", "external.swing_up": True, "duration_s": 10.0}
        self._setup = prepare(own | self.start | dict(settings or {}))
        self._randomise = float(_RANDOMISE.check(randomise))
        self._last_tick = round(self._setup.given["duration_s"] * self._setup.rig.rate_hz) or math.inf
        self._picture: Any = None
        self.render_mode = render_mode
        self.metadata = {**self.metadata, "render_fps": round(self._setup.rig.rate_hz)}
        limits = np.array(
            [1 if "pole_angle" in name else OBSERVATION_LIMIT for name in OBSERVATION], np.float32
        )
        self.observation_space = gymnasium.spaces.Box(-limits, limits)
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (1,))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Numbers, dict[str, Any]]:
        super().reset(seed=seed)
        setup, dice = self._setup, self.np_random
        drawn: dict[str, Any] = {"seed": int(dice.integers(MAX_SEED))}
        for name in _RANDOMISED:
            drawn[name] = setup.given.get(name, 1.0) * dice.uniform(1 - self._randomise, 1 + self._randomise)
        session = Session(replace(setup, given=setup.given | drawn))
        rig, values, loop = setup.rig, session.controller.values, session.controller.loop
        if math.isfinite(self._last_tick):
            for tick, tap in timed_taps(rig, session.tapper_values):
                if tick >= self._last_tick:
                    break
                session.plant.schedule_tap(tick, tap.pole_rate_change(rig), tap.reaction(rig))
        scales = Scales(loop.planner.model, values["reference"] if values["mode"] == "position" else 0.0)
        fallen = math.inf if setup.given["start"] == "hanging" else math.radians(rig.fallen_angle_deg)
        self._stepping = Stepping(session.plant, loop, scales, fallen)
        return self._stepping.advance(), drawn

    def step(self, action: Numbers) -> tuple[Numbers, float, bool, bool, dict[str, Any]]:
        stepping, push = self._stepping, as_number(action[0] if isinstance(action, list | tuple) else action)
        if math.isnan(push):
            raise InputError("The action is NaN. Give a number from -1 to 1.")
        return stepping.step(push), stepping.reward, stepping.lost, stepping.plant.now > self._last_tick, {}

    def render(self) -> Any:
        if self.render_mode is None:
            return None
        from pendulum_lab.report.rig_picture import RigCamera

        self._picture = self._picture or RigCamera(self._setup.rig)
        return self._picture.take(*self._stepping.plant.mechanics.state[:2])


class Balance(_Task):
    """From near upright. It ends when the pole has fallen or the base nears a stop."""

    start: ClassVar[dict[str, Any]] = {"start": "upright", "initial.scatter_deg": 4.0}


class SwingUp(_Task):
    """From hanging. It ends when the base nears a stop, or when the lab would call it a fault."""

    start: ClassVar[dict[str, Any]] = {"start": "hanging", "initial.scatter_deg": 4.0}
