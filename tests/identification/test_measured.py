"""Other people's recordings, which are kept beside the repository and not in it."""

from pathlib import Path

import pytest

from pendulum_common.errors import InputError
from pendulum_identification import identify
from support import command

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the measured recordings are not on this machine")


@pytest.mark.parametrize(
    ("name", "frequency"),
    [
        ("plotjuggler_joint_states.csv", 9.359),
        ("matlab_vectors.mat", 6.346),
        ("multiarm_cells.mat", 8.004),
        ("arduino_no_time.txt", 10.96),
        ("video_headerless.txt", 3.845),
        ("labview_semicolons.csv", 8.46),
    ],
)
def test_measured_swings_need_no_flags(name, frequency):
    result = identify(DATA / "swings" / name)
    assert result.natural_frequency_rad_s.value == pytest.approx(frequency, rel=0.015)
    assert result.quality != "poor"


@pytest.mark.parametrize(
    ("name", "note"), [("time_restarts.csv", "starts anew"), ("tracker_sparse.xlsx", "slow motion")]
)
def test_odd_clocks_are_pointed_out(name, note):
    assert any(note in text for text in identify(DATA / "swings" / name).notes)


def test_a_real_furuta_rig_balancing():
    drive = identify(DATA / "furuta" / "smc_tap.csv").drive
    assert drive.gravity_per_s2.value == pytest.approx(100.7, rel=0.1)
    assert drive.input_gain.value == pytest.approx(1.95, rel=0.1)


@pytest.mark.parametrize("name", ["linear_hold.csv", "linear_tap.csv"])
def test_quiet_balancing_is_too_small_to_tell(name):
    result = identify(DATA / "furuta" / name)
    assert result.drive.gravity_per_s2 is None
    assert "too small" in result.notes[0]


def test_a_bag_without_joints_says_so():
    with pytest.raises(InputError, match="JointState"):
        identify(DATA / "bags" / "imu_only_jazzy_mcap")


def test_matlab_objects():
    found = identify(DATA / "awkward" / "timeseries.mat")
    assert found.natural_frequency_rad_s.value == pytest.approx(3.07, rel=0.005)
    assert identify(DATA / "awkward" / "table.mat").source.time_column.endswith("tSim")


@pytest.mark.parametrize("base", [None, "z"])
def test_a_real_cart_with_or_without_naming_its_base(base):
    result = identify(DATA / "driven" / "cart_step.mat", base=base)
    assert result.natural_frequency_rad_s.value == pytest.approx(5.77, rel=0.01)
    assert result.source.angle_unit.startswith("rad")


def test_one_step_of_a_real_cart_tells_that_its_coupling_is_a_over_g():
    drive = identify(DATA / "driven" / "cart_step.mat", base="z", motion="driven").drive
    assert abs(drive.input_gain.value) == pytest.approx(drive.gravity_per_s2.value / 9.81, rel=0.01)


def test_one_pulse_of_a_real_motor_predicts_a_stronger_one(tmp_path, capsys):
    rough, fitted = tmp_path / "rough.yaml", tmp_path / "fitted.yaml"
    command(capsys, "new", rough, "--defaults", "--drive=motor", "--supply=10", "--travel-deg=3600")
    file = [DATA / "driven" / "motor_furuta_pulses.mat", f"--input-scale={10 / 255}"]
    first, second = (f"--angle=parEstTest{{{number}}}.pendAngleZeroUp" for number in (1, 2))
    pole = ["--mass=0.02", "--centre-of-mass=0.04"]
    command(capsys, "identify", *file, first, "--motion=driven", "--rig", rough, *pole, "--write-rig", fitted)
    errors = command(capsys, "compare", *file, second, "--rig", fitted)[1]
    assert max(errors["angle_error"], errors["base_error"]) < 0.12
