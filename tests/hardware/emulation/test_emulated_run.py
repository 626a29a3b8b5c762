"""`run --emulate` and a calibration, through an emulated board."""

import json

import pytest

from hardware.lockstep import lockstep
from pendulum_bags.writer import BagWriter
from pendulum_description.rig import load_rig, rig_copy
from pendulum_hardware.calibration.logbook import Logbook
from pendulum_hardware.calibration.procedure import measure
from pendulum_lab.tuning.calibrating import Agreeing
from support import command, pendulum


def test_a_run_goes_through_the_real_bridge_and_leaves_a_csv_and_a_bag(tmp_path, capsys):
    csv, bag = tmp_path / "run.csv", tmp_path / "bag"
    words = [
        "--emulate",
        "mega",
        "--lockstep",
        "--start",
        "hanging",
        "--duration",
        7,
        "--tap",
        "5:40",
        "--csv",
        csv,
        "--record",
        bag,
    ]
    run = pendulum("run", *words, "--json")
    if run.returncode == 2 and "install" in run.stderr:
        pytest.skip(run.stderr)
    assert run.returncode == 0, run.stderr + run.stdout
    found = json.loads(run.stdout)
    assert (found["balanced"], found["taps"], found["up_time_s"] > 1) == (True, 1, True)
    assert found["processor_load"] < 0.75
    assert len(csv.read_text().splitlines()) == 1401
    assert command(capsys, "replay", bag)[1]["differing_steps"] == 0


class BoardLine:
    def __init__(self, lab):
        self.lab, self.states = lab, []
        lab.answer = self.states.append

    def receive(self):
        assert self.lab.run(5, lambda: self.states)
        return self.states.pop(0)

    def send(self, plan):
        self.lab.session.send_plan(plan)

    def is_shared(self):
        return False

    def is_bridged(self):
        return True

    def confirm_pose(self):
        self.lab.session.home(by_switches=False)


@pytest.mark.timeout(400)
def test_a_calibration_through_an_emulated_board_finds_a_pole_three_times_shorter(tmp_path):
    true = load_rig("furuta")
    pole = {"length": 0.36, "parts": [{"name": "rod", "mass": 0.03, "start": 0, "end": 0.36}]}
    rough = rig_copy(true, {"pole": pole, "tuning": None}, "")
    with lockstep("pico", true, {"plant.realistic": True}) as lab:
        writer = BagWriter(tmp_path / "bag")
        found = measure(Logbook(BoardLine(lab), rough, writer), rough, Agreeing())
        writer.close()
        assert lab.farthest < true.actuator().travel
    assert found.rig.pole_equation().gravity == pytest.approx(100.7268, rel=0.02)
    assert found.rig.pole_equation().coupling == pytest.approx(1.950876, rel=0.05)
    assert found.time_s < 120
