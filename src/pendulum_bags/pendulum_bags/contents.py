"""What our bags hold, and the version of that format."""

from dataclasses import dataclass

FORMAT_VERSION = 1
# The name of the MCAP metadata record that carries the version.
FORMAT_RECORD = "pendulum_lab"


@dataclass(frozen=True)
class BagTopic:
    """A relative name and a type, with the quality of service that its publisher offers."""

    name: str
    type: str
    reliable: bool = True
    latched: bool = False


STATES = BagTopic("encoder_state", "pendulum_msgs/msg/EncoderState", reliable=False)
PLANS = BagTopic("plan", "pendulum_msgs/msg/Plan", reliable=False)
STATUSES = BagTopic("status", "pendulum_msgs/msg/ControllerStatus")
EVENTS = BagTopic("events", "pendulum_msgs/msg/Event", latched=True)
DIAGNOSTICS = BagTopic("diagnostics", "diagnostic_msgs/msg/DiagnosticArray")
JOINT_STATES = BagTopic("joint_states", "sensor_msgs/msg/JointState")
DESCRIPTION = BagTopic("robot_description", "std_msgs/msg/String", latched=True)
MARKERS = BagTopic("markers", "visualization_msgs/msg/MarkerArray")
TAKEN_COMMANDS = BagTopic("taken_command", "pendulum_msgs/msg/TakenCommand", latched=True)

# Never `tap`: the tapper takes any subscriber to it for a rig, and `ros2 bag play` would fire a real servo.
RECORDED = (STATES, PLANS, STATUSES, EVENTS, DIAGNOSTICS, JOINT_STATES, DESCRIPTION, MARKERS, TAKEN_COMMANDS)
