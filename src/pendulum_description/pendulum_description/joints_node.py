"""Shows any rig to the usual ROS tools: `joint_states`, `robot_description` and `markers`."""

import contextlib
import json
import sys
from dataclasses import replace

from geometry_msgs.msg import Point, Vector3
from rclpy.duration import Duration
from sensor_msgs.msg import JointState
from std_msgs.msg import ColorRGBA, String
from visualization_msgs.msg import Marker, MarkerArray

from pendulum_common.parameters import Schema
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.messages import state_from
from pendulum_common.ros.node import SERVE_PERIOD_S, Every, LabNode
from pendulum_common.ros.process import run_node
from pendulum_common.ros.topics import ENCODER_STATE, EVENTS, STATUS, Topic
from pendulum_common.wire import FLAG_DRIVER_ON, EncoderState, signed32
from pendulum_description.dynamics import wrap
from pendulum_description.geometry import BASE_JOINT, POLE_JOINT
from pendulum_description.markers import Arrow, Markers
from pendulum_description.rig import rig_from, rig_parameters
from pendulum_description.urdf import to_urdf

JOINT_STATES = Topic("joint_states", JointState, 10)
ROBOT_DESCRIPTION = Topic("robot_description", String, 1, latched=True)
MARKERS = Topic("markers", MarkerArray, 10)
_MARKERS_PERIOD_S = 0.1
_EVENT_DEPTH = 1000


def _marker(arrow: Arrow) -> Marker:
    """It expires unless it is sent again, so nothing stale is left when a node ends."""
    marker = Marker(ns=arrow.name, type=Marker.ARROW, frame_locked=True)
    marker.header.frame_id = arrow.frame
    marker.lifetime = Duration(seconds=3 * _MARKERS_PERIOD_S).to_msg()
    marker.points = [Point(x=x, y=y, z=z) for x, y, z in (arrow.tail, arrow.head)]
    marker.scale = Vector3(x=arrow.width, y=2.5 * arrow.width, z=3 * arrow.width)
    marker.color = ColorRGBA(**dict(zip("rgba", arrow.colour, strict=True)))
    return marker


class JointsNode(LabNode):
    def __init__(self) -> None:
        super().__init__("joints")
        self._rig = rig = rig_from(self.given)
        self.declare(Schema(rig_parameters(rig)))
        self._names = [joint.name for joint in rig.joints()]
        self._decoder = rig.decoder()
        self._previous: tuple[int, float] | None = None
        self._states = Inbox(self, ENCODER_STATE)
        self._markers = Markers(rig)
        self._marking = Every(_MARKERS_PERIOD_S)
        self._boot_id: int | None = None
        self._statuses = Inbox(self, replace(STATUS, reliable=False), depth=1)
        # Not the `tap` topic: the tapper would take a subscriber there for a rig.
        self._news = Inbox(self, EVENTS, _EVENT_DEPTH)
        self._arrows = self.publisher(MARKERS)
        self._joint_states = self.publisher(JOINT_STATES)
        self._description = self.publisher(ROBOT_DESCRIPTION)
        self._description.publish(String(data=to_urdf(rig)))

    def work(self) -> None:
        self.serve(SERVE_PERIOD_S)
        if (message := self._states.take()) is None:
            return
        state = state_from(message)
        self._publish_joints(state)
        if self._marking.due():
            self._note_taps(state)
            self._publish_markers(state)

    def _note_taps(self, state: EncoderState) -> None:
        if self._boot_id not in (None, state.boot_id):
            self._markers.forget_taps()
        self._boot_id = state.boot_id
        for event in self._news.take_all():
            if event.kind == "tap":
                with contextlib.suppress(ValueError, KeyError, TypeError):
                    tap = json.loads(event.data)
                    self._markers.expect_tap(int(tap["tick"]), float(tap["rate_change_rad_s"]))

    def _publish_markers(self, state: EncoderState) -> None:
        status = self._statuses.take()
        if self._arrows.get_subscription_count() == 0:
            return
        arrows = self._markers.tap(state.tick)
        if status is not None and status.phase == "balance":
            arrows += self._markers.reference(status.mode, status.reference, status.base_position)
        if arrows:
            self._arrows.publish(MarkerArray(markers=[_marker(arrow) for arrow in arrows]))

    def _publish_joints(self, state: EncoderState) -> None:
        angle = self._decoder.pole_angle(state)
        tick, earlier_angle = self._previous or (state.tick, angle)
        self._previous = state.tick, angle
        ticks = signed32(state.tick - tick)
        rate = wrap(angle - earlier_angle) * self._rig.rate_hz / ticks if ticks > 0 else 0.0
        motion = {
            BASE_JOINT: (self._decoder.base_position(state), state.drive_velocity),
            POLE_JOINT: (angle, rate),
        }
        joints = JointState(name=self._names)
        joints.header.stamp = self.get_clock().now().to_msg()
        joints.position = [motion[name][0] for name in self._names]
        joints.velocity = [motion[name][1] for name in self._names]
        efforts = self._rig.efforts(state.input, state.drive_velocity, rate)
        joints.effort = efforts if state.flags & FLAG_DRIVER_ON else [0.0] * len(efforts)
        self._joint_states.publish(joints)


def main() -> int:
    return run_node(JointsNode)


if __name__ == "__main__":
    sys.exit(main())
