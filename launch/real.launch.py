"""A real rig: ros2 launch pendulum_bringup real.launch.py rig:=my_rig.yaml device:=/dev/ttyACM0

Add transport:=serial for a board that `pendulum firmware --board` flashed.
Nothing moves until `ros2 service call /enable std_srvs/srv/Trigger`.
"""

from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch import LaunchDescription
from launch_ros.actions import Node

from pendulum_common.errors import InputError
from pendulum_common.files import dated_path
from pendulum_common.parameters import Parameter, Values
from pendulum_hardware.firmware_limits import AGENT_BAUD_RATES, check_agent_baud
from pendulum_hardware.link.ports import AUTO, RASPBERRY_PI_VENDORS, find_device
from pendulum_lab.running import launching
from pendulum_lab.running.nodes import real_lab

AGENT = "micro_ros_agent"
USB_DEVICE = "/dev/ttyACM0"
ARGUMENTS = [
    *(argument for argument in launching.LAB_ARGUMENTS if argument.name != "record"),
    Parameter(
        "record", "auto", "A new folder to record a bag in; auto names one by the time, none is no bag."
    ),
    Parameter(
        "transport", "micro-ros", "The board's link: micro-ros or serial.", choices=("micro-ros", "serial")
    ),
    Parameter(
        "device", "", f"The board's port, or auto; unless given, {USB_DEVICE} for micro-ros, else auto."
    ),
    Parameter("baud", 921600, "For micro-ros: the firmware's PENDULUM_BAUD.", 9600, max(AGENT_BAUD_RATES)),
    Parameter("agent", True, "Start the micro-ROS agent or the serial bridge; false if it runs elsewhere."),
    Parameter("agent_only", False, "Start nothing but the agent or the bridge."),
]


def _agent(arguments: Values) -> Node:
    check_agent_baud(arguments["baud"])
    try:
        get_package_prefix(AGENT)
    except PackageNotFoundError:
        raise InputError(
            f"The ROS package {AGENT} is missing. Build it with micro_ros_setup and source its workspace, "
            "or run it elsewhere and pass agent:=false."
        ) from None
    device = find_device(AUTO, RASPBERRY_PI_VENDORS) if arguments["device"] == AUTO else arguments["device"]
    line = ["serial", "--dev", device or USB_DEVICE, "--baudrate", str(arguments["baud"])]
    return Node(
        package=AGENT, executable=AGENT, arguments=line, output="screen", respawn=True, respawn_delay=1.0
    )


def _bag(choice: str) -> str:
    if choice == "auto":
        return str(dated_path("pendulum"))
    return "" if choice == "none" else choice


def _actions(arguments: Values) -> list[Any]:
    serial, only_link = arguments["transport"] == "serial", arguments["agent_only"]
    if only_link and not serial:
        return [_agent(arguments)]
    setup = launching.setup_from(arguments, {"start_enabled": False})
    bridge = {"device": arguments["device"] or AUTO} if serial and (arguments["agent"] or only_link) else None
    if only_link:
        nodes = [node for node in real_lab(setup, bridge) if node.name == "bridge"]
        return list(launching.node_actions(nodes, arguments["namespace"]))
    bag, page_port = _bag(arguments["record"]), launching.page_port(arguments)
    nodes = real_lab(setup, bridge, arguments["tapper"], bag, page_port)
    return [
        *([_agent(arguments)] if arguments["agent"] and not serial else []),
        *launching.view_actions(setup.rig, arguments),
        *launching.node_actions(nodes, arguments["namespace"]),
    ]


def generate_launch_description() -> LaunchDescription:
    return launching.describe(ARGUMENTS, _actions)
