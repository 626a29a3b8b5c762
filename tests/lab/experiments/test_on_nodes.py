import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pendulum_bags.recording import read_recording
from support import LIMIT, Bench, command, pendulum, until

pytest.importorskip("rclpy")


def test_lockstep_nodes_give_the_numbers_of_a_batch(capsys, write):
    events = [
        {"at_s": 0, "set": {"lqr.r": 2}},
        {"at_s": 0.3, "tap_deg_s": 30, "tap_sd_deg_s": 5},
        {"at_s": 0.5, "reference": 0.2, "set": {"controller": "smc", "plant.gravity_scale": 1.1}},
    ]
    path = write(duration_s=1, settings={"link.delay_ms": 10}, events=events)
    live = pendulum("experiment", path, "--live", "--json")
    assert live.returncode == 0, live.stderr
    batch = command(capsys, "experiment", path, "--no-bags")[1]
    on_nodes, in_batch = (each["conditions"][0]["trials"][0] for each in (json.loads(live.stdout), batch))
    assert Path(on_nodes["csv"]).read_text() == Path(in_batch["csv"]).read_text()
    assert command(capsys, "replay", on_nodes["bag"])[1]["max_command_difference"] == 0


def test_on_running_nodes_an_interrupt_keeps_the_trial_stops_the_rig_and_restores_it(capsys, write):
    from pendulum_common.ros.topics import STATUS

    settings = {"rig": "dc_motor", "lqr.r": 0.2}
    path = write(
        duration_s=5, rest_s=1, trials=1000, settings=settings, events=[{"at_s": 0.5, "tap_deg_s": 90}]
    )
    with Bench() as bench:
        # In lockstep, so that a busy host cannot topple it. Nothing below depends on when a tap lands.
        bench.start("simulation", {"rig": "dc_motor", "lockstep": True})
        bench.start("controller", {"rig": "dc_motor"})
        statuses = bench.inbox(STATUS)
        bench.message(statuses)
        words = ["experiment", path, "--attach", "--namespace", bench.namespace, "--output", "out"]
        line = [*LIMIT[:1], "--foreground", *LIMIT[1:], sys.executable, "-m", "pendulum_lab", *words]
        with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as process:
            first = Path("out/01-default/trial-01.csv")
            until(lambda: first.exists() or process.poll() is not None, "the first trial", 90)
            during = bench.get("controller", "lqr.r")
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130, process.stderr.read()
        assert (during, bench.get("controller", "lqr.r")) == (0.2, 0.1)
        bench.message(statuses, lambda status: not status.enabled, "a stopped controller")
    trial = json.loads(Path("out/summary.json").read_text())["conditions"][0]["trials"][0]
    assert not trial["fell"]
    assert np.genfromtxt(first, delimiter=",", names=True)["time_s"].max() < 5
    taps = read_recording(trial["bag"]).taps
    assert [tap.data["rate_change_rad_s"] for tap in taps] == [pytest.approx(np.pi / 2)]
    assert command(capsys, "replay", trial["bag"])[1]["max_command_difference"] == 0
