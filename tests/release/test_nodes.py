"""The released messages, executables, topics, services and parameters, as other nodes see them."""

import pytest

from release.pinned import BAGS, assert_kept, expected, key_paths
from release.running_lab import (
    assert_graph_holds,
    diagnostic_keys,
    executables,
    interrupted,
    parameters,
    running,
)
from support import ROOT, Bench

MESSAGES = expected("messages")
GRAPH = expected("graph")
PARAMETERS = expected("parameters")


def assert_parameters_kept(bench, released_by_node):
    """A parameter keeps its type and its choices. Its range may widen, and it may cease to be fixed."""
    for node, released in released_by_node.items():
        present = parameters(bench, node)
        assert_kept(released, present)
        for name, was in released.items():
            now, where = present[name], f"{name} of {node}"
            assert now["type"] == was["type"], where
            assert was["fixed"] or not now["fixed"], where
            if "choices" in now:
                assert set(now["choices"]) >= set(was.get("choices", ["any text"])), where
            if "range" in now:
                (low, high), (old_low, old_high) = now["range"], was["range"]
                assert low <= old_low + 1e-9 * abs(old_low), where
                assert high >= old_high - 1e-9 * abs(old_high), where


@pytest.mark.parametrize("name", MESSAGES)
def test_a_message_keeps_exactly_its_fields_and_all_its_constants(name):
    """One more field would change the type's hash, and cut off every board that is flashed."""
    text = (ROOT / f"src/pendulum_msgs/msg/{name}.msg").read_text()
    lines = [" ".join(line.partition("#")[0].split()) for line in text.splitlines()]
    assert [line for line in lines if line and "=" not in line] == MESSAGES[name]["fields"]
    assert set(MESSAGES[name]["constants"]) <= set(lines)


def test_the_executables_stay_in_their_packages():
    assert_kept(expected("executables"), executables())


@pytest.mark.parametrize(("name", "rig"), [("demo", "furuta"), ("run", "cart"), ("run", "dc_motor")])
def test_a_running_lab_keeps_its_graph_parameters_and_json(name, rig, tmp_path):
    with Bench() as bench:
        words = [
            "--rig",
            rig,
            "--lockstep",
            "--duration",
            0,
            "--page-port",
            0,
            "--namespace",
            bench.namespace,
        ]
        with running("pendulum_lab pendulum", name, *words, "--json", cwd=tmp_path) as lab:
            assert_graph_holds(bench, GRAPH["lab"])
            assert_parameters_kept(bench, PARAMETERS[rig])
            assert_kept(GRAPH["diagnostics"], diagnostic_keys(bench))
            assert_kept(expected("live_json_keys")[name], key_paths(interrupted(lab)))


def test_the_player_keeps_its_graph_and_parameters(tmp_path):
    with Bench() as bench:
        words = ["-p", f"bag:={BAGS / 'live'}", "-p", "loop:=true", "-r", f"__ns:=/{bench.namespace}"]
        with running("pendulum_lab player", "--ros-args", *words, cwd=tmp_path):
            assert_graph_holds(bench, GRAPH["player"])
            assert_parameters_kept(bench, PARAMETERS["replay"])
