"""The unchanged controller node against the C firmware, over DDS, in simulated time."""

import contextlib
import math
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from host_port.bench import Bench as Pins
from host_port.board import Board
from pendulum_common import wire
from pendulum_common.ros.topics import STATUS, TAP
from pendulum_description.rig import load_rig
from support import KINDS, LAWS, MOTOR_RIGS, Bench, until


class Lab:
    def __init__(self, ros, board):
        self.ros, self.board, self.pins = ros, board, board.bench
        self.controller = None

    def start_controller(self, rig):
        settings = {"rig": rig, "start_enabled": False, "swing_up.enabled": False}
        self.controller = self.ros.start("controller", settings)

    def run(self, seconds):
        """In lockstep. Returns the pole's largest angle from upright, in degrees."""
        largest = 0.0
        for _ in range(round(seconds * self.pins.rig.rate_hz)):
            assert self.board.step(), self.controller.log()
            largest = max(largest, abs(self.pins.pole_angle))
        return math.degrees(largest)

    def lift_pole(self):
        for step in range(21):
            self.pins.held_angle = math.pi * (1 - step / 20)
            assert self.board.step(), self.controller.log()
        self.run(1.0)

    def enable(self):
        """States keep coming meanwhile, because the controller refuses to enable a silent rig."""
        with ThreadPoolExecutor() as pool:
            call = pool.submit(self.ros.trigger, "enable")
            until(lambda: self.board.step() and call.done(), "the answer to enable")
        return call.result()

    def engage(self):
        self.lift_pole()
        assert self.enable().success
        until(lambda: self.board.step() and self.board.state.flags & wire.FLAG_PLAYING, "the first input")
        self.pins.held_angle = None

    def drive_is_idle(self):
        outputs = self.board.outputs
        return not any(outputs.steps) and outputs.in1 == outputs.in2


@pytest.fixture
def lab_for(firmware_for):
    with contextlib.ExitStack() as stack:

        def start(name):
            rig, ros = load_rig(name), stack.enter_context(Bench())
            board = Board(firmware_for(rig), Pins(rig), int(os.environ["ROS_DOMAIN_ID"]), ros.namespace)
            stack.callback(board.disconnect)
            return Lab(ros, board)

        yield start


@pytest.mark.parametrize("kind", KINDS)
def test_firmware_in_the_loop_balances_then_stops_when_the_controller_dies(lab_for, kind):
    lab = lab_for(kind)
    board, pins, travel = lab.board, lab.pins, lab.pins.rig.actuator().travel
    taps = lab.ros.node.create_publisher(TAP.message, TAP.name, TAP.qos())
    lab.start_controller(kind)
    lab.run(0.2)
    assert (board.state.fault, board.outputs.driver_on) == (wire.FAULT_NOT_ENABLED, False)

    lab.engage()
    assert lab.run(1.0) < 3
    until(taps.get_subscription_count, "the firmware subscribes to taps")
    taps.publish(TAP.message())
    until(lambda: board.step() and board.state.taps == 1, "the tap")
    assert 0.3 < lab.run(2.0) < 8
    assert lab.run(1.0) < 2
    assert abs(pins.base_position) <= travel / 2
    assert (board.state.fault, board.state.round_trip) == (wire.FAULT_NONE, 1)

    # Nothing calls the ROS layer from here on, as if it were blocked.
    lab.controller.end(signal.SIGKILL)
    pins.mechanics.tap(0.5)
    for _ in range(wire.CAPACITY + 30):
        board.tick()
    assert board.state.fault == wire.FAULT_PLAN_RAN_OUT
    held_at = pins.base_position
    for _ in range(200):
        board.tick()
        assert lab.drive_is_idle()
        # The swinging pole only stretches the rotor's spring.
        assert abs(pins.base_position - held_at) <= 4 * pins.rig.step_size
    assert abs(pins.base_position) <= 0.98 * travel


@pytest.mark.parametrize(("name", "law"), list(zip([*MOTOR_RIGS, "qube_servo2"], LAWS, strict=True)))
def test_firmware_in_the_loop_swings_a_motor_rig_up_and_brings_it_to_rest(lab_for, name, law):
    lab = lab_for(name)
    board, pins, travel = lab.board, lab.pins, lab.pins.rig.actuator().travel
    lab.controller = lab.ros.start("controller", {"rig": name, "controller": law, "start_enabled": False})
    lab.run(0.1)
    assert lab.enable().success
    assert any(lab.run(0.5) < 3 for _ in range(20))
    pins.tap(math.radians(40))
    lab.run(2.5)
    assert (lab.run(0.5) < 2, board.state.fault) == (True, wire.FAULT_NONE)

    lab.controller.end(signal.SIGKILL)
    pins.tap(1.0)
    for _ in range(round(3 * pins.rig.rate_hz)):
        board.tick()
        assert abs(pins.base_position) < travel
    assert board.state.fault == wire.FAULT_PLAN_RAN_OUT


def test_firmware_in_the_loop_needs_a_new_enable_after_every_fault(lab_for):
    lab = lab_for("furuta")
    board, pins = lab.board, lab.pins
    lab.start_controller("furuta")

    def block_the_arm():
        pins.blocked = True
        pins.mechanics.tap(2.0)

    mishaps = {
        wire.FAULT_LINK_LOST: board.disconnect,
        wire.FAULT_END_SWITCH: lambda: setattr(pins, "switch_open", True),
        wire.FAULT_ENCODER: lambda: setattr(pins, "unplugged", True),
        wire.FAULT_STALL: block_the_arm,
    }
    for fault, mishap in mishaps.items():
        lab.engage()
        assert lab.run(0.3) < 3
        mishap()
        lab.run(0.2)
        pins.blocked = pins.switch_open = pins.unplugged = False
        pins.held_angle = 0.0
        lab.run(0.8)
        assert (board.state.fault, board.outputs.driver_on) == (fault, False)
        assert lab.drive_is_idle()


def test_firmware_in_the_loop_is_not_driven_with_another_rigs_file(lab_for):
    lab = lab_for("furuta")
    status = lab.ros.inbox(STATUS)
    lab.start_controller("cart")
    lab.run(0.1)
    lab.enable()
    for _ in range(50):
        assert lab.board.step()
        assert not lab.board.outputs.driver_on
    message = until(lambda: lab.board.step() and status.take(), "a status")
    assert "another rig file" in message.fault


def test_firmware_in_the_loop_has_exactly_the_simulations_topics(lab_for):
    lab = lab_for("furuta")
    lab.board.spin()
    lab.ros.start("simulation", {"lockstep": True})
    node, namespace = lab.ros.node, f"/{lab.ros.namespace}"

    def endpoints(name):
        found = set()
        for topic, _ in node.get_topic_names_and_types():
            sides = node.get_publishers_info_by_topic(topic), node.get_subscriptions_info_by_topic(topic)
            found |= {
                (topic, side, end.topic_type, end.qos_profile.reliability, end.qos_profile.durability)
                for side, ends in enumerate(sides)
                for end in ends
                if (end.node_name, end.node_namespace) == (name, namespace)
            }
        # Every Python node has these, for its parameters and its log.
        return {end for end in found if end[0] not in ("/rosout", "/parameter_events", f"{namespace}/events")}

    until(lambda: len(endpoints("rig")) >= 3 and len(endpoints("simulation")) >= 3, "discovery")
    assert endpoints("rig") == endpoints("simulation")
