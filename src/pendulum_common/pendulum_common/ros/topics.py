"""Each topic's relative name, type and quality of service."""

from dataclasses import dataclass
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64

from pendulum_msgs.msg import ControllerStatus, EncoderState, Event, Plan, Prediction, TakenCommand, Tap


@dataclass(frozen=True)
class Topic:
    name: str
    message: Any
    depth: int
    reliable: bool = True
    latched: bool = False

    def qos(self, depth: int | None = None) -> QoSProfile:
        return QoSProfile(
            depth=depth or self.depth,
            reliability=ReliabilityPolicy.RELIABLE if self.reliable else ReliabilityPolicy.BEST_EFFORT,
            durability=DurabilityPolicy.TRANSIENT_LOCAL if self.latched else DurabilityPolicy.VOLATILE,
        )


ENCODER_STATE = Topic("encoder_state", EncoderState, 1, reliable=False)
PLAN = Topic("plan", Plan, 1, reliable=False)
TAP = Topic("tap", Tap, 1000)
STATUS = Topic("status", ControllerStatus, 10)
EVENTS = Topic("events", Event, 100, latched=True)
DIAGNOSTICS = Topic("diagnostics", DiagnosticArray, 10)
PREDICTION = Topic("prediction", Prediction, 1, reliable=False)
CLOCK = Topic("/clock", Clock, 1)

# A reliable publisher and a best-effort subscriber suit a user's node with any QoS.
STATE = Topic("state", JointState, 1)
COMMAND = Topic("command", Float64, 1, reliable=False)
TAKEN_COMMAND = Topic("taken_command", TakenCommand, 1000, latched=True)
