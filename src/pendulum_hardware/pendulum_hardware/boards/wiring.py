"""Which pin does what: a board's defaults, under the rig file's `wiring` section."""

import itertools
from dataclasses import dataclass, field
from typing import Any

from pendulum_common.errors import InputError, suggest
from pendulum_common.sections import number, read_section
from pendulum_description.rig import Rig
from pendulum_hardware.boards.board import BUSES, SIGNALS, Board

_OPTIONAL = ("stepper_enable", "bridge_enable", "bridge_pwm", "servo", "end_switch", "second_end_switch")
_MULTIPLEXER_ADDRESSES = range(0x70, 0x78)
_NO_PIN = 255
_LEVELS = ("active_low", "active_high")


def _one_of(*choices: str, default: str) -> Any:
    return field(default=default, metadata={"choices": choices})


@dataclass(frozen=True, kw_only=True)
class _Section:
    pins: dict[Any, Any] = field(default_factory=dict)
    end_switches: str = _one_of("normally_closed", "normally_open", "none", default="")
    stepper_enable: str = _one_of(*_LEVELS, default="active_low")
    bridge_enable: str = _one_of(*_LEVELS, default="active_high")
    multiplexer: str = ""
    pole_channel: int = number(0, 7, 0)
    base_channel: int = number(0, 7, 1)


@dataclass(frozen=True, kw_only=True)
class Wiring:
    """`pins` holds only the signals that the rig uses. `multiplexer` is an I²C address, or 0."""

    pins: dict[str, int]
    stepper_enable_high: bool
    bridge_enable_low: bool
    switches_normally_open: bool
    homes_by_switches: bool
    multiplexer: int
    pole_channel: int
    base_channel: int

    @property
    def pin_table(self) -> list[int]:
        """As the firmware holds the pins."""
        return [self.pins.get(signal, _NO_PIN) for signal in SIGNALS]

    @property
    def options(self) -> int:
        """As the firmware holds the levels."""
        return self.stepper_enable_high | self.switches_normally_open << 1 | self.bridge_enable_low << 2


def _pin_number(board: Board, signal: str, value: object) -> int | None:
    text = str(value).strip().upper()
    if text == "NONE":
        return None
    for pin, name in board.pin_names.items():
        if text in (name, str(pin)):
            return pin
    raise InputError(
        f"wiring.pins.{signal} is {value!s:.20}, which is no free pin of the {board.title}. "
        f"Use {_pin_ranges(board)}."
    )


def _pin_ranges(board: Board) -> str:
    """Such as "D2 to D13, A0 to A5"."""
    names = board.pin_names
    firsts = [name for pin, name in names.items() if names.get(pin - 1, " ")[0] != name[0]]
    lasts = [name for pin, name in names.items() if names.get(pin + 1, " ")[0] != name[0]]
    return ", ".join(f"{first} to {last}" for first, last in zip(firsts, lasts, strict=True))


def _given_pins(section: _Section, board: Board) -> dict[str, int | None]:
    for signal in section.pins:
        if signal not in SIGNALS:
            raise InputError(f"There is no key 'wiring.pins.{signal!s:.60}'. {suggest(str(signal), SIGNALS)}")
    return {signal: _pin_number(board, signal, value) for signal, value in section.pins.items()}


def _signals_in_use(rig: Rig, section: _Section, given: dict[str, int | None]) -> list[str]:
    if rig.step_size:
        signals = ["step", "dir", "stepper_enable"]
    else:
        # With a PWM pin, one input gives the direction, unless the file names the other too.
        two_inputs = given.get("bridge_pwm") is None or given.get("bridge_in2") is not None
        signals = ["bridge_in1", *["bridge_in2"] * two_inputs, "bridge_pwm", "bridge_enable"]
    for part, encoder in (("pole", rig.pole_encoder), ("base", rig.base_sensor)):
        if encoder is not None:
            wires = ("sda", "scl") if encoder.sensor == "as5600" else ("a", "b")
            signals += [f"{part}_{wire}" for wire in wires]
    signals += ["pole_index"] * rig.pole_encoder.index_pulse
    switches = [] if section.end_switches == "none" else ["end_switch", "second_end_switch"]
    return [*signals, "servo", *switches]


def _multiplexer(section: _Section, shared_bus: bool) -> int:
    """Two AS5600s have one address, so on one bus they need a multiplexer."""
    if not section.multiplexer:
        return _MULTIPLEXER_ADDRESSES[0] if shared_bus else 0
    if section.multiplexer.lower() == "none":
        if shared_bus:
            raise InputError(
                "Two AS5600s on one I²C bus need a TCA9548A, but wiring.multiplexer is none. "
                "Fit one, or make one of them a quadrature encoder."
            )
        return 0
    for address in _MULTIPLEXER_ADDRESSES:
        if section.multiplexer.lower() in (hex(address), str(address)):
            return address
    raise InputError(f"wiring.multiplexer must be 0x70 to 0x77, or none, not {section.multiplexer:.20}.")


def _check_distinct(
    pins: dict[str, int], board: Board, given: dict[str, int | None], shared_bus: bool
) -> None:
    apart = [signal for signal in pins if not (shared_bus and signal in BUSES[1])]
    for first, second in itertools.combinations(apart, 2):
        if pins[first] == pins[second]:
            moved = first if first not in given else second
            default = "" if moved in given else f", which is the default for {moved}"
            drop = ", or none" if moved in _OPTIONAL else ""
            raise InputError(
                f"{first} and {second} are both on {board.pin_names[pins[first]]}{default}. "
                f"Set wiring.pins.{moved} to another pin{drop}."
            )


def _read(rig: Rig, board: Board) -> Wiring:
    section = read_section(_Section, rig.wiring, "wiring.")
    given = _given_pins(section, board)
    chosen = {**board.default_pins, **given}
    signals = _signals_in_use(rig, section, given)
    two_as5600s = all(sda in signals for sda, _ in BUSES)
    if two_as5600s and _multiplexer(section, shared_bus=False):
        chosen |= {base: given.get(base, chosen[pole]) for pole, base in zip(*BUSES, strict=True)}
    for signal in signals:
        if chosen.get(signal) is None and signal not in _OPTIONAL:
            raise InputError(f"wiring.pins.{signal} is none, but this rig needs it. Give it a pin.")
    pins = {signal: pin for signal in signals if (pin := chosen.get(signal)) is not None}
    shared_bus = two_as5600s and all(pins[pole] == pins[base] for pole, base in zip(*BUSES, strict=True))
    multiplexer = _multiplexer(section, shared_bus)
    if multiplexer and two_as5600s and section.pole_channel == section.base_channel:
        raise InputError(
            "wiring.pole_channel and wiring.base_channel are the same. Give each AS5600 its own."
        )
    has_switches = section.end_switches.startswith("normally")
    if has_switches and not {"end_switch", "second_end_switch"} & pins.keys():
        raise InputError("The rig has wiring.end_switches, but no pin for them. Set wiring.pins.end_switch.")
    _check_distinct(pins, board, given, shared_bus)
    board.check_pins(pins)
    return Wiring(
        pins=pins,
        stepper_enable_high=section.stepper_enable == "active_high",
        bridge_enable_low=section.bridge_enable == "active_low",
        switches_normally_open=section.end_switches == "normally_open",
        homes_by_switches=has_switches and bool(rig.base_unit),
        multiplexer=multiplexer if any(sda in pins for sda, _ in BUSES) else 0,
        pole_channel=section.pole_channel,
        base_channel=section.base_channel,
    )


def wiring_of(rig: Rig, board: Board) -> Wiring:
    try:
        return _read(rig, board)
    except InputError as error:
        raise InputError(f"{rig.origin}: {error}") from None
