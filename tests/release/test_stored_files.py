"""Rig files, a saved tuning, a law and an experiment that were written for the release keep their meaning."""

import shlex
from pathlib import Path

import numpy as np
import pytest

from release.pinned import FILES, expected
from support import command

DESIGNS = expected("designs")
FIRMWARE = expected("firmware")


@pytest.fixture(autouse=True)
def _among_the_files(monkeypatch):
    monkeypatch.chdir(FILES)
    monkeypatch.setenv("PENDULUM_LAWS", str(FILES / "own_law.py"))


@pytest.mark.parametrize("flags", DESIGNS)
def test_a_design_gives_the_same_model_and_gains(flags, capsys):
    status, data, errors = command(capsys, "design", *shlex.split(flags))
    assert status == 0, errors
    for key, value in DESIGNS[flags].items():
        if key in ("rig", "controller", "mode", "states") or value is None:
            assert data[key] == value, key
        else:
            np.testing.assert_allclose(data[key], value, 1e-6, 1e-9, err_msg=key)


@pytest.mark.parametrize("rig", FIRMWARE)
def test_a_rig_keeps_its_id_so_a_flashed_board_is_still_driven(rig, capsys):
    status, data, errors = command(capsys, "firmware", "--rig", rig)
    assert status == 0, errors
    assert data["rig_id"] == FIRMWARE[rig]["rig_id"]
    constants = FIRMWARE[rig]["constants"]
    assert {key: data["constants"][key] for key in constants} == constants


@pytest.mark.parametrize(
    "flags",
    [
        "--rig own_furuta.yaml",
        "--rig own_cart.yaml",
        "--rig own_dc_motor.yaml",
        "--params tuning.yaml",
        "--controller own_law --set own_law.ceiling=20",
    ],
)
def test_it_still_balances(flags, capsys, tmp_path):
    words = ["--duration", 2, "--tap", "0.5:15", "--csv", tmp_path / "run.csv"]
    status, data, errors = command(capsys, "simulate", *shlex.split(flags), *words)
    assert (status, data.get("balanced"), data.get("taps")) == (0, True, 1), errors
    header = (tmp_path / "run.csv").read_text().partition("\n")[0]
    assert header.startswith("time_s,pole_angle_rad,base_position,base_velocity,input")


def test_the_experiment_runs_the_same_trials_into_the_same_files(capsys, tmp_path):
    output = tmp_path / "results"
    status, data, errors = command(capsys, "experiment", "experiment.yaml", "--output", output)
    assert (status, data.get("finished_trials")) == (0, 6), errors
    assert [(each["name"], each["may_fall"], each["align_s"]) for each in data["conditions"]] == [
        ("plain", False, 0.5),
        ("moved", False, 0.5),
        ("free swing", True, 0.5),
    ]
    for condition in data["conditions"]:
        assert (condition["rig"], condition["falls"]) == ("own_cart", 0)
        assert [trial["seed"] for trial in condition["trials"]] == [5, 6]
    for name, header in expected("experiment_files").items():
        assert Path(output, name).exists(), name
        if header:
            assert set(header) <= set(Path(output, name).read_text().partition("\n")[0].split(",")), name


@pytest.mark.parametrize(
    "name",
    ["cart_taps", "dc_motor_gains", "free_swings", "free_swings_tapped", "furuta_laws", "reference_steps"],
)
def test_a_shipped_experiment_keeps_its_name(name, capsys):
    status, _, errors = command(capsys, "experiment", name, "--show")
    assert status == 0, errors
