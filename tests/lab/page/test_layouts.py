"""The files of launch/config name only things that exist."""

import ast
import json
from xml.etree import ElementTree

import yaml

from pendulum_common.ros.topics import STATUS
from pendulum_description.joints_node import MARKERS, ROBOT_DESCRIPTION
from pendulum_description.rig import load_rig
from pendulum_description.urdf import to_urdf
from pendulum_lab.running.lab_setup import prepare, read_parameter_file
from support import ROOT, simulate

CONFIG = ROOT / "launch/config"


def test_the_example_parameter_file_balances_and_all_of_it_has_an_effect():
    settings = read_parameter_file(str(CONFIG / "example.yaml")).settings
    assert prepare(settings).without_effect() == {}
    summary = simulate(11, settings).summary
    assert summary["balanced"]
    assert summary["taps"] == 2


def test_rviz_shows_the_rig_and_the_markers_of_its_own_namespace():
    manager = yaml.safe_load((CONFIG / "pendulum.rviz").read_text())["Visualization Manager"]
    displays = {display["Class"].partition("/")[2]: display for display in manager["Displays"]}
    for shown, topic in (
        (displays["RobotModel"]["Description Topic"], ROBOT_DESCRIPTION),
        (displays["MarkerArray"]["Topic"], MARKERS),
    ):
        assert shown["Value"] == topic.name
        assert shown["Durability Policy"] == ("Transient Local" if topic.latched else "Volatile")
    root_link = ElementTree.fromstring(to_urdf(load_rig("cart"))).find("link").get("name")
    assert manager["Global Options"]["Fixed Frame"] == root_link


def test_the_perspective_opens_the_controller_and_plots_numbers_of_its_status():
    manager = json.loads((CONFIG / "pendulum.perspective").read_text())["groups"]["pluginmanager"]

    def setting(plugin, key):
        return ast.literal_eval(
            manager["groups"][f"plugin__{plugin}"]["groups"]["plugin"]["keys"][key]["repr"]
        )

    running = ast.literal_eval(manager["keys"]["running-plugins"]["repr"])
    assert running["rqt_reconfigure/Param"] == [1]
    assert setting("rqt_reconfigure__Param__1", "selected_nodes") == ["/controller"]
    plotted = set()
    for number in running["rqt_plot/Plot"]:
        topics = setting(f"rqt_plot__Plot__{number}", "topics")
        plotted |= {topics} if isinstance(topics, str) else set(topics)
    fields = STATUS.message.get_fields_and_field_types()
    assert "/status/pole_angle" in plotted
    assert plotted <= {f"/{STATUS.name}/{name}" for name, kind in fields.items() if kind == "double"}
