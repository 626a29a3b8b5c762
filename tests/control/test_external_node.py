"""A controller in a plain ROS node, with standard messages only."""

import contextlib
import json
import math
import subprocess
import sys
import uuid

import pytest
from std_msgs.msg import Float64

from pendulum_common.environment import ros_environment
from pendulum_common.ros.topics import STATUS
from pendulum_lab import api
from support import LIMIT, ROOT, Bench, command, pendulum, session, until


@contextlib.contextmanager
def example_node(rig, namespace):
    gains = map(str, api.design(rig)["published_gains"].values())
    line = [sys.executable, ROOT / "examples/external_node.py", *gains]
    line += ["--ros-args", "-r", f"__ns:=/{namespace}"]
    with subprocess.Popen([*LIMIT, *line], env=ros_environment(), stdout=subprocess.DEVNULL) as node:
        try:
            yield
        finally:
            node.terminate()


@pytest.mark.parametrize("rig", ["furuta", "cart", "qube_servo2"])
def test_the_example_takes_a_tap_over_a_slow_link_and_replays(tmp_path, capsys, rig):
    namespace, bag = f"own_{uuid.uuid4().hex[:8]}", tmp_path / "bag"
    words = ["--rig", rig, "--controller", "external", "--namespace", namespace, "--record", bag]
    words += ["--set", "external.wait_s=2", "--set", "link.delay_ms=10", "--tap", "5:30", "--duration", 9]
    with example_node(rig, namespace):
        run = pendulum("run", "--lockstep", *words, "--json")
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    assert (found["balanced"], found["controller"]) == (True, "external")
    status, replayed, _ = command(capsys, "replay", bag)
    assert (status, replayed["differing_steps"]) == (0, 0)
    assert command(capsys, "report", bag, "--output", tmp_path / "report.html")[0] == 0


def test_the_built_in_law_holds_the_pole_before_between_and_after_commands():
    with Bench() as bench:
        status = bench.inbox(STATUS, 10)
        commands = bench.node.create_publisher(Float64, "command", 10)
        bench.start("controller", {"controller": "external"})
        bench.start("simulation", {"lockstep": True})
        bench.message(status, lambda now: (now.phase, now.law) == ("balance", "lqr"))
        with example_node("furuta", bench.namespace):
            assert bench.set("controller", "external.wait_s", 2).successful
            bench.message(status, lambda now: now.law == "external")
        alone = bench.message(status, lambda now: now.law == "lqr")
        until(commands.get_subscription_count, "a subscription to commands")
        commands.publish(Float64(data=math.nan))
        later = bench.message(status, lambda now: now.tick > alone.tick + 600)
        assert (later.phase, later.law, abs(later.pole_angle) < 0.02) == ("balance", "lqr", True)


def answered(run, seconds, answer):
    for _ in range(round(seconds * run.rig.rate_hz)):
        run.advance(run.rig.period)
        run.controller.loop.take_command(answer(run.controller.foreseen()))
    return run.summary()


@pytest.mark.parametrize("rig", ["furuta", "cart", "cart_long", "qube_servo2", "ip02"])
@pytest.mark.parametrize("delay_ms", [0, 30])
def test_the_swing_up_hands_over_to_the_published_gains(rig, delay_ms):
    gains = api.design(rig)["published_gains"].values()
    run = session({"link.delay_ms": delay_ms}, rig=rig, controller="external", start="hanging")
    found = answered(run, 12, lambda state: -sum(k * x for k, x in zip(gains, state, strict=True)))
    assert (found["balanced"], found["controller"], found["fault"]) == (True, "external", "")


@pytest.mark.parametrize("rig", ["furuta", "cart", "ip02"])
def test_a_runaway_command_is_kept_off_the_stops(rig):
    run = session(rig=rig, controller="external")
    assert answered(run, 3, lambda _: 1e9)["peak_base_position"] < run.rig.actuator().travel
