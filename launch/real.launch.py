"""A real rig: ros2 launch pendulum_bringup real.launch.py rig:=my_rig.yaml device:=/dev/ttyACM0

Nothing moves until `ros2 service call /enable std_srvs/srv/Trigger`.
"""

from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch import LaunchDescription
from launch_ros.actions import Node

from pendulum_common.errors import InputError
from pendulum_common.files import dated_path
from pendulum_common.parameters import Parameter, Values
from pendulum_lab.running import launching
from pendulum_lab.running.nodes import host_nodes

AGENT = "micro_ros_agent"
USB_DEVICE = "/dev/ttyACM0"
ARGUMENTS = [
    *(argument for argument in launching.LAB_ARGUMENTS if argument.name != "record"),
    Parameter(
        "record", "auto", "A new folder to record a bag in; auto names one by the time, none is no bag."
    ),
    Parameter("device", "", f"The board's serial port; {USB_DEVICE} unless given."),
    Parameter("baud", 921600, "The firmware's PENDULUM_BAUD; USB ignores it.", 9600, 4_000_000),
    Parameter("agent", True, "Start the micro-ROS agent; false if it runs elsewhere."),
    Parameter("agent_only", False, "Start nothing but the agent, as `pendulum doctor` needs."),
]


def _agent(arguments: Values) -> Node:
    try:
        get_package_prefix(AGENT)
    except PackageNotFoundError:
        raise InputError(
            f"The ROS package {AGENT} is missing. Build it with micro_ros_setup and source its workspace, "
            "or run it elsewhere and pass agent:=false."
        ) from None
    line = ["serial", "--dev", arguments["device"] or USB_DEVICE, "--baudrate", str(arguments["baud"])]
    return Node(
        package=AGENT, executable=AGENT, arguments=line, output="screen", respawn=True, respawn_delay=1.0
    )


def _bag(choice: str) -> str:
    if choice == "auto":
        return str(dated_path("pendulum"))
    return "" if choice == "none" else choice


def _actions(arguments: Values) -> list[Any]:
    if arguments["agent_only"]:
        return [_agent(arguments)]
    setup = launching.setup_from(arguments, {"start_enabled": False})
    nodes = host_nodes(setup, arguments["tapper"], _bag(arguments["record"]), launching.page_port(arguments))
    return [
        *([_agent(arguments)] if arguments["agent"] else []),
        *launching.view_actions(setup.rig, arguments),
        *launching.node_actions(nodes, arguments["namespace"]),
    ]


def generate_launch_description() -> LaunchDescription:
    return launching.describe(ARGUMENTS, _actions)
