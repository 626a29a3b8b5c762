"""The controller, the simulation and the tapper as separate processes."""

import math
import signal

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from rcl_interfaces.srv import DescribeParameters

from pendulum_common import wire
from pendulum_common.ros.topics import DIAGNOSTICS, ENCODER_STATE, STATUS
from pendulum_control.controller_schema import controller_schema
from pendulum_description.rig import load_rig
from support import Bench, until


@pytest.fixture(scope="module")
def lab():
    with Bench() as bench:
        bench.controller = bench.start("controller", {"lqr.r": 1, "lqr.q_pole_rate": "5e0"})
        bench.start("simulation", {"lockstep": True})
        bench.start("tapper", {"tap.rate_deg_s": 30})
        bench.status = bench.inbox(STATUS, 100)
        bench.message(bench.status, lambda status: status.phase == "balance")
        yield bench


def test_every_parameter_has_a_type_a_description_and_a_range(lab):
    schema = controller_schema(load_rig("furuta"))
    request = DescribeParameters.Request(names=list(schema))
    for descriptor in lab.call(DescribeParameters, "controller/describe_parameters", request).descriptors:
        parameter = schema[descriptor.name]
        assert descriptor.type == {bool: 1, int: 2, float: 3, str: 4}[type(parameter.default)]
        assert all(word in descriptor.description for word in (parameter.description, *parameter.choices))
        ranges = [*descriptor.floating_point_range, *descriptor.integer_range]
        numeric = descriptor.type in (2, 3)
        assert [(r.from_value, r.to_value) for r in ranges] == [(parameter.low, parameter.high)] * numeric


@pytest.mark.parametrize(("typed", "value"), [(4, 4.0), ("5e-06", 5e-6), (0.05, 0.05)])
def test_a_double_takes_an_integer_or_text(lab, typed, value):
    assert lab.set("controller", "lqr.q_base_velocity", typed).successful
    stored = lab.get("controller", "lqr.q_base_velocity")
    assert (stored, type(stored)) == (value, float)


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("lqr.r", -1.0, "must be from"),
        ("lqr.r", math.nan, "finite"),
        ("integral.gain", 9.0, "unstable"),
        ("controller", "lrq", "Did you mean 'lqr'"),
        ("rig", "cart", "Set it at the start"),
    ],
)
def test_a_bad_value_is_refused_and_logged_and_the_old_one_stays(lab, name, value, reason):
    before = lab.get("controller", name)
    result = lab.set("controller", name, value)
    assert (result.successful, reason in result.reason) == (False, True)
    assert lab.get("controller", name) == before
    until(lambda: result.reason in lab.controller.log(), "the refusal in the log")


def test_a_misspelt_name_gets_a_suggestion(lab):
    assert "Did you mean 'smc.lambda'" in lab.set("controller", "smc.lamda", 10.0).reason
    assert "Did you mean 'link.loss'" in lab.set("simulation", "link.los", 0.1).reason


def test_law_link_and_tap_act_on_the_running_loop(lab):
    assert lab.set("controller", "controller", "smc").successful
    assert lab.set("simulation", "link.delay_ms", 20).successful
    lab.message(lab.status, lambda status: (status.law, status.round_trip) == ("smc", 4))
    until(lambda: lab.trigger("tap").success, "a tap")
    pushed = lab.message(lab.status, lambda status: status.base_position > 0.1)
    settled = lab.message(lab.status, lambda status: status.tick > pushed.tick + 800)
    assert (settled.phase, abs(settled.base_position) < 0.05) == ("balance", True)
    diagnostics = lab.inbox(DIAGNOSTICS)
    lab.message(diagnostics)  # its second may have begun before the change
    values = {pair.key: pair.value for pair in lab.message(diagnostics).status[0].values}
    assert (values["round_trip_median_ms"], values["lost_ticks"], values["phase"]) == ("20.0", "0", "balance")


def test_stop_and_enable(lab):
    states = lab.inbox(ENCODER_STATE)
    assert lab.trigger("stop").success
    lab.message(states, lambda state: not state.flags & wire.FLAG_PLAYING and state.drive_velocity == 0)
    until(lambda: lab.trigger("enable").success, "an enable")
    lab.message(states, lambda state: state.flags & wire.FLAG_PLAYING)


def test_alone_then_killed_then_restarted_then_doubled():
    rig = {"rig": "dc_motor"}
    with Bench() as bench:
        states, diagnostics = bench.inbox(ENCODER_STATE), bench.inbox(DIAGNOSTICS, 10)
        first = bench.start("controller", rig)
        alone = bench.message(diagnostics).status[0]
        assert alone.level == DiagnosticStatus.STALE
        assert all(cause in alone.message for cause in ("agent", "ROS_DOMAIN_ID", "namespace", "QoS"))
        assert not bench.trigger("enable").success

        # Scaled so that the pole cannot fall however long the host stalls: this test follows the wall clock.
        held = {"plant.gravity_scale": 0.1, "plant.brake_torque": 0.1, "plant.load_torque": 0.0}
        bench.start("simulation", rig | held)
        owner = bench.message(states, lambda state: state.flags & wire.FLAG_PLAYING).controller_id
        first.end(signal.SIGKILL)
        starved = bench.message(states, lambda state: state.flags & wire.FLAG_STARVED)
        assert (starved.input, starved.flags & wire.FLAG_PLAYING) == (0, 0)

        second = bench.start("controller", rig)
        bench.message(states, lambda state: state.flags & wire.FLAG_PLAYING and state.controller_id != owner)
        third = bench.start("controller", rig)
        bench.message(states, lambda state: state.flags & wire.FLAG_RIVAL)
        until(lambda: "second controller" in second.log() + third.log(), "a warning")
        assert (second.end(), third.end()) == (0, 0)
        assert "Traceback" not in second.log() + third.log()


def test_a_misspelt_name_at_the_start_ends_the_node_with_one_message():
    with Bench() as bench:
        node = bench.start("controller", {"lqr.rr": 2.0})
        assert node.process.wait(60) == 2
        assert node.log().strip() == "pendulum: There is no parameter 'lqr.rr'. Did you mean 'lqr.r'?"
