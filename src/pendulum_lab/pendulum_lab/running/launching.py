"""What the launch files share: their common arguments, and our nodes as launch actions."""

import atexit
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown, TimerAction
from launch.logging import get_logger
from launch_ros.actions import Node

from pendulum_common.environment import check_namespace
from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter, Schema, Value, Values
from pendulum_control.laws.catalogue import BUILT_IN, VARIABLE
from pendulum_description.rig import Rig
from pendulum_description.urdf import to_urdf
from pendulum_lab.running.lab_setup import Setup, parse_assignments, prepare_over_file
from pendulum_lab.running.nodes import DEFAULT_PAGE_PORT, NodeSpec

_RQT_DELAY_S = 3.0
_PARAMETERS_TOO = ("rig", "controller", "start", "allow_unstable")

VIEW_ARGUMENTS = [
    Parameter("namespace", "", "The nodes' namespace, so that rigs can run side by side."),
    Parameter("page", False, "Serve the live page."),
    Parameter("page_port", DEFAULT_PAGE_PORT, "The live page's port.", 0, 65535),
    Parameter("rviz", False, "Open rviz."),
    Parameter("rqt", False, "Open rqt with the parameter editor and plots."),
]
LAB_ARGUMENTS = [
    Parameter("rig", "", "A built-in rig's name or a rig file; furuta unless `params` says otherwise."),
    Parameter(
        "controller", "", f"{', '.join(BUILT_IN)}, or a law's file; lqr unless `params` says otherwise."
    ),
    Parameter("params", "", "A ROS parameter file."),
    Parameter("set", "", "More parameters, as NAME=VALUE with spaces between."),
    Parameter("tapper", True, "Start the tapper."),
    Parameter("record", "", "A new folder to record a bag in."),
    *VIEW_ARGUMENTS,
]


def _as_text(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def describe(arguments: Sequence[Parameter], actions: Callable[[Values], list[Any]]) -> LaunchDescription:
    """Declares `arguments`, and calls `actions` with their checked values."""
    schema = Schema(arguments)

    def start(context: LaunchContext) -> list[Any]:
        values = schema.check({name: context.launch_configurations[name] for name in schema})
        return actions(values | {"namespace": check_namespace(values["namespace"])})

    declared = [
        DeclareLaunchArgument(item.name, default_value=_as_text(item.default), description=item.description)
        for item in arguments
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def setup_from(arguments: Values, fixed: Mapping[str, Any] | None = None) -> Setup:
    """The parameter file, then the named arguments, then `set`, then what is `fixed`."""
    named = {name: arguments[name] for name in _PARAMETERS_TOO if arguments.get(name)}
    flags = {**named, **parse_assignments(arguments["set"].split()), **(fixed or {})}
    namespace, is_simulated = arguments["namespace"] or None, "allow_unstable" in arguments
    setup = prepare_over_file(arguments["params"], flags, None, namespace, True, is_simulated)
    for sentence in [*setup.warnings(), *setup.notes]:
        get_logger("pendulum").warning(sentence)
    return setup


def page_port(arguments: Values) -> int | None:
    return int(arguments["page_port"]) if arguments["page"] else None


def node_actions(nodes: Sequence[NodeSpec], namespace: str) -> list[Node]:
    """The launch ends when the simulation does."""
    return [
        Node(
            package=node.package,
            executable=node.program or node.name,
            exec_name=node.name,
            namespace=namespace,
            parameters=[node.parameters] if node.parameters else None,
            output="screen",
            # Ctrl-C waits until the node can take it without a traceback.
            prefix="env --block-signal=INT",
            additional_env={
                "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1"),
                VARIABLE: os.environ.get(VARIABLE, ""),
            },
            on_exit=[Shutdown()] if node.name == "simulation" else None,
        )
        for node in nodes
    ]


def share_folder(package: str) -> Path:
    try:
        return Path(get_package_share_directory(package))
    except PackageNotFoundError:
        apt_name = f"ros-jazzy-{package.replace('_', '-')}"
        raise InputError(f"The ROS package {package} is missing. Try: sudo apt install {apt_name}") from None


def _perspective(shipped: Path, namespace: str) -> str:
    """rqt's plugins take absolute names only, so a namespace needs a copy."""
    if not namespace:
        return str(shipped)
    folder = tempfile.mkdtemp(prefix="pendulum-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    copy = Path(folder) / shipped.name
    copy.write_text(re.sub(r"'/(status/|controller')", rf"'/{namespace}/\1", shipped.read_text()))
    return str(copy)


def view_actions(rig: Rig, arguments: Values) -> list[Any]:
    """rviz and rqt, as far as they are asked for."""
    config, namespace = share_folder("pendulum_bringup") / "launch/config", arguments["namespace"]

    def program(package: str, **options: Any) -> Node:
        share_folder(package)
        return Node(package=package, executable=package, namespace=namespace, **options)

    actions = []
    if arguments["rviz"]:
        # Each rig keeps its transforms in its own namespace, so the frame names need no prefix.
        own = [("/tf", "tf"), ("/tf_static", "tf_static")]
        description = {"robot_description": to_urdf(rig)}
        actions.append(program("robot_state_publisher", parameters=[description], remappings=own))
        actions.append(program("rviz2", arguments=["-d", str(config / "pendulum.rviz")], remappings=own))
    if arguments["rqt"]:
        perspective = _perspective(config / "pendulum.perspective", namespace)
        rqt = program("rqt_gui", arguments=["--perspective-file", perspective])
        # rqt drops the nodes and topics that it has not discovered when it opens.
        actions.append(TimerAction(period=_RQT_DELAY_S, actions=[rqt]))
    return actions
