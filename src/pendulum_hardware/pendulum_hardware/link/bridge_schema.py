"""The bridge's parameters."""

from pendulum_common.parameters import Parameter, Schema
from pendulum_description.rig import Rig, rig_parameters


def bridge_schema(rig: Rig) -> Schema:
    device = "The board's serial port, or auto for the only board that is plugged in."
    timeout = "Give up if the first connection takes longer; 0 waits for ever."
    silence = "A board that sends nothing for this long counts as gone."
    homing = (
        "Whether the pose at the first connection is taken as the zero: confirm always does, none never, "
        "and auto unless the last run on this port may have left the base off centre."
    )
    return Schema(
        [
            *rig_parameters(rig),
            Parameter("device", "auto", device, read_only=True),
            Parameter("timeout_s", 0.0, timeout, 0, 3600, read_only=True),
            Parameter("silence_s", 1.0, silence, 0.25, 3600, read_only=True),
            Parameter("home_at_start", "auto", homing, choices=("auto", "confirm", "none"), read_only=True),
        ]
    )
