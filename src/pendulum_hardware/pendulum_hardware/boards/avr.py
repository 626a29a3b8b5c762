"""The Arduino Mega, Uno and Nano. Pins go by the numbers that are printed on the board."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from pendulum_common.errors import InputError
from pendulum_hardware.boards.board import BUSES, QUADRATURE_SIGNALS, Board, Demand, Pins, pwm_signals

BAUD = 500_000
_CLOCK_HZ = 16_000_000
# The rest of the processor is for the main loop, which reads plans and writes states.
_INTERRUPT_SHARE = 0.75
_LONGEST_PLAN_BYTES = 151
_LED = 13
_MAY_BLINK = ("dir", "pole_", "base_", "end_switch", "second_end_switch")

# Processor cycles.
_TICK_CYCLES = 24_000
_AS5600_CYCLES = 4_000
_MULTIPLEXER_CYCLES = 1_000
_BYTE_CYCLES = 40
_STEP_CYCLES = 150
_COUNT_CYCLES = 80


@dataclass(frozen=True, kw_only=True)
class Avr(Board):
    """`bootloaders` holds avrdude's programmer and baud rate for each that the board may have."""

    chip: str
    bootloaders: tuple[tuple[str, int], ...]
    interrupt_pins: Collection[int]
    pwm_pins: Collection[int]
    tick_timer_pins: tuple[Collection[int], Collection[int]]

    def _require(self, pins: Pins, signals: Iterable[str], allowed: Collection[int], ability: str) -> None:
        for signal in signals:
            if signal in pins and pins[signal] not in allowed:
                choices = ", ".join(self.pin_names[pin] for pin in sorted(allowed))
                raise InputError(
                    f"{signal} is on {self.pin_names[pins[signal]]}, but needs {ability}. "
                    f"On the {self.title}, use {choices}."
                )

    def check_pins(self, pins: Pins) -> None:
        self._require(pins, QUADRATURE_SIGNALS, self.interrupt_pins, "a pin with an interrupt")
        self._require(pins, pwm_signals(pins), self.pwm_pins, "a pin with PWM")
        for signal in (signal for bus in BUSES for signal in bus):
            self._require(pins, [signal], [self.default_pins[signal]], "the chip's I²C pin")
        for signal, pin in pins.items():
            if pin == _LED and not signal.startswith(_MAY_BLINK):
                raise InputError(f"{signal} cannot be on D13, which the bootloader blinks. Use another pin.")
        modulated = {pins[signal] for signal in pwm_signals(pins)}
        if all(modulated.intersection(timer) for timer in self.tick_timer_pins):
            raise InputError(
                "bridge_in1 and bridge_in2 take both of the timers that could run the tick. Move one, "
                f"for example to {self.pin_names[self.default_pins['bridge_in1']]}."
            )

    def max_rate_hz(self, demand: Demand) -> float:
        each_second = _STEP_CYCLES * demand.steps_per_s + _COUNT_CYCLES * sum(demand.counts_per_s.values())
        each_tick = (
            _TICK_CYCLES
            + (_AS5600_CYCLES + _MULTIPLEXER_CYCLES * demand.multiplexed) * demand.as5600s
            + _BYTE_CYCLES * _LONGEST_PLAN_BYTES
        )
        by_processor = (_INTERRUPT_SHARE * _CLOCK_HZ - each_second) / each_tick
        # A byte takes ten bits, and a fifth is to spare so that a backlog drains.
        by_line = BAUD / (12 * _LONGEST_PLAN_BYTES)
        return min(by_processor, by_line)


def _pin_names(digital: int, analog: int) -> dict[int, str]:
    """D0 and D1 carry the serial link."""
    return {pin: f"D{pin}" for pin in range(2, digital)} | {digital + n: f"A{n}" for n in range(analog)}


MEGA = Avr(
    name="mega",
    title="Arduino Mega 2560",
    image="mega",
    code=1,
    chip="atmega2560",
    bootloaders=(("wiring", 115200),),
    pin_names=_pin_names(54, 16),
    default_pins={
        "step": 11, "dir": 6, "stepper_enable": 7, "bridge_in1": 11, "bridge_in2": 12, "bridge_enable": 10,
        "pole_a": 2, "pole_b": 3, "pole_index": 4, "base_a": 18, "base_b": 19,
        "pole_sda": 20, "pole_scl": 21, "base_sda": 20, "base_scl": 21, "servo": 9, "end_switch": 8,
    },
    interrupt_pins=(2, 3, *range(10, 16), *range(18, 22), *range(50, 54), *range(62, 70)),
    pwm_pins=(*range(2, 13), 44, 45, 46),
    tick_timer_pins=((4,), (9, 10)),
    max_steps_per_s=20_000,
    max_counts_per_s=64_000,
)  # fmt: skip
UNO = Avr(
    name="uno",
    title="Arduino Uno or Nano",
    image="uno",
    code=2,
    chip="atmega328p",
    bootloaders=(("arduino", 115200), ("arduino", 57600)),
    pin_names=_pin_names(14, 6),
    default_pins={
        "step": 9, "dir": 10, "stepper_enable": 8, "bridge_in1": 9, "bridge_in2": 10, "bridge_enable": 7,
        "pole_a": 2, "pole_b": 3, "pole_index": 4, "base_a": 14, "base_b": 15,
        "pole_sda": 18, "pole_scl": 19, "base_sda": 18, "base_scl": 19, "servo": 6, "end_switch": 5,
    },
    interrupt_pins=range(2, 20),
    pwm_pins=(3, 5, 6, 9, 10, 11),
    tick_timer_pins=((5, 6), (3, 11)),
    max_steps_per_s=20_000,
    max_counts_per_s=64_000,
)  # fmt: skip
NANO = replace(UNO, name="nano")
