"""The message that tells a board its rig and its pins, and what a refusal of it means."""

import math
import struct
from itertools import chain
from typing import Any

from pendulum_description.rig import Rig
from pendulum_hardware.boards.board import SIGNALS
from pendulum_hardware.boards.wiring import Wiring
from pendulum_hardware.link import messages

_DRIVES = ("stepper", "motor", "ideal_drive")
_SENSORS = ("none", "quadrature", "as5600")
_GUARD_CONSTANTS = 12
# In the message's order. A refusal names a field by its offset.
_FORMATS = {
    "version": "B", "boot_id": "I", "rig_id": "I", "drive": "B", "sets_velocity": "B", "pole_sensor": "B",
    "pole_index_pulse": "B", "base_sensor": "B", "motor_direction": "b", "rate_hz": "f", "max_effort": "f",
    "max_speed": "f", "travel": "f", "step_size": "f", "stall_distance": "f", "base_per_count": "f",
    "base_zero_count": "i", "guard": f"{_GUARD_CONSTANTS}f", "homing_speed": "f", "homing_effort": "f",
    "still_ticks": "H", "still_counts": "H", "pins": f"{len(SIGNALS)}B", "options": "B", "multiplexer": "B",
    "pole_channel": "B", "base_channel": "B",
}  # fmt: skip
_HOMING_TRAVELS_PER_S = 0.25
_HOMING_SHARE_OF_EFFORT = 0.4
_STILL_TURNS = 0.5 / 360
_SHORTEST_STILL_S = 0.5


def _homing(rig: Rig, guard: dict[str, float]) -> dict[str, Any]:
    actuator = rig.actuator()
    swing_s = max(math.tau / rig.natural_frequency, _SHORTEST_STILL_S)
    return {
        "homing_speed": _HOMING_TRAVELS_PER_S * actuator.travel,
        "homing_effort": max(_HOMING_SHARE_OF_EFFORT * actuator.max_effort, guard["sticking"])
        if guard
        else 0,
        # A pole is still for a moment at each end of its swing, so it is watched for a whole one.
        "still_ticks": min(math.ceil(swing_s * rig.rate_hz), 0xFFFF),
        "still_counts": max(2, round(_STILL_TURNS * rig.pole_encoder.counts_per_rev)),
    }


def configuration_of(rig: Rig, wiring: Wiring) -> dict[str, Any]:
    """All fields but `boot_id`."""
    constants, guard = rig.firmware_constants(), rig.guard_constants()
    return {
        **constants,
        **_homing(rig, guard),
        "version": messages.VERSION,
        "rig_id": rig.rig_id,
        "drive": _DRIVES.index(rig.drive.key),
        "pole_sensor": _SENSORS.index(str(constants["pole_sensor"])),
        "base_sensor": _SENSORS.index(str(constants["base_sensor"])),
        "guard": list(guard.values()) or [0.0] * _GUARD_CONSTANTS,
        "pins": wiring.pin_table,
        "options": wiring.options,
        "multiplexer": wiring.multiplexer,
        "pole_channel": wiring.pole_channel,
        "base_channel": wiring.base_channel,
    }


def configure(configuration: dict[str, Any], boot_id: int) -> bytes:
    fields = configuration | {"boot_id": boot_id}
    listed: list[Any] = [
        fields[name] if isinstance(fields[name], list) else [fields[name]] for name in _FORMATS
    ]
    return struct.pack(f"<B{''.join(_FORMATS.values())}", messages.CONFIGURE, *chain.from_iterable(listed))


def _field_at(offset: int) -> str:
    for name, form in _FORMATS.items():
        offset -= struct.calcsize(f"<{form}")
        if offset < 0:
            return name
    return "constants"


def why_refused(refusal: messages.Refusal) -> str:
    """The computer checks all this first, so a board that refuses has another release's image, as a rule."""
    signal = SIGNALS[refusal.detail] if refusal.detail < len(SIGNALS) else "a signal"
    return {
        messages.BAD_CONSTANT: f"its {_field_at(refusal.detail)} is out of range",
        messages.BAD_PIN: f"it cannot use the pin of {signal}",
        messages.TOO_FAST: f"it cannot make so many {'steps' if refusal.detail else 'ticks'} a second",
        messages.UNSUPPORTED: "it cannot read the encoders as they are wired",
    }.get(refusal.reason, f"it gives the reason {refusal.reason}")
