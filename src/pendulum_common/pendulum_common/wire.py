# kernel: compiled with mypyc
"""The loop's two messages without ROS. pendulum_msgs documents each field."""

from typing import Final

CAPACITY: Final = 64

COMMAND_HOLD: Final = 0
COMMAND_OFF: Final = 1
COMMAND_DRIVE: Final = 2
COMMAND_CLEAR: Final = 3

FAULT_NONE: Final = 0
FAULT_NOT_ENABLED: Final = 1
FAULT_PLAN_RAN_OUT: Final = 2
FAULT_BAD_PLAN: Final = 3
FAULT_END_SWITCH: Final = 4
FAULT_STALL: Final = 5
FAULT_ENCODER: Final = 6
FAULT_LINK_LOST: Final = 7
FAULT_NOT_HOMED: Final = 8
FAULT_NO_MOTION: Final = 9
FAULT_REVERSED: Final = 10

FLAG_DRIVER_ON: Final = 1
FLAG_PLAYING: Final = 2
FLAG_SATURATED: Final = 4
FLAG_BRAKING: Final = 8
FLAG_STARVED: Final = 16
FLAG_RIVAL: Final = 32

FAULT_WORDS: Final = {
    FAULT_NOT_ENABLED: "the rig has not been enabled since it was powered up",
    FAULT_PLAN_RAN_OUT: "the rig's plan ran out: the controller or the link stopped",
    FAULT_BAD_PLAN: "the rig refused a plan that was malformed or not finite",
    FAULT_END_SWITCH: "the base hit an end switch",
    FAULT_STALL: "the motor lost steps: it was blocked, asked for too much torque, or wired backwards",
    FAULT_ENCODER: "the rig cannot read an encoder: check its wires and magnet",
    FAULT_LINK_LOST: "the rig lost its connection to the agent or the bridge",
    FAULT_NOT_HOMED: "the rig does not know where its base is: home it",
    FAULT_NO_MOTION: (
        "the base encoder did not count while the motor pushed: check its wires, the motor's supply, "
        "and that nothing blocks the base"
    ),
    FAULT_REVERSED: (
        "the base ran against the motor's push: the motor or the base encoder is wired backwards. "
        "Run pendulum doctor"
    ),
}

TICK_MASK: Final = 0xFFFFFFFF


def signed32(value: int) -> int:
    """Wraps as an int32 does. `signed32(a - b)` is the distance between two wrapping counters."""
    return ((value + 0x80000000) & TICK_MASK) - 0x80000000


class EncoderState:
    def __init__(self) -> None:
        self.tick = 0
        self.boot_id = 0
        self.rig_id = 0
        self.pole_count = 0
        self.base_count = 0
        self.index_count = 0
        self.input = 0.0
        self.drive_velocity = 0.0
        self.controller_id = 0
        self.round_trip = 0
        self.index_pulses = 0
        self.taps = 0
        self.fault_count = 0
        self.fault = 0
        self.flags = 0


class Plan:
    """`inputs` holds only the inputs in use."""

    def __init__(
        self,
        state_tick: int,
        boot_id: int,
        step: int,
        controller_id: int,
        fault_count: int,
        command: int,
        inputs: list[float],
    ) -> None:
        self.state_tick = state_tick
        self.boot_id = boot_id
        self.step = step
        self.controller_id = controller_id
        self.fault_count = fault_count
        self.command = command
        self.inputs = inputs


def to_float32(value: float) -> float:
    """Rounds as a message field does, so that a run without ROS equals one with it (Veltkamp's split)."""
    if -1e-30 < value < 1e-30:
        return 0.0
    scaled = value * 536870913.0  # 2^29 + 1
    return scaled - (scaled - value)
