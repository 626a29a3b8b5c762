"""`simulate` and `design` as a user calls them."""

import numpy as np
import pytest
from matplotlib.image import imread

from pendulum_lab import api
from pendulum_lab.cli import COMMANDS, main
from support import KINDS, ROOT, command


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_takes_json(capsys, name):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    assert "--json" in capsys.readouterr().out


@pytest.mark.parametrize("rig", KINDS)
def test_the_csv_holds_each_ticks_true_state_as_the_api_gives_it(tmp_path, capsys, rig):
    csv = tmp_path / "new" / "run.csv"
    status, summary, _ = command(
        capsys, "simulate", "--rig", rig, "--duration", 3, "--tap", "1:40", "--csv", csv
    )
    assert (status, summary["taps"], summary["ticks"]) == (0, 1, 600)
    assert csv.read_text().startswith("time_s,pole_angle_rad,base_position,base_velocity,input\n0,")
    run = api.simulate(rig, duration=3, taps=[(1, 40)])
    expected = [run.time_s, run.pole_angle_rad, run.base_position, run.base_velocity, run.input]
    assert np.loadtxt(csv, delimiter=",", skiprows=1) == pytest.approx(np.transpose(expected), rel=1e-9)
    assert run.base_position.any() == (rig != "dc_motor")


def test_a_fall_is_exit_status_1(capsys):
    assert main(["simulate", "--tap", "1:900", "--duration", "3"]) == 1
    assert "fell at 1.0" in capsys.readouterr().out


def test_a_swing_up_that_never_arrives_is_exit_status_1(capsys):
    assert command(capsys, "simulate", "--start", "hanging", "--set", "swing_up.effort=0.1")[0] == 1
    assert command(capsys, "simulate", "--start", "hanging", "--duration", 0.5)[0] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("simulat", "Did you mean 'simulate'"),
        ("simulate --rig furata", "Did you mean 'furuta'"),
        ("simulate --rig missing.yaml", "Cannot read missing.yaml"),
        ("simulate --controller pid", "Did you mean 'pd'"),
        ("simulate --set link.delay=20", "Did you mean 'link.delay_ms'"),
        ("simulate --set link.loss=20", "from 0 to 1"),
        ("simulate --set link.loss", "NAME=VALUE"),
        ("simulate --set wiring.motor_direction=0", "1 or -1"),
        ("simulate --duration -1", "--duration must be from"),
        ("simulate --duration 1e12", "--duration must be from"),
        ("simulate --duration 0", "above 0"),
        ("simulate --duration nan", "finite"),
        ("simulate --tap 40", "TIME:DEG_PER_S"),
        ("simulate --tap 20:40", "not before the end"),
        ("simulate --seed -1", "seed must be from"),
        ("simulate --start sideways", "upright"),
        ("simulate --frobnicate", "--help"),
        ("simulate --csv /dev/null/x.csv", "not a folder"),
        ("simulate --csv same --record same", "two different"),
        ("run --namespace 2-rigs", "not a ROS namespace"),
        ("design --plot poles.doc", ".png, .svg, .pdf"),
    ],
)
def test_bad_input_is_one_message_and_exit_status_2(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    status, output, errors = command(capsys, *words.split())
    assert (status, errors.count("\n")) == (2, 1)
    assert message in errors
    assert message in output["error"]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words", ["simulate --csv", "run --csv", "run --record", "design --plot"])
def test_an_output_is_never_overwritten(tmp_path, capsys, words):
    (tmp_path / "mine.png").write_text("precious")
    assert command(capsys, *words.split(), tmp_path / "mine.png")[0] == 2
    assert (tmp_path / "mine.png").read_text() == "precious"


DUMP = """\
/controller:
  ros__parameters:
    controller: pd
    pd:
      omega: 12
      zeta: 9e-1
    rig: furuta
    use_sim_time: false
"""


@pytest.mark.parametrize(
    "text", [DUMP, "\ufeff" + DUMP.replace("\n", "\r\n"), "controller: pd\npd: {omega: 12, zeta: .9}"]
)
def test_a_parameter_file_sets_what_flags_do_not(tmp_path, capsys, text):
    (tmp_path / "p.yaml").write_text(text)
    _, figures, _ = command(capsys, "design", "--params", tmp_path / "p.yaml", "--set", "pd.omega=14")
    assert figures["gains"] == api.design("furuta", "pd", {"pd.omega": 14, "pd.zeta": 0.9})["gains"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("zeta", "zetta", "'pd.zeta'"), ("ros__", "ros_", "Did you mean 'ros__parameters'")],
)
def test_a_wrong_key_is_named_with_its_file(tmp_path, capsys, old, new, message):
    (tmp_path / "p.yaml").write_text(DUMP.replace(old, new))
    status, _, errors = command(capsys, "design", "--params", tmp_path / "p.yaml")
    assert (status, "p.yaml" in errors, message in errors) == (2, True, True)


def test_a_setting_for_another_law_is_pointed_out(capsys):
    assert (
        "smc.lambda has no effect until controller is smc"
        in command(capsys, "design", "--set", "smc.lambda=9")[2]
    )


def test_design_prints_gains_poles_and_margin_and_draws_them(tmp_path, capsys):
    assert main(["design", "--plot", str(tmp_path / "design.png")]) == 0
    text = capsys.readouterr().out
    for part in ("-1.9509 / (s² - 100.73)", "-117.17", "-520.7", "-0.60198 ± 0.58155j", "55.4 ms"):
        assert part in text
    assert imread(tmp_path / "design.png").std() > 0.05


def test_a_design_that_is_unstable_on_the_mounted_rig_is_exit_status_1(tmp_path, capsys):
    words = ["design", "--rig", "cart_long", "--set", "design_rig=cart", "--plot", tmp_path / "design.svg"]
    status, figures, _ = command(capsys, *words)
    assert (status, figures["stable"]) == (1, False)


def test_a_rig_file_and_a_parameter_file_are_told_apart(tmp_path, capsys):
    (tmp_path / "p.yaml").write_text(DUMP)
    assert "goes in --params" in command(capsys, "design", "--rig", tmp_path / "p.yaml")[2]
    assert "goes in --rig" in command(capsys, "design", "--params", ROOT / "examples/my_cart.yaml")[2]


TWO_LABS = (
    "/left/controller: {ros__parameters: {lqr.r: 5}}\n/right/controller: {ros__parameters: {lqr.r: .2}}"
)


@pytest.mark.parametrize(("namespace", "r"), [("left", 5), ("/right", 0.2)])
def test_each_lab_takes_its_own_section_of_a_parameter_file(tmp_path, capsys, namespace, r):
    (tmp_path / "p.yaml").write_text(TWO_LABS)
    words = ["--params", tmp_path / "p.yaml", "--namespace", namespace]
    assert command(capsys, "design", *words)[1]["gains"] == api.design(settings={"lqr.r": r})["gains"]
    run = api.simulate(settings={"lqr.r": r}, duration=1)
    assert command(capsys, "simulate", "--duration", 1, *words)[1]["rms_input"] == run.summary["rms_input"]


@pytest.mark.parametrize("name", ["design", "simulate", "run", "demo", "robustness"])
def test_no_command_guesses_which_lab_is_meant(tmp_path, capsys, name):
    (tmp_path / "p.yaml").write_text(TWO_LABS)
    status, _, errors = command(capsys, name, "--params", tmp_path / "p.yaml")
    assert (status, "/left/controller, /right/controller disagree on lqr.r" in errors) == (2, True)


def test_use_sim_time_is_a_parameter_here_as_on_every_ros_node(capsys):
    assert command(capsys, "design", "--set", "use_sim_time=true")[0] == 0
    assert "true or false" in command(capsys, "design", "--set", "use_sim_time=maybe")[2]
