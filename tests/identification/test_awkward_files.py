"""Ordinary files that are easily misread."""

import math
from pathlib import Path

import matio
import numpy as np
import pandas as pd
import pytest

from identification.truth import free_swing
from pendulum_identification import identify
from support import command

FILES = Path(__file__).parent / "files"
TIME = np.arange(0, 8, 0.02)
RAD = free_swing(TIME, viscous=0.3, start=1.5)


def frequency(path, **options):
    return identify(path, **options).natural_frequency_rad_s.value


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("structures_with_time.mat", {}),
        ("structures_with_time.mat", {"angle": "poleAngle"}),
        ("sorted_by_angle.csv", {}),
    ],
)
def test_own_clocks_and_unsorted_rows(name, options):
    result = identify(FILES / name, **options)
    assert result.natural_frequency_rad_s.value == pytest.approx(8.0, abs=0.005)
    assert result.viscous_per_s.value == pytest.approx(0.3, abs=0.005)
    assert name.endswith(".mat") or any("sorted" in note for note in result.notes)


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_rows_are_sorted_but_a_clock_that_restarts_is_not(tmp_path, seed):
    rows = np.column_stack([TIME, RAD])
    for name, table in (
        ("shuffled", np.random.default_rng(seed).permutation(rows)),
        ("twice", np.vstack([rows, rows[: 300 + seed]])),
    ):
        np.savetxt(tmp_path / f"{name}.csv", table, delimiter=",", header="time_s,angle_rad", comments="")
        assert frequency(tmp_path / f"{name}.csv") == pytest.approx(6, rel=0.002)
    assert any("starts anew" in note for note in identify(tmp_path / "twice.csv").notes)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
@pytest.mark.parametrize("is_timetable", [False, True])
def test_a_matlab_table(tmp_path, version, is_timetable):
    table = pd.DataFrame({"t": TIME, "theta": RAD})
    if is_timetable:
        table = pd.DataFrame(
            {"theta": RAD}, index=pd.TimedeltaIndex((TIME * 1000).round().astype("m8[ms]"), name="Time")
        )
    matio.save_to_mat(str(tmp_path / "log.mat"), {"log": table}, version=version)
    assert frequency(tmp_path / "log.mat") == pytest.approx(6, rel=0.002)


def test_an_object_that_cannot_be_read_hides_nothing_and_is_named(tmp_path, capsys):
    odd = matio.utils.MatlabOpaque(properties={"x": np.array([[1.0]])}, classname="my.Logger")
    matio.save_to_mat(str(tmp_path / "both.mat"), {"odd": odd, "t": TIME, "theta": RAD}, version="v7")
    assert frequency(tmp_path / "both.mat") == pytest.approx(6, rel=0.002)
    matio.save_to_mat(str(tmp_path / "only.mat"), {"odd": odd}, version="v7")
    status, found, _ = command(capsys, "identify", tmp_path / "only.mat")
    assert (status, "my.Logger" in found["error"], "NoneType" in found["error"]) == (2, True, False)


def test_numpys_files(tmp_path):
    np.save(tmp_path / "log.npy", np.column_stack([TIME, RAD]))
    np.savez(tmp_path / "log.npz", time=TIME, angle=RAD)
    assert [frequency(tmp_path / name) for name in ("log.npy", "log.npz")] == pytest.approx([6, 6], rel=0.002)


def test_a_phones_gyroscope_with_a_bias(tmp_path):
    time = np.arange(0, 8, 0.005)
    rate, dice = (
        np.gradient(free_swing(time, viscous=0.3, start=math.radians(40)), time),
        np.random.default_rng(0),
    )
    still = dice.normal(0, 0.003, (2, time.size))
    header = '"Time (s)","Gyroscope x (rad/s)","Gyroscope y (rad/s)","Gyroscope z (rad/s)"'
    np.savetxt(
        tmp_path / "Raw Data.csv",
        np.column_stack([time, *still, rate + 0.002]),
        delimiter=",",
        header=header,
        comments="",
    )
    assert frequency(tmp_path / "Raw Data.csv") == pytest.approx(6, rel=0.005)
