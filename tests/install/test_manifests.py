"""What the packages declare, against what their code imports."""

import ast
import configparser
import importlib.metadata
import re
import sys
from xml.etree import ElementTree

import pytest

from tools.project import PACKAGES, ROOT, requirements

# From ros/rosdistro's rosdep/python.yaml. A ROS package is its own key;
# a library without a key comes with one that depends on it.
ROSDEP_KEYS = {
    "aiohttp": "python3-aiohttp",
    "h5py": "python3-h5py",
    "joblib": "python3-joblib",
    "lz4": "mcap-ros2-support",
    "matplotlib": "python3-matplotlib",
    "mcap": "mcap-ros2-support",
    "numpy": "python3-numpy",
    "openpyxl": "python3-openpyxl",
    "PIL": "python3-pil",
    "rosbags": "python3-rosbags-pip",
    "ruamel": "python3-ruamel.yaml",
    "scipy": "python3-scipy",
    "serial": "python3-serial",
    "transforms3d": "python3-transforms3d",
    "yaml": "python3-yaml",
    "zstandard": "python3-rosbags-pip",
}
# These have no key, or are extras. Where one is missing, a message gives the line that installs it.
OPTIONAL = {"control", "daqp", "distributed", "gymnasium", "matio", "onnxruntime"}
MANIFESTS = [*ROOT.glob("src/*/package.xml"), *ROOT.glob("*/package.xml")]


def imports_of(folder):
    names = set()
    for file in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.add(node.module)
    return {name.split(".")[0] for name in names} - sys.stdlib_module_names - {folder.name} - OPTIONAL


def declared_in(folder):
    return {element.text for element in ElementTree.parse(folder / "package.xml").iter("exec_depend")}


def keys_for(folder):
    return {ROSDEP_KEYS.get(name, name) for name in imports_of(folder)}


def setup_cfg(name):
    config = configparser.ConfigParser()
    config.read(ROOT / "src" / name / "setup.cfg")
    return config


def canonical(requirement):
    return re.sub(r"[_.]", "-", re.match(r"[\w.-]+", requirement)[0].lower())


@pytest.mark.parametrize("name", PACKAGES)
def test_package_xml_names_all_that_is_imported(name):
    assert keys_for(PACKAGES[name]) - declared_in(PACKAGES[name].parent) == set()


def test_bringup_names_what_the_launch_files_import():
    assert keys_for(ROOT / "launch") - declared_in(ROOT / "launch") == set()


def test_the_wheel_requires_all_that_is_imported():
    imported = set().union(*map(imports_of, PACKAGES.values())) - {*PACKAGES, "pendulum_msgs"}
    imported -= {"launch", "launch_ros"}  # only launch files come to these, under a sourced ROS 2
    providers = importlib.metadata.packages_distributions()
    provided = {name: set(map(canonical, providers.get(name, []))) for name in imported}
    required = set(map(canonical, requirements("ros", "runtime")))
    assert [name for name in imported if not provided[name] & required] == []


@pytest.mark.parametrize("name", PACKAGES)
def test_every_executable_has_its_function(name):
    for line in (
        setup_cfg(name).get("options.entry_points", "console_scripts", fallback="").strip().splitlines()
    ):
        module, function = line.split(" = ")[1].split(":")
        source = ROOT / "src" / module.partition(".")[0] / f"{module.replace('.', '/')}.py"
        assert f"\ndef {function}(" in source.read_text()


def test_all_packages_have_one_version():
    versions = {ElementTree.parse(file).findtext("version") for file in MANIFESTS}
    assert len(versions | {setup_cfg(name)["metadata"]["version"] for name in PACKAGES}) == 1


def test_colcon_installs_the_firmware_for_the_package_that_builds_it():
    """With a manifest at its top, colcon does not take a port's CMakeLists.txt for a package either."""
    name = ElementTree.parse(ROOT / "firmware" / "package.xml").findtext("name")
    assert name in declared_in(ROOT / "src" / "pendulum_hardware")
