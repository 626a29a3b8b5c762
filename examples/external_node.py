"""A controller as a plain ROS node. Its arguments are the gains that `design` prints for your own node."""

import sys

import rclpy
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64

rclpy.init()
node = rclpy.create_node("my_controller")
commands = node.create_publisher(Float64, "command", 10)
gains = [float(word) for word in rclpy.utilities.remove_ros_args(sys.argv)[1:]]


def answer(state: JointState) -> None:
    x = [*state.position, *state.velocity]  # base position, pole angle, base velocity, pole rate
    commands.publish(Float64(data=-sum(gain * value for gain, value in zip(gains, x, strict=True))))


node.create_subscription(JointState, "state", answer, 10)
try:
    rclpy.spin(node)
except (KeyboardInterrupt, rclpy.executors.ExternalShutdownException):
    print("Stopped.")
