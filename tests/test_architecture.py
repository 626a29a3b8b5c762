"""Imports point down the list of packages only, and logic never imports ROS."""

import ast
import subprocess
import sys
from collections import Counter

import pytest

from support import ROOT

# From the top down. Packages on one line never import each other.
LAYERS = [
    ["pendulum_lab"],
    ["pendulum_hardware"],
    ["pendulum_identification"],
    ["pendulum_bags"],
    ["pendulum_control", "pendulum_sim"],
    ["pendulum_description"],
    ["pendulum_common"],
    ["pendulum_msgs"],
]
MAY_IMPORT = {
    package: {lower for layer in LAYERS[depth + 1 :] for lower in layer}
    for depth, packages in enumerate(LAYERS[:-1])
    for package in packages
}
IDENTIFICATION_STAGES = ["reading", "signals", "fitting", "output"]
MOST_MODULES_IN_A_FOLDER = 16
ROS = (
    "rclpy",
    "rcl_interfaces",
    "std_srvs",
    "launch",
    "launch_ros",
    "ament_index_python",
    "builtin_interfaces",
)


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield node.module


def sources(package):
    found = list((ROOT / "src" / package / package).rglob("*.py"))
    assert found
    return found


def is_ros(module):
    top = module.split(".")[0]
    return top in ROS or top.endswith("_msgs") or "ros" in module.split(".")


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_down_only(package):
    for path in sources(package):
        ours = {name.split(".")[0] for name in imports(path) if name.startswith("pendulum_")}
        assert ours <= MAY_IMPORT[package] | {package}, path


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_only_node_shells_import_ros(package):
    def is_shell(path):
        return (
            path.stem.endswith("_node") or "ros" in path.relative_to(ROOT).parts or path.stem == "launching"
        )

    assert [path for path in sources(package) if not is_shell(path) and any(map(is_ros, imports(path)))] == []


def test_every_package_has_its_layer_and_its_tests():
    assert {folder.name for folder in (ROOT / "src").iterdir()} == {*MAY_IMPORT, "pendulum_msgs"}
    assert [
        name for name in MAY_IMPORT if not (ROOT / "tests" / name.removeprefix("pendulum_")).is_dir()
    ] == []


@pytest.mark.parametrize("stage", IDENTIFICATION_STAGES)
def test_a_recording_passes_through_identification_once(stage):
    later = [*IDENTIFICATION_STAGES[IDENTIFICATION_STAGES.index(stage) + 1 :], "pipeline"]
    forbidden = tuple(f"pendulum_identification.{name}" for name in later)
    files = [path for path in sources("pendulum_identification") if stage in path.relative_to(ROOT).parts]
    assert files
    assert [(path, name) for path in files for name in imports(path) if name.startswith(forbidden)] == []


def test_nothing_imports_a_command():
    """The entry point finds them by name."""
    folders = ("src", "launch", "firmware", "benchmarks", "examples", "tools")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert [path for path in files if any("pendulum_lab.commands" in name for name in imports(path))] == []


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_folder_can_be_read_at_a_glance(package):
    """`commands` has one module for each command, however many there are."""
    sizes = Counter(path.parent for path in sources(package) if path.stem != "__init__")
    crowded = [folder for folder, size in sizes.items() if size > MOST_MODULES_IN_A_FOLDER]
    assert [folder for folder in crowded if folder.name != "commands"] == []


def test_the_notebook_api_works_without_importing_ros():
    script = """
import sys
from pendulum_lab.api import design, identify, simulate
assert simulate(duration=1).summary["balanced"] and design()["stable"]
print([name for name in sys.modules if name.split(".")[0] in ("rclpy", "pendulum_msgs")])
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout == "[]\n"
