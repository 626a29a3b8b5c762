"""Frames and messages: the vectors that the firmware also plays, and a seeded fuzz."""

import math
import random
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pendulum_common import wire
from pendulum_common.wire import Plan
from pendulum_description.rig import load_rig
from pendulum_hardware.link import messages
from pendulum_hardware.link.configuration import configure
from pendulum_hardware.link.frames import CAPACITY, FrameReader, frame
from pendulum_hardware.link.session import Session
from support import ROOT

_LINES = (ROOT / "firmware/tests/serial/frame_vectors.txt").read_text().splitlines()
VECTORS = [
    (words[0], bytes.fromhex(words[1]), bytes.fromhex(words[2]))
    for words in map(str.split, _LINES)
    if words and words[0].endswith("_board")
]
BOOT_ID = 0x12345601


def test_each_vector_is_framed_and_read_as_the_firmware_does():
    assert len(VECTORS) > 15
    for _, message, framed in VECTORS:
        assert frame(message) == framed
        assert FrameReader().feed(framed) == [message]


def test_we_write_the_vectors_messages():
    configuration = {
        "version": 1, "rig_id": 0xCAFE0001, "drive": 0, "sets_velocity": True, "pole_sensor": 1,
        "pole_index_pulse": False, "base_sensor": 0, "motor_direction": -1, "rate_hz": 128, "max_effort": 64,
        "max_speed": 2, "travel": 0.5, "step_size": 2**-10, "stall_distance": 0, "base_per_count": 2**-10,
        "base_zero_count": 0, "guard": [0] * 12, "homing_speed": 0.125, "homing_effort": 0, "still_ticks": 1,
        "still_counts": 2, "pins": [11, 6, 7, *[255] * 4, 2, 3, *[255] * 7, 9, 8, 255], "options": 0,
        "multiplexer": 0, "pole_channel": 0, "base_channel": 1,
    }  # fmt: skip
    ours = {
        messages.query(),
        configure(configuration | {"rate_hz": 2000}, BOOT_ID - 1),
        configure(configuration, BOOT_ID - 1),
        messages.home(BOOT_ID - 1, messages.HOME_CONFIRM),
        messages.plan(Plan(1, BOOT_ID, 0, 0xBEEF, 0, wire.COMMAND_CLEAR, []), 2),
        messages.plan(Plan(2, BOOT_ID, 0, 0xBEEF, 0, wire.COMMAND_DRIVE, [0, -0.25, 32767 / 65536]), 2),
        messages.tap(BOOT_ID, True, 3),
        messages.keepalive(BOOT_ID),
    }
    assert ours == {message for way, message, _ in VECTORS if way == "to_board"}


def test_we_read_the_vectors_messages():
    read = [messages.from_board(message) for way, message, _ in VECTORS if way == "from_board"]
    assert read[2:4] == [messages.Refusal(3, 15), messages.Hello(1, 4, BOOT_ID - 1, 0xCAFE0001)]
    assert (read[4].homing, read[4].state.fault) == (messages.UNKNOWN, wire.FAULT_NOT_HOMED)
    last = read[8].state
    assert (last.tick, last.boot_id, last.pole_count, last.base_count) == (4, BOOT_ID, -3, -1)
    assert (last.input, last.drive_velocity, last.controller_id) == (-0.25, -0.25, 0xBEEF)
    assert (last.round_trip, last.taps, last.flags) == (1, 1, wire.FLAG_DRIVER_ON | wire.FLAG_PLAYING)


def _inputs_of(message):
    length, scale = struct.unpack_from("<Bf", message, 13)
    return [number * scale for number in struct.unpack_from(f"<{min(length, 64)}h", message, 18)]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False, width=32), max_size=64))
def test_a_plan_arrives_within_a_part_in_30000_of_the_limit(inputs):
    message = messages.plan(Plan(0, 0, 0, 1, 0, wire.COMMAND_DRIVE, inputs), 12.0)
    assert len(frame(message)) == 23 + 2 * len(inputs)
    clipped = [min(max(value, -24), 24) for value in inputs]
    assert _inputs_of(message) == pytest.approx(clipped, abs=12 / 30000)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_an_input_that_is_not_finite_stays_so(value):
    message = messages.plan(Plan(0, 0, 0, 1, 0, wire.COMMAND_DRIVE, [1.0, value]), 12.0)
    assert all(map(math.isnan, _inputs_of(message)))


def test_a_plan_that_is_too_long_keeps_its_length_for_the_board_to_refuse():
    message = messages.plan(Plan(0, 0, 0, 1, 0, wire.COMMAND_DRIVE, [1.0] * 200), 12.0)
    assert (message[13], len(message)) == (200, 18 + 128)


def test_fuzz_whole_frames_survive_any_garbage_and_any_cutting():
    chance = random.Random(15)
    reader, sent, read = FrameReader(), [], []
    for _ in range(3000):
        payload = chance.choices([0, 0, 1, 255, chance.randrange(256)], k=chance.randint(0, CAPACITY - 3))
        message = bytes([chance.choice([messages.PLAN, messages.HELLO, messages.STATE]), *payload])
        spoilt = bytearray(frame(message))
        spoilt[chance.randrange(1, len(spoilt) - 1)] ^= 1 << chance.randrange(8)
        cut = frame(message)[: chance.randrange(len(message))]
        data = chance.choice([chance.randbytes(chance.randrange(400)), spoilt, cut, b""]) + frame(message)
        sent.append(message)
        while data:
            size = chance.randint(1, 200)
            read += reader.feed(bytes(data[:size]))
            data = data[size:]
    assert read == sent
    assert reader.bad > 1000


def test_a_stream_without_zeros_takes_no_memory():
    reader = FrameReader()
    for _ in range(100):
        assert reader.feed(b"x" * 4096) == []
    assert len(reader._unfinished) < 2 * CAPACITY
    assert reader.feed(frame(b"\x01")) == [b"\x01"]


def test_fuzz_no_message_makes_a_session_fail_or_move_the_motor():
    chance, written, published = random.Random(15), [], 0
    session = Session(load_rig("cart"), written.append)
    for _ in range(10_000):
        kind, size = chance.choice(
            [(0x81, 10), (0x82, 43), (0x82, 43), (0x83, 2), (chance.randrange(256), 9)]
        )
        message = bytearray([kind, *chance.choices([0, 1, 2, 3, chance.randrange(256)], k=size)])
        if kind == messages.STATE and chance.random() < 0.8:
            message[6:9] = session._id.to_bytes(3, "little")
        framed = frame(bytes(message[: chance.choice([1, 2, *[99] * 9])]))
        published += len(session.receive(framed * chance.choice([30, *[1] * 50])))
        session.homing.words()
        if chance.random() < 0.2:
            session.lose()
    said = FrameReader().feed(b"".join(written))
    assert published > 1000
    assert {message[0] for message in said} >= {messages.QUERY, messages.CONFIGURE, messages.KEEPALIVE}
    assert not [m for m in said if m[0] in (messages.PLAN, messages.TAP)]
    assert not [m for m in said if (m[0], m[-1]) == (messages.HOME, messages.HOME_SWITCHES)]
