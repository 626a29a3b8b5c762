"""`pendulum calibrate` on simulated rigs whose rough files are wrong by up to a factor of three."""

import contextlib
import itertools
import math

import pytest

from pendulum_common import wire
from pendulum_description.rig import load_rig, parse_rig, rig_copy
from pendulum_lab.running.lab_setup import prepare_for
from pendulum_lab.tuning.calibrating import Agreeing, Outputs, calibrate, simulated_line
from pendulum_lab.tuning.scoring import swing_up_s
from rig_family import rig_text, rough_text
from support import command

REALISTIC = {"plant.realistic": True}
TRUE_RIGS = {name: load_rig(name).text for name in ("furuta", "qube_servo2", "dc_motor")}
TRUE_RIGS |= {form: rig_text(7, form) for form in ("stepper_cart", "motor_cart", "ideal_furuta")}


@pytest.mark.parametrize("name", TRUE_RIGS)
def test_it_finds_the_rig_and_writes_a_file_that_swings_it_up(tmp_path, capsys, name):
    true_file, rough_file, mine = (tmp_path / f"{stem}.yaml" for stem in ("true", "rough", "mine"))
    true_file.write_text(TRUE_RIGS[name])
    rough_file.write_text(rough_text(TRUE_RIGS[name], 1))
    words = ["--rig", rough_file, "--simulate", true_file, "--output", mine, "--controller", "lqr"]
    status, found, told = command(capsys, "calibrate", *words, "--set", "plant.realistic=true")
    assert (status, found["cause"]) == (0, "")
    assert (found["rig_time_s"] < 120, "Step 4 of 4" in told) == (True, True)

    true, written = load_rig(true_file), load_rig(mine)
    assert written.pole_equation().gravity == pytest.approx(true.pole_equation().gravity, rel=0.02)
    assert written.linearise().b == pytest.approx(true.linearise().b, rel=0.05 if true.stepper else 0.15)
    assert written.pole_equation().coupling == pytest.approx(true.pole_equation().coupling, rel=0.05)
    assert swing_up_s(prepare_for(true, {}, written), {}, [REALISTIC]) < 20
    assert ("# chosen" in written.text, "# measured" in written.text) == (True, True)
    assert "<svg" in (tmp_path / "mine-report.html").read_text()
    assert command(capsys, "compare", found["bag"], "--rig", mine)[1]["disagreeing"] == []


def calibration(tmp_path, name, settings=None, each_state=lambda plant: None):
    """Gives the outcome, and the plant as it was left."""
    true = load_rig(name)
    rough, outputs = (
        parse_rig(rough_text(true.text, 2)),
        Outputs(*(tmp_path / n for n in ("rig", "bag", "report"))),
    )
    with simulated_line(true, rough, settings or {}) as line:
        receive = line.receive

        def watched():
            each_state(line.plant)
            assert not line.plant.mechanics.hit_stop
            return receive()

        line.receive = watched
        try:
            return calibrate(contextlib.nullcontext(line), rough, Agreeing(), outputs, ["lqr"]), line.plant
        finally:
            assert not line.plant.drive.driver_on


def latch_late(plant):
    if plant.now == 3000:
        plant.drive.latch(wire.FAULT_END_SWITCH)


def jostle(plant):
    if plant.now > 1200 and plant.now % 37 == 0:
        plant.mechanics.tap(6 * math.sin(plant.now))


@pytest.mark.parametrize(
    ("name", "settings", "each_state", "cause"),
    [
        ("cart", {"plant.brake_torque": 0.3}, lambda _: None, "The pole did not swing"),
        ("cart", {"wiring.pole_direction": -1}, lambda _: None, "pendulum doctor"),
        ("qube_servo2", {"encoder.base_dead": True}, lambda _: None, "base encoder did not count"),
        ("cart", {}, latch_late, "end switches"),
        ("cart", {}, jostle, "fits no pendulum"),
    ],
    ids=["a blocked pole", "a reversed wire", "a dead encoder", "a fault", "a poor fit"],
)
def test_a_failure_names_its_cause_keeps_the_bag_and_writes_no_rig_file(
    tmp_path, name, settings, each_state, cause
):
    outcome, _ = calibration(tmp_path, name, settings, each_state)
    assert (outcome.ok, cause in outcome.data["cause"]) == (False, True), outcome.data["cause"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bag"]
    assert (tmp_path / "bag" / "metadata.yaml").exists()


def test_a_key_stops_the_motor(tmp_path, monkeypatch):
    keys = itertools.chain([""] * 1500, ["x"], itertools.repeat(""))
    typing = contextlib.nullcontext(lambda: next(keys))
    monkeypatch.setattr("pendulum_hardware.calibration.procedure.keyboard", lambda: typing)
    assert "with a key" in calibration(tmp_path, "cart")[0].data["cause"]


def test_ctrl_c_stops_the_motor_and_keeps_the_bag(tmp_path):
    presses = [KeyboardInterrupt]

    def interrupt(plant):
        if plant.now > 2000 and plant.drive.driver_on and presses:
            raise presses.pop()

    with pytest.raises(KeyboardInterrupt):
        calibration(tmp_path, "cart", each_state=interrupt)
    assert (tmp_path / "bag" / "metadata.yaml").exists()


def test_it_measures_the_delay_and_the_magnet(tmp_path):
    flaws = {"link.delay_ms": 20, "encoder.pole_eccentricity_deg": 3, "encoder.pole_noise_counts": 2}
    calibrated = calibration(tmp_path, "furuta", flaws)[0]
    encoder = load_rig(tmp_path / "rig").pole_encoder
    assert calibrated.data["round_trip_s"] == pytest.approx(0.02, abs=0.0051)
    assert (encoder.eccentricity_deg, encoder.noise_counts) == pytest.approx((3, 2), rel=0.2)


def test_bad_input_is_refused_before_anything_moves(tmp_path, capsys):
    (tmp_path / "taken.yaml").write_text("mine")
    (tmp_path / "far.yaml").write_text(rig_copy(load_rig("cart"), {"cart.travel": 1.0}, "").text)
    cases = {
        "exists": ["--simulate", "cart", "--output", tmp_path / "taken.yaml"],
        "differ in": ["--simulate", tmp_path / "far.yaml", "--output", tmp_path / "new.yaml"],
        "this rig is real": ["--set", "seed=1", "--output", tmp_path / "new.yaml"],
    }
    for cause, words in cases.items():
        status, found, _ = command(capsys, "calibrate", "--rig", "cart", *words)
        assert (status, cause in found["error"]) == (2, True), found
    assert sorted(path.name for path in tmp_path.iterdir()) == ["far.yaml", "taken.yaml"]
