"""A simulated rig with its controller.

ros2 launch pendulum_bringup sim.launch.py rig:=furuta controller:=lqr
"""

from typing import Any

from launch import LaunchDescription

from pendulum_common.parameters import Parameter, Values
from pendulum_lab.running import launching
from pendulum_lab.running.nodes import simulated_lab

ARGUMENTS = [
    *launching.LAB_ARGUMENTS,
    Parameter("start", "", "upright, which is the default, or hanging."),
    Parameter("allow_unstable", False, "Accept a design that is unstable, to watch it fail."),
]


def _actions(arguments: Values) -> list[Any]:
    setup = launching.setup_from(arguments)
    nodes = simulated_lab(setup, arguments["tapper"], arguments["record"], launching.page_port(arguments))
    return [
        *launching.view_actions(setup.rig, arguments),
        *launching.node_actions(nodes, arguments["namespace"]),
    ]


def generate_launch_description() -> LaunchDescription:
    return launching.describe(ARGUMENTS, _actions)
