"""The simulated rig's drive. tests/firmware/test_drive_vectors.py has the interlocked one's vectors."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pendulum_common import wire
from pendulum_description.rig import load_rig
from pendulum_sim.drive import Drive
from support import KINDS

RIGS = {kind: load_rig(kind) for kind in KINDS}


def new_drive(kind, interlocked=False):
    rig = RIGS[kind]
    drive = Drive(rig.actuator(), rig.stall_distance, 1, interlocked)
    drive.advance(0.0)
    return drive


def send(drive, inputs, command=wire.COMMAND_DRIVE, age=0, controller=1):
    tick = (drive.tick - age) & wire.TICK_MASK
    drive.receive(wire.Plan(tick, 1, 0, controller, drive.fault_count, command, list(inputs)))


def advance(drive, ticks=1):
    for _ in range(ticks):
        drive.advance(drive.position)


def test_without_the_interlock_it_needs_no_enable():
    drive = new_drive("dc_motor")
    send(drive, [3.0])
    advance(drive)
    assert (drive.applied, drive.fault) == (3.0, wire.FAULT_NONE)


def test_without_the_interlock_a_starved_drive_rests_and_the_next_controller_takes_over():
    drive = new_drive("cart")
    send(drive, [0.3] * 10)
    advance(drive, 30)
    assert (drive.velocity, drive.fault) == (0.0, wire.FAULT_NONE)
    assert drive.flags == wire.FLAG_DRIVER_ON | wire.FLAG_STARVED
    send(drive, [0.01], controller=2)
    advance(drive)
    assert (drive.applied, drive.controller_id) == (0.01, 2)
    assert drive.flags == wire.FLAG_DRIVER_ON | wire.FLAG_PLAYING


def test_without_the_interlock_a_plan_that_is_too_late_only_starves():
    drive = new_drive("dc_motor")
    advance(drive, 5)
    send(drive, [3.0] * 3, age=3)
    advance(drive)
    assert (drive.applied, drive.fault, drive.round_trip) == (0.0, wire.FAULT_NONE, 3)
    assert drive.flags & wire.FLAG_STARVED


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_a_bad_input_latches_even_without_the_interlock(bad):
    drive = new_drive("dc_motor")
    send(drive, [1.0, bad])
    for command, applied in ((wire.COMMAND_DRIVE, 0.0), (wire.COMMAND_CLEAR, 0.0), (wire.COMMAND_DRIVE, 2.0)):
        advance(drive)
        send(drive, [2.0, 2.0], command)
        advance(drive)
        assert drive.applied == applied


def test_the_steps_follow_the_closed_form():
    drive = new_drive("furuta")
    send(drive, [10.0] * 40)
    advance(drive, 40)
    assert (drive.velocity, drive.position) == pytest.approx((10 * 0.2, 10 * 0.2**2 / 2))


def test_the_report_rounds_as_the_message_does():
    drive, state = new_drive("dc_motor"), wire.EncoderState()
    send(drive, [0.1])
    advance(drive)
    drive.report(state)
    assert (state.tick, state.input) == (2, 0.10000000149011612)


_PLANS = st.tuples(
    st.floats(width=32) | st.floats(-100, 100),
    st.sampled_from([wire.COMMAND_DRIVE] * 6 + [wire.COMMAND_CLEAR] * 2 + [0, 1, 4]),
    st.integers(-1, 5),
    st.integers(1, 70),
)


@pytest.mark.parametrize("kind", KINDS)
@given(plans=st.lists(_PLANS, max_size=25), interlocked=st.booleans())
def test_whatever_it_is_sent_it_keeps_its_limits_and_comes_to_rest(kind, plans, interlocked):
    drive = new_drive(kind, interlocked)
    actuator = drive.actuator
    for value, command, age, ticks in plans:
        send(drive, [value] * wire.CAPACITY, command, age)
        for _ in range(ticks):
            advance(drive)
            effort = drive.acceleration if actuator.travel else drive.applied
            assert abs(effort) <= actuator.max_effort * (1 + 1e-9)
            assert abs(drive.velocity) <= actuator.max_speed * (1 + 1e-9)
            assert abs(drive.position) <= 0.971 * actuator.travel
    advance(drive, 2 * wire.CAPACITY)
    assert (drive.applied, drive.velocity) == (0.0, 0.0)


@given(plans=st.lists(_PLANS, max_size=25))
def test_an_interlocked_drive_never_powers_the_motor_without_an_enable(plans):
    drive = new_drive("cart", interlocked=True)
    for value, command, age, _ in plans:
        if command != wire.COMMAND_CLEAR:
            send(drive, [value] * 8, command, age)
        advance(drive)
        assert (drive.driver_on, drive.applied) == (False, 0.0)
