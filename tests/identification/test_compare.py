"""`pendulum compare` on recordings whose true model is known."""

import pytest

from support import command


@pytest.mark.parametrize("rig", ["furuta", "cart", "dc_motor", "ip02"])
def test_a_bag_is_predicted_by_its_own_model_and_not_by_a_wrong_one(tmp_path, capsys, rig):
    def compared(name, *settings):
        swing_up = ["--rig", rig, "--start", "hanging", "--tap", "7:40", "--record", tmp_path / name]
        command(capsys, "simulate", *swing_up, *settings)
        return command(capsys, "compare", tmp_path / name, "--plot", tmp_path / f"{name}.png")[:2]

    status, right = compared("right")
    assert (status, right["verdict"], right["disagreeing"]) == (0, "good", [])
    status, wrong = compared("wrong", "--set", "plant.gravity_scale=1.2")
    gravity = wrong["ratios"]["gravity_per_s2"]
    assert (status, wrong["verdict"], wrong["disagreeing"]) == (1, "poor", ["gravity_per_s2"])
    low, high = gravity["interval_95"]
    assert 1.1 < low / gravity["rig_file"] < 1.2 + 1e-3
    assert 1.2 - 1e-3 < high / gravity["rig_file"] < 1.4
    assert (tmp_path / "wrong.png").stat().st_size > 10_000


def test_someone_elses_log_needs_a_rig_file_of_its_kind(tmp_path, capsys):
    log = tmp_path / "log.csv"
    command(capsys, "simulate", "--rig", "cart", "--start", "hanging", "--csv", log)
    assert "--rig" in command(capsys, "compare", log)[1]["error"]
    assert command(capsys, "compare", log, "--rig", "cart")[1]["verdict"] == "good"
    assert command(capsys, "compare", log, "--rig", "cart_long")[1]["verdict"] == "poor"
