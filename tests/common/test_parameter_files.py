"""Parameter files, against what rclpy itself makes of them."""

import random

import pytest
import rclpy
import yaml

from pendulum_common.errors import InputError
from pendulum_common.parameter_files import ParameterFile

NODES = {"controller": ("rig", "a", "b", "c"), "simulation": ("rig", "d", "e"), "page": ()}
NAMESPACES = ["", "left", "right", "hall/left"]
PATTERNS = """/** /* /**/controller /*/controller controller /controller /simulation /left/controller
    left/controller /left/* /left/** /right/** /right/simulation /hall/** /hall/*/controller /**/left/*
    /*/*/* /hall/left/simulation /**/simulation /*/**""".split()  # noqa: SIM905


def read(tmp_path, sections, namespace=None, **options):
    document = {name: {"ros__parameters": values} for name, values in sections.items()}
    (tmp_path / "p.yaml").write_text(yaml.safe_dump(document, sort_keys=False))
    return ParameterFile(str(tmp_path / "p.yaml")).for_lab(NODES, namespace, **options)


def test_each_node_gets_what_rclpy_would_give_it(tmp_path):
    """A node for each name and namespace is costly, so all the random files are joined into one."""
    chance, document, files = random.Random(0), {}, 150
    patterns = chance.sample(PATTERNS, len(PATTERNS))
    nodes = {node: [f"{name}{n}" for name in NODES[node][1:] for n in range(files)] for node in NODES}
    for index, pattern in enumerate(patterns):
        suited = nodes.get(pattern.rpartition("/")[2]) or [*nodes["controller"], *nodes["simulation"]]
        section = {"ros__parameters": {name: index for name in suited if chance.random() < 0.2}}
        *outer, inner = pattern.rsplit("/", 1) if pattern.count("/") > 1 and index % 2 else [pattern]
        if outer and outer[0] not in patterns + list(document):
            document[outer[0]] = {inner: section}
        else:
            document[pattern] = section
    (tmp_path / "p.yaml").write_text(yaml.safe_dump(document, sort_keys=False))
    context = rclpy.Context()
    rclpy.init(args=["--ros-args", "--params-file", str(tmp_path / "p.yaml")], context=context)
    try:
        for namespace in NAMESPACES:
            expected = {}
            for name in ("controller", "simulation"):
                node = rclpy.create_node(name, namespace=f"/{namespace}", context=context)
                given = node._parameter_overrides
                expected |= {key: given[key].value for key in nodes[name] if key in given}
                node.destroy_node()
            assert len(set(expected.values())) > 3
            assert ParameterFile(str(tmp_path / "p.yaml")).for_lab(nodes, namespace).settings == expected
    finally:
        context.try_shutdown()


TWO_LABS = {"/left/controller": {"a": 5}, "/right/controller": {"a": 0.2}}


@pytest.mark.parametrize(
    ("sections", "namespace", "settings", "note"),
    [
        (TWO_LABS, "left", {"a": 5}, ""),
        (TWO_LABS, "right", {"a": 0.2}, ""),
        (TWO_LABS, "lefty", {}, "takes nothing from /left/controller, /right/controller"),
        ({"/left/controller": {"a": 5}, "/right/controller": {"a": 5}}, None, {"a": 5}, ""),
        ({"/**": {"d": 1}, "/left/controller": {"a": 5}}, None, {"a": 5, "d": 1}, ""),
        ({"/*/controller": {"a": 5}}, None, {"a": 5}, ""),
        ({"/controller": {"a": 5}}, "left", {}, "/**/controller is for every namespace"),
        ({"/controler": {"a": 5}}, None, {"a": 5}, "Did you mean 'controller'"),
        ({"/left/controler": {"a": 5}, "/right/controler": {"a": 1}}, "left", {"a": 5}, "'controller'"),
        ({"/my_node": {"a": 5}}, None, {"a": 5}, "no node is named 'my_node'"),
        ({"/controller": {"d": 1}}, None, {"d": 1}, "d is a parameter of simulation"),
        ({"/controller": {"a": 5}, "/simulation": {"a": 1}}, None, {"a": 5}, ""),
        ({"/controller": {"rig": "cart"}}, None, {"rig": "cart"}, ""),
        ({"/controller": {"a": 5}, "/usb/camera": {"a": 1, "fps": 30}}, None, {"a": 5}, "camera is left out"),
        ({"/page": {"port": 80}, "/rviz2": {"use_sim_time": True}, "/**": None}, None, {}, "/page is left"),
    ],
)
def test_a_lab_takes_its_own_sections_and_says_what_ros_would_do_otherwise(
    tmp_path, sections, namespace, settings, note
):
    lab = read(tmp_path, sections, namespace)
    assert (lab.settings, len(lab.notes)) == (settings, bool(note))
    assert note in "".join(lab.notes)


@pytest.mark.parametrize(
    "sections",
    [
        TWO_LABS,
        {"/left/controller": {"a": 5}, "/right/controller": {"b": 1}},
        {"/**": {"a": 1}, "/left/controller": {"a": 5}},
        {"/controller": {"a": 1}, "/left/controller": {"a": 5}},
        {"/controller": {"rig": "cart"}, "/simulation": {"rig": "furuta"}},
    ],
)
def test_sections_that_disagree_are_refused_by_name(tmp_path, sections):
    with pytest.raises(InputError, match="disagree on") as refusal:
        read(tmp_path, sections)
    assert ", ".join(sections) in str(refusal.value)


def test_nodes_without_a_namespace_take_the_roots_sections_if_there_are_any(tmp_path):
    assert read(tmp_path, {"/**": {"a": 1}, "/left/controller": {"a": 5}}, at_root=True).settings == {"a": 1}
    assert read(tmp_path, {"/left/controller": {"a": 5}}, at_root=True).settings == {"a": 5}
    with pytest.raises(InputError, match="--namespace left"):
        read(tmp_path, TWO_LABS, at_root=True)


def test_what_every_ros_node_takes_stays_with_its_node(tmp_path):
    lab = read(tmp_path, {"/**": {"use_sim_time": True}, "/simulation": {"use_sim_time": False}})
    assert [lab.ros_own[node]["use_sim_time"] for node in NODES] == [True, False, True]
    assert (lab.settings, lab.notes) == ({}, [])
