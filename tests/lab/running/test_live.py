"""`pendulum run` and the demo, on real ROS processes."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from support import LIMIT, command, pendulum, until


def test_a_lockstep_run_on_the_nodes_equals_the_batch_run_to_the_last_digit(tmp_path, capsys):
    words = ["--rig", "cart", "--controller", "smc", "--duration", 3, "--tap", "1:40", "--seed", 3]
    for setting in (
        "link.delay_ms=20",
        "link.jitter_ms=30",
        "link.loss=0.1",
        "link.stall_ms=50",
        "tap.period_s=2",
    ):
        words += ["--set", setting]
    live = pendulum("run", "--lockstep", *words, "--csv", tmp_path / "live.csv", "--json")
    assert live.returncode == 0, live.stderr
    _, batch, _ = command(capsys, "simulate", *words, "--csv", tmp_path / "batch.csv")
    assert (tmp_path / "live.csv").read_text() == (tmp_path / "batch.csv").read_text()
    assert json.loads(live.stdout)["taps"] == batch["taps"] == 2


def test_the_demo_swings_up_takes_a_tap_and_leaves_a_bag_and_a_report(tmp_path):
    demo = pendulum("demo", "--lockstep", "--duration", 9, "--page-port", 0, "--json", cwd=tmp_path)
    assert demo.returncode == 0, demo.stderr
    summary = json.loads(demo.stdout)
    assert (summary["balanced"], summary["taps"], 1 < summary["up_time_s"] < 5) == (True, 1, True)
    assert (tmp_path / summary["bag"] / "metadata.yaml").exists()
    assert "<html" in (tmp_path / summary["report"]).read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_node_outlives_the_command(tmp_path, number):
    csv = tmp_path / "run.csv"
    line = [
        *LIMIT,
        sys.executable,
        "-m",
        "pendulum_lab",
        "run",
        "--lockstep",
        "--duration",
        "0",
        "--csv",
        csv,
    ]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        until(lambda: csv.exists() and csv.stat().st_size > 5000, "some ticks")
        (run,) = psutil.Process(process.pid).children()
        nodes = run.children()
        run.send_signal(number)
        output, errors = process.communicate(timeout=60)
    assert len(nodes) == 4
    until(
        lambda: not any(n.is_running() and n.status() != psutil.STATUS_ZOMBIE for n in nodes),
        "the nodes' end",
    )
    assert "Traceback" not in errors
    if number == signal.SIGINT:
        assert (process.returncode, output.splitlines()[0]) == (0, "furuta under lqr: balanced")
        assert Path(csv).read_text().endswith("\n")
