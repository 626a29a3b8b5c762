import json

import numpy as np
import pytest
from matplotlib.image import imread

from identification.truth import free_swing, quantised, write_csv
from pendulum_description.rig import load_rig, write_rig_copy
from pendulum_lab.cli import main

TIME = np.arange(0, 15, 0.01)
SWING = [
    "--start",
    "hanging",
    "--set",
    "start_enabled=false",
    "--set",
    "initial.pole_angle_deg=80",
    "--duration",
    20,
]


@pytest.fixture
def pendulum(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "swing.csv", {"t": TIME, "angle": quantised(free_swing(TIME))})
    write_csv(
        tmp_path / "chirp.csv",
        {"t": TIME, "angle_rad": np.exp(-0.1 * TIME) * np.cos(9 * TIME - 0.15 * TIME**2)},
    )

    def pendulum(*words, status=0):
        assert main([*map(str, words), "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return pendulum


def rig_flags(rig="cart", mass=0.2, centre=0.2, path="new.yaml"):
    return ["--rig", rig, "--mass", mass, "--centre-of-mass", centre, "--write-rig", path]


def test_json_holds_plain_numbers_and_their_intervals(pendulum):
    found = pendulum("identify", "swing.csv")
    for key, true in {"natural_frequency_rad_s": 6.0, "viscous_per_s": 0.1, "coulomb_rad_s2": 0.15}.items():
        low, high = found["intervals_95"][key]
        assert low < found[key] < high
        assert found[key] == pytest.approx(true, rel=0.02)


def test_text_says_what_was_used_and_what_a_swing_cannot_fix(pendulum, capsys):
    assert main(["identify", "swing.csv"]) == 0
    text = capsys.readouterr().out
    for part in ("'t' in s", "'angle' in rad", "window", "viscous only", "half-life", "cannot fix the mass"):
        assert part in text


def test_the_plot_is_drawn_and_never_overwritten(pendulum, tmp_path):
    pendulum("identify", "swing.csv", "--plot", "fit.png")
    assert imread(tmp_path / "fit.png").std() > 0.05
    assert "exists" in pendulum("identify", "swing.csv", "--plot", "fit.png", status=2)["error"]


def test_a_poor_fit_fails_and_writes_no_rig(pendulum, tmp_path):
    assert pendulum("identify", "chirp.csv", *rig_flags(), status=1)["quality"] == "poor"
    assert not (tmp_path / "new.yaml").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--write-rig", "new.yaml"], "--mass and --centre-of-mass and --rig"),
        (rig_flags(centre=0.4), "at most 0.2725 m"),
        (rig_flags(mass=-1), "positive"),
        (rig_flags(path="swing.csv"), "never overwritten"),
        (["--rate", "nan"], "positive"),
        (["--window", "5"], "FROM:TO"),
        (["--window", "100:200"], "runs from 0 to 14.99 s"),
        (["--plot", "fit.bmp"], ".png"),
        (["--time", "angle"], "no time"),
    ],
)
def test_bad_flags_are_explained(pendulum, tmp_path, flags, message):
    assert message in pendulum("identify", "swing.csv", *flags, status=2)["error"]
    assert not (tmp_path / "new.yaml").exists()


def test_a_point_mass_measured_slightly_long_is_accepted(pendulum):
    pendulum("identify", "swing.csv", *rig_flags(centre=0.275))
    assert load_rig("new.yaml").natural_frequency == pytest.approx(6.0, rel=1e-4)


@pytest.mark.parametrize(
    ("rig", "mass", "centre", "inertia", "viscous", "coulomb", "output"),
    [
        ("cart", 0.341, 0.322, 1.42e-2, 2.22e-3, 3.87e-3, "--record"),
        ("furuta", 0.02, 0.15, 1.5e-4, 6e-5, 1e-4, "--csv"),
        ("dc_motor", 0.35, 0.25, 8e-3, 0.004, 0.003, "--record"),
    ],
)
def test_an_unknown_pole_is_swung_identified_designed_for_and_balanced(
    pendulum, rig, mass, centre, inertia, viscous, coulomb, output
):
    pole = {"parts": None, "length": 2 * centre, "mass": mass, "centre_of_mass": centre, "inertia": inertia}
    pole |= {"viscous_friction": viscous, "coulomb_friction": coulomb}
    write_rig_copy(load_rig(rig), {f"pole.{key}": value for key, value in pole.items()}, "unknown.yaml")

    pendulum("simulate", "--rig", "unknown.yaml", *SWING, output, "recording")
    assert pendulum("identify", "recording", *rig_flags(rig, mass, centre))["motion"] == "swing"
    found = load_rig("new.yaml").pole
    assert found.inertia == pytest.approx(inertia, rel=0.005)
    assert (found.viscous_friction, found.coulomb_friction) == pytest.approx((viscous, coulomb), rel=0.05)

    gains = [pendulum("design", "--rig", name)["gains"] for name in ("new.yaml", "unknown.yaml")]
    assert gains[0] == pytest.approx(gains[1], rel=0.005)
    balance = ["simulate", "--rig", "unknown.yaml", "--tap", "2:30", "--duration", 8, "--set"]
    assert pendulum(*balance, "design_rig=new.yaml")["phase"] == "balance"
    if rig == "cart":
        pendulum(*balance, "design_rig=cart", status=1)


def test_a_driven_motor_gives_its_constant_and_dead_zone(pendulum):
    changes = {"motor.torque_constant": 0.15, "motor.dead_zone": 0.7}
    write_rig_copy(load_rig("dc_motor"), changes, "unknown.yaml")
    pendulum("simulate", "--rig", "unknown.yaml", "--start", "hanging", "--csv", "run.csv")
    pendulum("identify", "run.csv", *rig_flags("dc_motor", 0.2, 0.15))
    found = load_rig("new.yaml")
    assert (found.motor.torque_constant, found.motor.dead_zone) == pytest.approx((0.15, 0.7), rel=0.01)
    assert found.pole.viscous_friction == pytest.approx(0.008, rel=0.03)


def test_our_own_export_needs_no_flag(pendulum):
    pendulum("simulate", "--rig", "cart", *SWING, "--record", "bag")
    pendulum("export", "bag", "--csv", "export.csv")
    found = pendulum("identify", "export.csv")["natural_frequency_rad_s"]
    assert found == pytest.approx(load_rig("cart").natural_frequency, rel=2e-3)


@pytest.mark.parametrize(("rig", "is_lost"), [("furuta", True), ("cart", False)])
def test_a_tuning_that_loses_the_new_pole_is_pointed_out(pendulum, rig, is_lost):
    pendulum("simulate", "--rig", "cart_long" if is_lost else "cart", *SWING, "--csv", "slow.csv")
    notes = pendulum("identify", "slow.csv", *rig_flags(rig, 0.05, 0.3 if is_lost else 0.167))["notes"]
    assert any("loses the new pole" in note for note in notes) == is_lost
