"""The bridge against the firmware's link, on a pseudo-terminal and in simulated time."""

import os
import random
import struct
import termios

import pytest

from hardware.desk import DeskBoard
from pendulum_common import wire
from pendulum_common.errors import InputError
from pendulum_common.wire import Plan
from pendulum_description.rig import built_in_rigs, load_rig, parse_rig, rig_from
from pendulum_hardware.link import messages
from pendulum_hardware.link.bridge import Bridge
from pendulum_hardware.link.bridge_schema import bridge_schema
from pendulum_hardware.link.frames import frame
from pendulum_hardware.link.health import worry
from pendulum_hardware.link.ports import Port

CART = load_rig("cart")
SWITCHED = parse_rig(CART.text + "wiring: {end_switches: normally_closed}\n")


class Desk:
    """A board, a bridge, and a controller that answers each state with `command`."""

    def __init__(self, folder, rig, board, settings):
        self.board = DeskBoard(rig, folder, board)
        self.told, self.states = [], []
        self._values = bridge_schema(rig).resolve({"device": self.board.path} | settings)
        self.command, self.speed = wire.COMMAND_OFF, 0.0
        self.start_bridge()

    def start_bridge(self):
        rig = self.board.rig
        self.bridge = Bridge(rig, self._values, lambda status: self.told.append(status.message), self._now)
        self.session = self.bridge.session

    def _now(self):
        return self.board.time

    def run(self, seconds, line=lambda said: said):
        """`line` is what becomes of the board's bytes."""
        for _ in range(round(seconds * self.board.rig.rate_hz)):
            self.board.say(line(self.board.tick()))
            for state in self.bridge.poll():
                self.states.append(state)
                inputs = [self.speed] * 32 if self.command == wire.COMMAND_DRIVE else []
                plan = Plan(state.tick, state.boot_id, 0, 7, state.fault_count, self.command, inputs)
                self.session.send_plan(plan)
        return self.states[-1] if self.states else None

    def drive(self, speed, seconds):
        self.command = wire.COMMAND_CLEAR
        self.run(0.05)
        self.command, self.speed = wire.COMMAND_DRIVE, speed
        return self.run(seconds)

    def off_centre(self):
        """Connected, and moving at 0.1 m/s, 0.1 m from the centre."""
        self.run(2)
        self.drive(0.1, 1)
        assert self.board.position == pytest.approx(0.1, abs=0.003)
        self.told.clear()
        return self


@pytest.fixture
def make(tmp_path):
    desks = []

    def build(rig=CART, board="mega", **settings):
        desks.append(Desk(tmp_path, rig, board, settings))
        return desks[-1]

    yield build
    for desk in desks:
        desk.board.unplug()
        desk.bridge.close()


@pytest.mark.parametrize("name", built_in_rigs())
def test_every_built_in_rig_connects_disabled_with_one_boot(make, name):
    desk = make(load_rig(name), "pico")
    state = desk.run(3)
    assert (state.rig_id, state.fault) == (load_rig(name).rig_id, wire.FAULT_NOT_ENABLED)
    assert {state.boot_id for state in desk.states} == {state.boot_id}
    assert (desk.bridge.status.board, desk.bridge.status.homing, desk.board.ever_on) == (
        "pico",
        "homed",
        False,
    )


def test_the_poles_zero_waits_until_it_hangs_still(make):
    desk = make()
    for swing in range(20):
        desk.board.pole_count = 50 * (swing % 2)
        assert desk.run(0.3) is None
    assert "hang still" in desk.told[-1]
    desk.board.pole_count = 25
    assert desk.run(2).pole_count == 0


def test_plans_and_taps_reach_the_pins(make):
    desk = make().off_centre()
    resting_us = desk.board.servo_us
    desk.session.send_tap(False, 0)
    state = desk.run(0.05)
    assert (state.input, state.taps) == (pytest.approx(0.1), 1)
    assert desk.board.servo_us > resting_us
    assert worry(desk.session.counts) == ""


def test_the_link_lives_without_a_controller(make):
    desk = make()
    desk.session.send_plan = lambda _: None
    assert desk.run(5).fault_count == 0


def test_after_a_restart_nothing_drives_until_the_pose_is_confirmed(make):
    desk = make().off_centre()
    desk.board.restart()
    desk.run(0.5)
    steps = desk.board.steps_made
    assert desk.drive(0.1, 3).fault == wire.FAULT_NOT_HOMED
    assert (desk.board.steps_made, len(desk.told), desk.session.counts["restarts"]) == (steps, 1, 1)
    assert "restarted, so the rig's position is unknown" in desk.told[0]

    desk.session.home(by_switches=False)
    assert (desk.run(0.5).fault, desk.board.steps_made) == (wire.FAULT_NOT_ENABLED, steps)
    assert desk.drive(0.1, 0.2).fault == wire.FAULT_NONE


def test_a_bootloader_gets_no_byte(make):
    desk = make().off_centre()
    desk.run(0.01, lambda _: b"")
    desk.board.restart()
    desk.board.heard = b""
    desk.run(2, lambda _: b"")
    assert (desk.board.heard, desk.bridge.status.connected) == (b"", False)
    assert desk.run(0.5).fault == wire.FAULT_NOT_HOMED


@pytest.mark.parametrize("restarts", [False, True])
def test_reconnects_after_the_cable_was_pulled_with_the_fault_latched(make, restarts):
    desk = make().off_centre()
    desk.board.unplug()
    desk.run(0.02 + 3 * restarts)
    assert len(desk.told) == 1
    assert "unplugged" in desk.told[0]
    if restarts:
        desk.board.restart()
    desk.board.plug_in()
    state = desk.run(2)
    assert state.fault == (wire.FAULT_NOT_HOMED if restarts else wire.FAULT_PLAN_RAN_OUT)
    assert (desk.bridge.status.connected, desk.board.driver_on) == (True, False)
    assert desk.session.counts["reconnects"] == 1
    assert state.base_count * CART.step_size == pytest.approx(0 if restarts else desk.board.position)


def test_damaged_frames_are_counted_and_never_published(make):
    desk, chance = make().off_centre(), random.Random(1)
    boot_id = desk.states[-1].boot_id

    def spoil(said):
        place = chance.randrange(2, len(said) - 1)
        flipped = said[:place] + bytes([said[place] ^ 1 << chance.randrange(8)]) + said[place + 1 :]
        return chance.choice([said, said, said[:place], flipped, chance.randbytes(40) + said])

    assert desk.run(1, spoil).fault == wire.FAULT_NONE
    assert {(state.boot_id, state.pole_count) for state in desk.states} == {(boot_id, 0)}
    assert "damaged frames" in worry(desk.session.counts)


@pytest.mark.parametrize(
    ("said", "advice"),
    [
        (b"", "Nothing answers"),
        (b"angle=12.5\r\n", "another program"),
        (bytes(range(256)), "another program"),
    ],
)
def test_another_sketch_gets_no_byte_and_one_message(make, said, advice):
    desk = make()
    desk.run(6, lambda _: said)
    assert (desk.board.heard, len(desk.told)) == (b"", 2)
    assert advice in desk.told[1]
    assert f"--flash {desk.board.path}" in desk.told[1]


def test_a_board_that_cannot_hear_is_named(make):
    desk = make(timeout_s=6)
    desk.board.deaf = True
    with pytest.raises(InputError, match="takes no configuration"):
        desk.run(7)


def test_a_busy_port_is_named_and_then_waited_for(make):
    desk = make()
    other = Port(desk.board.path)
    desk.run(3)
    assert len(desk.told) == 1
    assert "Another program is using" in desk.told[0]
    other.close()
    assert desk.run(3).fault == wire.FAULT_NOT_ENABLED


def test_the_port_is_set_to_the_arduinos_baud_rate(make):
    desk = make()
    desk.run(0.1)
    descriptor = os.open(desk.board.path, os.O_RDONLY | os.O_NOCTTY)
    assert termios.tcgetattr(descriptor)[4] == termios.B500000
    os.close(descriptor)


@pytest.mark.parametrize(
    ("hello", "advice"),
    [(struct.pack("<BB", 2, 1) + bytes(30), "version 2"), (struct.pack("<BBII", 1, 99, 0, 0), "type 99")],
)
def test_another_releases_image_is_refused_without_a_byte(make, hello, advice):
    desk = make()
    with pytest.raises(InputError, match=advice):
        desk.run(1, lambda _: frame(bytes([messages.HELLO]) + hello))
    assert desk.board.listen() == b""


def test_a_rig_that_is_too_fast_for_the_board_is_told_its_rate(make):
    desk = make(rig_from({"rig": "cart", "rate_hz": 1000}), "uno")
    with pytest.raises(InputError, match=r"Set rate_hz to \d+"):
        desk.run(1)


def test_the_boards_own_refusal_names_the_field(make, monkeypatch):
    monkeypatch.setattr("pendulum_hardware.boards.fitness._check_pace", lambda *_: None)
    desk = make(rig_from({"rig": "cart", "rate_hz": 2000}), "pico")
    with pytest.raises(InputError, match="its rate_hz is out of range"):
        desk.run(1)


def test_takes_over_from_a_bridge_that_was_killed_while_it_drove(make):
    desk = make().off_centre()
    desk.bridge._port.close()
    old = desk.states[-1]
    desk.start_bridge()
    state = desk.drive(0.1, 3)
    assert (state.boot_id >> 8 != old.boot_id >> 8, state.fault) == (True, wire.FAULT_NOT_HOMED)
    assert desk.board.position < 0.12
    assert "may have left the base off centre" in desk.told[-1]


@pytest.mark.parametrize(("speed", "fault"), [(0.1, wire.FAULT_NOT_HOMED), (0.001, wire.FAULT_NOT_ENABLED)])
def test_the_next_run_trusts_the_pose_only_if_this_one_ended_centred(make, speed, fault):
    desk = make()
    desk.run(2)
    desk.drive(speed, 1)
    desk.command = wire.COMMAND_OFF
    for _ in range(2):
        desk.run(0.5)
        desk.bridge.close()
        desk.board.restart()
        desk.start_bridge()
        assert desk.run(3).fault == fault


def test_the_pose_is_not_trusted_where_nothing_can_be_remembered(make, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", os.devnull)
    assert make().run(3).fault == wire.FAULT_NOT_HOMED


def test_closing_switches_the_driver_off(make):
    desk = make().off_centre()
    for _ in range(10):
        desk.session.release()
        desk.board.say(desk.board.tick())
        desk.bridge.poll()
    assert (desk.session.release(), desk.board.driver_on) == (True, False)
    assert desk.session.state.fault == wire.FAULT_NONE


def test_homes_by_the_switches_from_off_centre(make):
    desk = make(SWITCHED, home_at_start="none")
    desk.board.position = 0.3
    assert (desk.run(3).fault, desk.board.steps_made) == (wire.FAULT_NOT_HOMED, 0)
    desk.session.home(by_switches=True)
    state = desk.run(22)
    assert (state.fault, desk.told[-1]) == (wire.FAULT_NOT_ENABLED, "The rig is homed.")
    assert state.base_count * CART.step_size == pytest.approx(desk.board.position, abs=0.002)
    assert abs(desk.board.position) < 0.01


@pytest.mark.parametrize("after_s", [0, 0.5])
def test_a_stop_ends_homing_even_if_its_first_message_is_lost(make, after_s):
    desk = make(SWITCHED)
    desk.run(3)
    desk.session.home(by_switches=True)
    desk.run(0.005 + after_s)
    desk.session.homing.cancel()
    desk.board.deaf = True
    desk.run(0.02)
    desk.board.deaf = False
    assert (desk.run(1).fault, desk.board.driver_on) == (wire.FAULT_NOT_HOMED, False)
    assert "it was stopped" in desk.told[-1]


def test_a_lost_request_to_home_is_not_repeated(make):
    desk = make(SWITCHED)
    desk.run(3)
    desk.board.deaf = True
    desk.session.home(by_switches=True)
    desk.run(0.02)
    desk.board.deaf = False
    desk.run(2)
    assert desk.board.steps_made == 0
    assert "did not hear" in desk.told[-1]


def test_homing_is_refused_without_switches_and_while_the_rig_runs(make):
    desk = make().off_centre()
    with pytest.raises(InputError, match="names no end switches"):
        desk.session.home(by_switches=True)
    with pytest.raises(InputError, match="Stop it first"):
        desk.session.home(by_switches=False)


def test_an_open_switch_loop_at_the_start_names_the_key_for_a_rig_without_switches(make):
    desk = make()
    desk.board.switch_broken = True
    assert desk.run(2).fault == wire.FAULT_END_SWITCH
    assert "wiring.end_switches: none" in desk.told[-1]
