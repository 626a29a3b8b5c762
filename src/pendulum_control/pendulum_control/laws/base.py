# kernel: compiled with mypyc
"""A law as it runs: from a state and a setpoint to an input."""

import math

from pendulum_control.memory import Memory
from pendulum_control.model import Model
from pendulum_description.dynamics import State

# base position, pole angle, base velocity, and the integral of the tracked quantity's error
Setpoint = tuple[float, float, float, float]


class Law:
    """Most laws only override `command`."""

    def __init__(self) -> None:
        self.max_angle = math.pi
        self.once_a_tick = False  # a plan holds its input, and does not ask it about predicted states
        self.looks_ahead = False  # it wants `foresee`
        self.is_exact = False  # its last input is to be played with nothing added
        self.is_tame = True  # it gives a finite input for any state, so a plan may be cut short unseen
        self.failure = ""  # why it gave no number
        self.counts: dict[str, int] = {}  # events, for diagnostics
        # The planner keeps these up to date.
        self.tick_in_plan = -1  # from the first tick that the plan can still change; -1 outside a plan
        self.predicting = False  # the state is not that of the present tick
        self.previewing = False  # the input is only drawn, so nothing that lasts may change

    def command(self, state: State, setpoint: Setpoint) -> float:
        """The input, before limits and compensation."""
        raise NotImplementedError

    def step(self, memory: Memory, state: State, setpoint: Setpoint) -> float:
        """As `command`, for a law that keeps something in `memory`."""
        return self.command(state, setpoint)

    def begin_plan(self) -> None:
        pass

    def foresee(self, memory: Memory, state: State, setpoint: Setpoint) -> None:
        """Hears the state in which the next plan will take over."""

    def swings_up(self, memory: Memory) -> bool:
        """Whether it takes the place of the swing-up too."""
        return False

    def stand_in_name(self, memory: Memory) -> str:
        """The built-in law that is in charge in its place; empty if none is."""
        return ""


class LinearLaw(Law):
    """u = u0 - K (x - x0), where u0 holds the setpoint x0. `gains` are by state name."""

    def __init__(self, model: Model, gains: dict[str, float]) -> None:
        super().__init__()
        self.position = gains.get("base_position", 0.0)
        self.angle = gains.get("pole_angle", 0.0)
        self.rate = gains.get("pole_rate", 0.0)
        self.velocity = gains.get("base_velocity", 0.0) + model.carry * self.rate
        self.integral = gains.get("integral", 0.0)
        self.per_velocity = model.input_per_velocity
        self.per_lean = -model.pole.gravity / model.effect(1.0)

    def feedback(self, state: State, setpoint: Setpoint) -> float:
        base = self.position * (state[0] - setpoint[0]) + self.velocity * (state[2] - setpoint[2])
        return -(
            base + self.integral * setpoint[3] + self.angle * (state[1] - setpoint[1]) + self.rate * state[3]
        )

    def command(self, state: State, setpoint: Setpoint) -> float:
        holding = self.per_velocity * setpoint[2]
        if setpoint[1] != 0.0:
            holding += self.per_lean * math.sin(setpoint[1])
        return holding + self.feedback(state, setpoint)
