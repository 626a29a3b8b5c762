"""A rig file's constants as the C header that the micro-ROS firmware is built with."""

from pendulum_description.rig import Rig
from pendulum_hardware.boards.pico import PICO
from pendulum_hardware.boards.wiring import Wiring, wiring_of
from pendulum_hardware.firmware_limits import check_buildable, min_baud


def _literal(value: bool | int | float | str) -> str:
    if isinstance(value, str):
        return f"SENSOR_{value.upper()}"
    return repr(value).lower()


def _wiring_text(wiring: Wiring) -> str:
    fields = (
        f".pins = {{{', '.join(map(str, wiring.pin_table))}}}, \\\n    .options = {wiring.options}, "
        f".mux_address = {wiring.multiplexer}, "
        f".pole_channel = {wiring.pole_channel}, .base_channel = {wiring.base_channel}"
    )
    mask = sum(1 << pin for pin in set(wiring.pins.values()))
    return f"#define RIG_WIRING {{{fields}}}\n\n#define RIG_PIN_MASK {mask:#010x}u\n"


def header_text(rig: Rig) -> str:
    """RIG_CONFIG initialises the firmware's RigConfig, and RIG_WIRING its Wiring."""
    check_buildable(rig)
    constants = rig.firmware_constants()
    # The kind counts toward rig_id, but the firmware goes by the other constants.
    kind = constants.pop("kind")
    constants.pop("drive", None)
    guard = ", ".join(f".{key} = {value!r}" for key, value in rig.guard_constants().items())
    fields = [
        f".rig_id = {rig.rig_id:#010x}u",
        *(f".{key} = {_literal(value)}" for key, value in constants.items()),
        f".guard = {{{guard or 0}}}",
    ]
    initializer = "".join(f"    {field}, \\\n" for field in fields)
    return (
        f"// Written by `pendulum firmware` for a rig of kind {kind}. Edit the rig file, not this.\n"
        "#pragma once\n\n"
        f"#define RIG_MIN_BAUD {min_baud(rig)}\n\n"
        f"#define RIG_CONFIG {{ \\\n{initializer}}}\n\n"
        f"{_wiring_text(wiring_of(rig, PICO))}"
    )
