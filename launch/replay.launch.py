"""Plays a bag for viewers: ros2 launch pendulum_bringup replay.launch.py bag:=my_run rviz:=true"""

from typing import Any

from launch import LaunchDescription
from launch.actions import RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessExit

from pendulum_bags.playback import PARAMETERS, Playback
from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_description.rig import rig_from
from pendulum_lab.running import launching
from pendulum_lab.running.nodes import played_lab

ARGUMENTS = [*PARAMETERS, *launching.VIEW_ARGUMENTS]


def _actions(arguments: Values) -> list[Any]:
    if not arguments["bag"]:
        raise InputError("Name the bag to play, as in bag:=my_run.")
    playback = Playback(arguments["bag"], arguments["topic"])
    if arguments["rviz"] and playback.rig is None:
        raise InputError(f"{arguments['bag']} holds no rig file, so rviz has nothing to draw. Try rqt:=true.")
    values = {parameter.name: arguments[parameter.name] for parameter in PARAMETERS}
    nodes = played_lab(playback.bag.path, values, launching.page_port(arguments))
    player, *others = launching.node_actions(nodes, arguments["namespace"])
    return [
        *launching.view_actions(playback.rig or rig_from({}), arguments),
        *others,
        RegisterEventHandler(OnProcessExit(target_action=player, on_exit=[Shutdown()])),
        player,
    ]


def generate_launch_description() -> LaunchDescription:
    return launching.describe(ARGUMENTS, _actions)
