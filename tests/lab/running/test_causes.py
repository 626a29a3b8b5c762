"""Every failure names its cause, and bad designs can be studied."""

import re

import pytest

from pendulum_common.errors import InputError
from pendulum_lab.cli import main
from pendulum_lab.running.lab_setup import prepare
from pendulum_lab.running.nodes import real_lab
from support import command

UNSTABLE = "--controller manual --set manual.k_pole_angle=-40"
MARGINAL = "--controller manual --set manual.k_base_position=0 --set manual.k_base_velocity=0"


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        (f"{UNSTABLE} --allow-unstable --tap 1:40", "unstable", "unstable"),
        (f"{MARGINAL} --tap 1:100 --duration 30", "drift", "drift"),
        ("--rig dc_motor --tap 1:900", "input", "input at its limit"),
        ("--set reference=1.1 --tap 9:150 --duration 12", "travel", "travel"),
        ("--tap 3:40 --set link.stall_ms=1500 --set link.stall_period_s=3", "link", "plan"),
        ("--set link.loss=1", "link", "link"),
        ("--set start_enabled=false", "disabled", "not enabled"),
        ("--set wiring.pole_direction=-1", "wiring", "wiring.pole_direction"),
        ("--set encoder.pole_offset_deg=90 --set swing_up.enabled=false", "not_engaged", "never took over"),
        ("--start hanging --set swing_up.effort=0.1", "no_swing_up", "swing-up"),
    ],
)
def test_a_failure_names_its_cause_in_text_and_json(capsys, words, code, cause):
    status, summary, _ = command(capsys, "simulate", *words.split())
    assert (status, summary["cause_code"], cause in summary["cause"]) == (1, code, True)
    main(["simulate", *words.split()])
    assert f"cause       {summary['cause']}" in capsys.readouterr().out


def test_a_run_that_went_well_has_no_cause(capsys):
    words = "--controller pole_placement --set initial.pole_angle_deg=8"
    status, summary, _ = command(capsys, "simulate", *words.split())
    assert (status, summary["cause"], summary["cause_code"], summary["warnings"]) == (0, "", "", [])


def test_an_unstable_design_is_refused_with_the_flag_that_draws_it(tmp_path, capsys):
    words = ["design", *UNSTABLE.split(), "--plot", tmp_path / "x.png"]
    status, _, errors = command(capsys, *words)
    assert (status, "--allow-unstable" in errors) == (2, True)
    status, figures, _ = command(capsys, *words, "--allow-unstable")
    assert (status, figures["stability"], figures["phase_margin_deg"]) == (0, "unstable", None)
    assert (tmp_path / "x.png").exists()


def test_a_marginal_design_is_called_so(capsys):
    assert main(["design", *MARGINAL.split()]) == 0
    assert re.search("marginal.*the base will drift", capsys.readouterr().out)
    assert command(capsys, "design", *MARGINAL.split())[1]["stable"] is False


def test_a_real_rig_is_neither_offered_nor_allowed_an_unstable_design():
    with pytest.raises(InputError, match="unstable") as refusal:
        prepare({"controller": "manual", "manual.k_pole_angle": -40}, is_simulated=False)
    assert "allow" not in str(refusal.value)
    with pytest.raises(InputError, match="never allowed on a real rig"):
        real_lab(prepare({"allow_unstable": True}), None)


def test_an_experiment_names_the_cause_of_each_lost_trial(tmp_path, capsys):
    text = "format_version: 1\nduration_s: 3\nsettings: {rig: dc_motor}\nevents: [{at_s: 1, tap_deg_s: 900}]"
    (tmp_path / "e.yaml").write_text(text)
    assert main(["experiment", str(tmp_path / "e.yaml"), "--no-bags", "--output", str(tmp_path / "out")]) == 1
    for text in (
        capsys.readouterr().out,
        *((tmp_path / "out" / n).read_text() for n in ("trials.csv", "summary.json")),
    ):
        assert "input at its limit" in text


def test_a_fall_that_a_swing_up_made_good_is_told_too(capsys):
    assert (
        main(["simulate", "--set", "initial.pole_angle_deg=29", "--set", "initial.pole_rate_deg_s=200"]) == 0
    )
    assert re.search(r"lost +at 0\.\d+ s: the pole fell past", capsys.readouterr().out)
