"""sim.launch.py under the real `ros2 launch`, where that and this project's colcon build are installed."""

import os
import shutil
import signal
import subprocess

import pytest

from pendulum_common.ros.topics import STATUS
from support import LIMIT, Bench


def has_bringup():
    words = [*LIMIT, "ros2", "pkg", "prefix", "pendulum_bringup"]
    return shutil.which("ros2") and subprocess.run(words, capture_output=True, check=False).returncode == 0


pytestmark = pytest.mark.skipif(
    not has_bringup(), reason="needs a sourced ROS 2 with this project built by colcon"
)
LAUNCH = [*LIMIT, "ros2", "launch", "pendulum_bringup", "sim.launch.py"]


def test_it_balances_is_retuned_and_ends_on_ctrl_c_with_a_whole_bag(tmp_path):
    (tmp_path / "tuning.yaml").write_text("/**:\n  ros__parameters:\n    rig: cart\n    lqr.r: 2\n")
    with Bench() as bench:
        arguments = [
            f"params:={tmp_path}/tuning.yaml",
            f"namespace:={bench.namespace}",
            f"record:={tmp_path}/bag",
        ]
        arguments += ["controller:=pd", "set:=lockstep=true tap.schedule=1:40"]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "start_new_session": True}
        with subprocess.Popen([*LAUNCH, *arguments], text=True, **options) as launch:
            try:
                statuses = bench.inbox(STATUS, 100)
                assert bench.message(statuses, lambda status: status.base_position > 0.01).law == "pd"
                assert bench.get("controller", "lqr.r") == 2.0
                assert bench.set("controller", "controller", "smc").successful
                assert bench.message(statuses, lambda status: status.law == "smc").phase == "balance"
            finally:
                os.killpg(launch.pid, signal.SIGINT)
            log = launch.communicate(timeout=60)[0]
    assert "Traceback" not in log
    assert log.count("finished cleanly") == 5
    assert (tmp_path / "bag/metadata.yaml").exists()


def test_a_wrong_argument_is_one_message():
    result = subprocess.run([*LAUNCH, "rig:=furata"], capture_output=True, text=True, check=False)
    assert result.returncode != 0
    assert "Did you mean 'furuta'" in result.stdout + result.stderr
    assert "Traceback" not in result.stdout + result.stderr
