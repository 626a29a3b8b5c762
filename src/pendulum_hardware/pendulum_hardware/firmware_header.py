"""A rig file's constants as the C header that the micro-ROS firmware is built with."""

from pendulum_description.rig import Rig
from pendulum_hardware.firmware_limits import check_buildable, min_baud


def _literal(value: bool | int | float | str) -> str:
    if isinstance(value, str):
        return f"SENSOR_{value.upper()}"
    return repr(value).lower()


def header_text(rig: Rig) -> str:
    """Defines RIG_CONFIG, which initialises the RigConfig of firmware/core/config.h."""
    check_buildable(rig)
    constants = rig.firmware_constants()
    # The kind counts toward rig_id, but the firmware goes by the other constants.
    kind = constants.pop("kind")
    fields = [
        f".rig_id = {rig.rig_id:#010x}u",
        *(f".{key} = {_literal(value)}" for key, value in constants.items()),
    ]
    initializer = "".join(f"    {field}, \\\n" for field in fields)
    return (
        f"// Written by `pendulum firmware` for a rig of kind {kind}. Edit the rig file, not this.\n"
        "#pragma once\n\n"
        f"#define RIG_MIN_BAUD {min_baud(rig)}\n\n"
        f"#define RIG_CONFIG {{ \\\n{initializer}}}\n"
    )
