"""What rviz is given: the joints, the URDF, and arrows for the reference and the taps."""

import math

import pytest

from pendulum_common.ros.topics import TAP
from pendulum_description.joints_node import JOINT_STATES, MARKERS, ROBOT_DESCRIPTION
from pendulum_description.markers import Markers
from pendulum_description.rig import load_rig
from pendulum_description.urdf import to_urdf
from support import Bench


def test_the_reference_of_a_rotary_rig_stands_on_the_arms_circle():
    rig = load_rig("furuta")
    (arrow,) = Markers(rig).reference("position", 0.5, base_position=-0.2)
    spot = rig.arm.length * math.cos(0.5), rig.arm.length * math.sin(0.5)
    assert arrow.frame == "stand"
    assert arrow.tail == pytest.approx((*spot, rig.joints()[0].origin[2]))
    assert arrow.head[:2] == pytest.approx(spot)
    assert arrow.head[2] > arrow.tail[2] + rig.pole.length


def test_the_reference_of_a_motor_rig_leans_toward_y():
    (arrow,) = Markers(load_rig("dc_motor")).reference("position", 0.3, base_position=0.0)
    x, y, z = (head - tail for head, tail in zip(arrow.head, arrow.tail, strict=True))
    assert (x, math.atan2(y, z)) == pytest.approx((0, 0.3))


def test_a_velocity_points_from_the_cart_and_zero_has_no_arrow():
    markers = Markers(load_rig("cart"))
    (arrow,) = markers.reference("velocity", -0.1, base_position=0.25)
    assert (arrow.tail[1], arrow.head[1]) == pytest.approx((0.25, 0.15))
    assert markers.reference("velocity", 0.0, base_position=0.25) == []


@pytest.mark.parametrize("landed", [100, 2**32 - 5])
def test_a_tap_shows_for_a_moment_from_its_tick_and_points_its_way(landed):
    markers = Markers(load_rig("cart"))
    markers.expect_tap(landed, -0.7)
    before, during, after = (markers.tap((landed + ticks) % 2**32) for ticks in (-1, 20, 200))
    assert before == after == []
    assert during[0].frame == "pole"
    assert during[0].tail[1] > during[0].head[1] > 0


def test_the_node_shows_a_running_rig():
    with Bench() as bench:
        joints, markers, description = map(bench.inbox, (JOINT_STATES, MARKERS, ROBOT_DESCRIPTION))
        node = bench.start("joints", {"rig": "cart"})
        assert bench.message(description).data == to_urdf(load_rig("cart"))
        assert bench.node.count_subscribers(TAP.name) == 0
        bench.start("controller", {"rig": "cart", "reference": 0.2})
        bench.start("tapper", {"rig": "cart", "tap.period_s": 1.0, "tap.rate_deg_s": 2.0, "tap.lead_s": 60.0})
        bench.start("simulation", {"rig": "cart", "lockstep": True})

        state = bench.message(joints, lambda state: abs(state.position[0] - 0.2) < 0.03)
        assert state.name == ["base_joint", "pole_joint"]
        assert abs(state.position[1]) < 0.1

        def is_complete(array):
            return len(array.markers) == 2 and array.markers[1].points[0].y == pytest.approx(0.2)

        tap, reference = bench.message(markers, is_complete).markers
        assert (tap.ns, tap.header.frame_id) == ("tap", "pole")
        assert (reference.ns, reference.header.frame_id) == ("reference", "stand")
        assert tap.points[0].y < tap.points[1].y < 0
        assert node.end() == 0
