"""The messages of docs/serial-protocol.md, but for CONFIGURE. Each begins with its type's byte."""

import math
import struct
from dataclasses import dataclass

from pendulum_common.wire import CAPACITY, EncoderState, Plan

VERSION = 1

QUERY, CONFIGURE, PLAN, TAP, HOME, KEEPALIVE = range(1, 7)
HELLO, STATE, REFUSAL = range(0x81, 0x84)

HOME_CANCEL, HOME_CONFIRM, HOME_SWITCHES = range(3)
HOMED, UNKNOWN, WAITING, SEEKING, INTERRUPTED, SWITCH_OPEN, NO_SWITCH, NOT_FOLLOWING = range(8)
BAD_VERSION, BUSY, BAD_CONSTANT, BAD_PIN, TOO_FAST, UNSUPPORTED, NO_SWITCHES = range(1, 8)

_HELLO = struct.Struct("<xBBII")
_STATE = struct.Struct("<xIIIiiiffH9B")
_REFUSAL = struct.Struct("<xBB")
_PLAN_HEAD = struct.Struct("<BIIHBBBf")
_FULL_SCALE = 32767
# Below this, a plan's scale would underflow a float32.
_NEGLIGIBLE = 1e-20


@dataclass(frozen=True)
class Hello:
    """Of another version, only `version` is known."""

    version: int
    board: int = 0
    boot_id: int = 0
    rig_id: int = 0


@dataclass(frozen=True)
class Refusal:
    reason: int
    detail: int


@dataclass(slots=True)
class Report:
    """A tick's state, and what only this link tells. The counters wrap at 256."""

    state: EncoderState
    homing: int
    bad_frames: int
    late_ticks: int


def _report(message: bytes) -> Report:
    state = EncoderState()
    (
        state.tick, state.boot_id, state.rig_id, state.pole_count, state.base_count, state.index_count,
        state.input, state.drive_velocity, state.controller_id, state.round_trip, state.index_pulses,
        state.taps, state.fault_count, state.fault, state.flags, homing, bad_frames, late_ticks,
    ) = _STATE.unpack(message)  # fmt: skip
    return Report(state, homing, bad_frames, late_ticks)


def from_board(message: bytes) -> Report | Hello | Refusal | None:
    """None for a message of another type or size."""
    kind, size = message[0], len(message)
    if kind == STATE and size == _STATE.size:
        return _report(message)
    if kind == HELLO and size > 1 and message[1] != VERSION:
        return Hello(message[1])
    if kind == HELLO and size == _HELLO.size:
        return Hello(*_HELLO.unpack(message))
    if kind == REFUSAL and size == _REFUSAL.size:
        return Refusal(*_REFUSAL.unpack(message))
    return None


def _scaled(inputs: list[float], limit: float) -> tuple[float, list[int]]:
    if not math.isfinite(sum(inputs)):
        # The board refuses it, and latches a fault.
        return math.nan, [0] * len(inputs)
    peak = max(map(abs, inputs), default=0.0)
    if peak < _NEGLIGIBLE:
        return 0.0, [0] * len(inputs)
    # The rig clips anyway, and one wild input must not coarsen the others.
    if peak > 2 * limit:
        peak = 2 * limit
        inputs = [min(max(value, -peak), peak) for value in inputs]
    per_input = _FULL_SCALE / peak
    return peak / _FULL_SCALE, [round(value * per_input) for value in inputs]


def plan(sent: Plan, limit: float) -> bytes:
    """Each input takes 16 bits. `limit` is the largest that the rig applies."""
    scale, numbers = _scaled(sent.inputs[:CAPACITY], limit)
    head = _PLAN_HEAD.pack(
        PLAN, sent.state_tick, sent.boot_id, sent.controller_id, sent.fault_count, sent.command,
        min(len(sent.inputs), 255), scale,
    )  # fmt: skip
    return head + struct.pack(f"<{len(numbers)}h", *numbers)


def query() -> bytes:
    return bytes([QUERY])


def tap(boot_id: int, scheduled: bool, tick: int) -> bytes:
    return struct.pack("<BIBI", TAP, boot_id, scheduled, tick)


def home(boot_id: int, method: int) -> bytes:
    return struct.pack("<BIB", HOME, boot_id, method)


def keepalive(boot_id: int) -> bytes:
    return struct.pack("<BI", KEEPALIVE, boot_id)
