"""real.launch.py under upstream `ros2 launch`, with the host port standing in for the board."""

import os
import shutil
import signal
import subprocess

import pytest

from host_port.bench import Bench as Pins
from host_port.board import Board
from pendulum_common import wire
from pendulum_description.rig import load_rig
from support import LIMIT, Bench, until

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs `ros2 launch` and a colcon build")
LAUNCH = [*LIMIT, "ros2", "launch", "pendulum_bringup", "real.launch.py"]


def test_starts_the_controller_disabled_with_the_tapper_and_a_recording(firmware_for, tmp_path):
    rig = load_rig("cart")
    with Bench() as ros:
        board = Board(firmware_for(rig), Pins(rig), int(os.environ["ROS_DOMAIN_ID"]), ros.namespace)
        line = [
            *LAUNCH,
            "rig:=cart",
            "agent:=false",
            f"namespace:={ros.namespace}",
            "set:=start_enabled=true",
        ]
        with subprocess.Popen(line, cwd=tmp_path, start_new_session=True) as launch:
            try:
                wanted = {(name, f"/{ros.namespace}") for name in ("controller", "tapper", "recorder")}
                until(
                    lambda: board.step() and wanted <= set(ros.node.get_node_names_and_namespaces()), "nodes"
                )
                until(lambda: board.step() and list(tmp_path.glob("pendulum-*/*.mcap")), "a bag")
                assert ros.get("controller", "start_enabled") is False
                assert (board.state.fault, board.outputs.driver_on) == (wire.FAULT_NOT_ENABLED, False)
            finally:
                board.disconnect()
                os.killpg(launch.pid, signal.SIGINT)
