"""The released launch files keep their arguments, and the files beside them their names."""

import ast
import re
import shutil
import subprocess

import pytest

from release.pinned import assert_kept, expected
from support import LIMIT, ROOT

ARGUMENTS = expected("launch_arguments")


def declared_in(path):
    calls = (node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call))
    firsts = (call.args[0] for call in calls if call.args and ast.unparse(call.func) == "Parameter")
    return {first.value for first in firsts if isinstance(first, ast.Constant)}


def has_bringup():
    words = [*LIMIT, "ros2", "pkg", "prefix", "pendulum_bringup"]
    return shutil.which("ros2") and subprocess.run(words, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize("name", ARGUMENTS)
def test_the_source_declares_the_arguments(name):
    """This holds where `launch` is not installed."""
    (shared,) = (ROOT / "src/pendulum_lab").rglob("launching.py")
    declared = declared_in(ROOT / "launch" / name) | declared_in(shared)
    if name == "replay.launch.py":
        # It passes on the player's parameters, which test_nodes.py holds.
        declared |= set(expected("parameters")["replay"]["player"])
    assert_kept(ARGUMENTS[name], declared)


@pytest.mark.skipif(not has_bringup(), reason="needs a sourced ROS 2 with this project built by colcon")
@pytest.mark.parametrize("name", ARGUMENTS)
def test_ros2_launch_shows_the_arguments(name):
    words = [*LIMIT, "ros2", "launch", "pendulum_bringup", name, "--show-args"]
    shown = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    assert_kept(ARGUMENTS[name], re.findall(r"^ +'(\w+)':$", shown, re.MULTILINE))


def test_the_configuration_files_keep_their_names():
    present = [path.name for path in (ROOT / "launch/config").iterdir()]
    assert_kept(["example.yaml", "pendulum.perspective", "pendulum.rviz"], present)
