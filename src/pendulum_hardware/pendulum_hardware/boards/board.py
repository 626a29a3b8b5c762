"""What every board provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

Pins = Mapping[str, int]

# In the order in which the board is told them.
SIGNALS = (
    "step", "dir", "stepper_enable", "bridge_in1", "bridge_in2", "bridge_pwm", "bridge_enable",
    "pole_a", "pole_b", "pole_index", "base_a", "base_b", "pole_sda", "pole_scl", "base_sda", "base_scl",
    "servo", "end_switch", "second_end_switch",
)  # fmt: skip
QUADRATURE_SIGNALS = ("pole_a", "pole_b", "base_a", "base_b")
BUSES = (("pole_sda", "pole_scl"), ("base_sda", "base_scl"))


def pwm_signals(pins: Pins) -> list[str]:
    """The H-bridge's inputs that carry its duty."""
    wanted = ["bridge_pwm"] if "bridge_pwm" in pins else ["bridge_in1", "bridge_in2"]
    return [signal for signal in wanted if signal in pins]


@dataclass(frozen=True)
class Demand:
    """What a rig asks of a board at its top speed. `counts_per_s` has each quadrature encoder's."""

    steps_per_s: float
    counts_per_s: Mapping[str, float]
    as5600s: int
    multiplexed: bool


@dataclass(frozen=True, kw_only=True)
class Board(ABC):
    """Boards with one `image` run the same program, which greets the computer with `code`."""

    name: str
    title: str
    image: str
    code: int
    pin_names: Mapping[int, str]
    default_pins: Pins
    max_steps_per_s: int
    max_counts_per_s: int

    @abstractmethod
    def check_pins(self, pins: Pins) -> None:
        """Refuses pins that cannot do their jobs. Each is one of `pin_names`."""

    @abstractmethod
    def max_rate_hz(self, demand: Demand) -> float:
        """Negative or zero if the steps and counts alone are too many."""
