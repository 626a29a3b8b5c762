"""The Raspberry Pi Pico. Pins go by their GP numbers."""

from dataclasses import dataclass

from pendulum_common.errors import InputError
from pendulum_hardware.boards.board import BUSES, Board, Demand, Pins, pwm_signals

MAX_RATE_HZ = 1000
_MAX_RATE_WITH_TWO_AS5600S_HZ = 500


def _i2c_controller(pin: int) -> int:
    return pin // 2 % 2


def _pwm_slice(pin: int) -> int:
    return pin // 2 % 8


def _check_buses(pins: Pins) -> None:
    buses = [(sda, scl) for sda, scl in BUSES if sda in pins]
    for sda, scl in buses:
        if pins[sda] % 2 or not pins[scl] % 2 or _i2c_controller(pins[sda]) != _i2c_controller(pins[scl]):
            raise InputError(
                f"{sda} and {scl} are on GP{pins[sda]} and GP{pins[scl]}, which are not the SDA and SCL of "
                "one I²C controller. Use an even pin and the next, such as GP16 and GP17."
            )
    wires = {(pins[sda], pins[scl]) for sda, scl in buses}
    if len({_i2c_controller(sda) for sda, _ in wires}) < len(wires):
        raise InputError(
            "The two AS5600s are on one I²C controller. Give each its own, as GP16 and GP18 are, "
            "or put both behind a multiplexer."
        )


def _check_pwm(pins: Pins) -> None:
    modulated = pwm_signals(pins)
    if len({pins[signal] % 16 for signal in modulated}) < len(modulated):
        raise InputError("bridge_in1 and bridge_in2 are 16 apart, so they share a PWM output. Move one.")
    for signal in modulated:
        if "servo" in pins and _pwm_slice(pins[signal]) == _pwm_slice(pins["servo"]):
            raise InputError(
                f"servo on GP{pins['servo']} and {signal} on GP{pins[signal]} share a PWM counter, but need "
                "different frequencies. Move one, or set servo to none."
            )


@dataclass(frozen=True, kw_only=True)
class Pico(Board):
    def check_pins(self, pins: Pins) -> None:
        _check_buses(pins)
        _check_pwm(pins)

    def max_rate_hz(self, demand: Demand) -> float:
        """Steps and counts cost its processor nothing."""
        return _MAX_RATE_WITH_TWO_AS5600S_HZ if demand.as5600s > 1 else MAX_RATE_HZ


PICO = Pico(
    name="pico",
    title="Raspberry Pi Pico",
    image="pico",
    code=3,
    pin_names={pin: f"GP{pin}" for pin in (*range(23), 26, 27, 28)},
    default_pins={
        "step": 2, "dir": 3, "stepper_enable": 4, "bridge_in1": 6, "bridge_in2": 7, "bridge_enable": 8,
        "pole_a": 10, "pole_b": 11, "pole_index": 12, "base_a": 14, "base_b": 15,
        "pole_sda": 16, "pole_scl": 17, "base_sda": 18, "base_scl": 19, "servo": 20, "end_switch": 22,
    },
    max_steps_per_s=100_000,
    max_counts_per_s=500_000,
)  # fmt: skip
