import io

import pytest

from pendulum_description.rig import load_rig, rig_copy
from support import command


def test_tune_mends_a_poor_tuning_and_changes_nothing_else(tmp_path, capsys):
    poor = rig_copy(load_rig("furuta"), {"tuning.lqr.r": 100.0, "tuning.lqr.q_base_position": 0.05}, "")
    (tmp_path / "poor.yaml").write_text(poor.text)
    words = [
        "tune",
        "--rig",
        tmp_path / "poor.yaml",
        "--controller",
        "lqr",
        "--output",
        tmp_path / "tuned.yaml",
    ]
    status, found, _ = command(capsys, *words)
    assert status == 0
    assert found["after"]["lqr"]["largest_tap_deg_s"] > 1.2 * found["before"]["lqr"]["largest_tap_deg_s"]
    tuned = load_rig(tmp_path / "tuned.yaml")
    assert (tuned.rig_id, tuned.linearise().a.tolist()) == (poor.rig_id, poor.linearise().a.tolist())
    assert "exists" in command(capsys, *words)[1]["error"]


def test_a_law_that_cannot_be_tuned_is_refused(tmp_path, capsys):
    status, found, _ = command(capsys, "tune", "--controller", "lqq", "--output", tmp_path / "tuned.yaml")
    assert (status, "Did you mean 'lqr'" in found["error"]) == (2, True)


@pytest.mark.parametrize("length", [0.15, 0.5])
@pytest.mark.parametrize(
    "form",
    [
        *(
            f"--kind {kind} --drive {drive}"
            for kind in ("furuta", "cart")
            for drive in ("stepper", "motor", "ideal")
        ),
        "--kind dc_motor",
    ],
)
def test_a_new_rig_file_swings_up_and_fits_a_board(tmp_path, capsys, form, length):
    file = tmp_path / "mine.yaml"
    status, found, _ = command(capsys, "new", file, *form.split(), "--pole-length", length)
    assert (status, found["warnings"]) == (0, [])
    assert command(capsys, "simulate", "--rig", file, "--start", "hanging", "--duration", 20)[1]["balanced"]
    assert command(capsys, "firmware", "--board", "pico", "--rig", file)[0] == 0


def test_new_asks_again_after_a_bad_answer(tmp_path, capsys, monkeypatch):
    typed = io.StringIO("cart\n\n300\n0.4\n")
    typed.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", typed)
    status, _, told = command(capsys, "new", tmp_path / "a: b.yaml")
    assert (status, "must be from" in told) == (0, True)
    rig = load_rig(tmp_path / "a: b.yaml")
    assert (rig.kind, rig.pole.length, rig.name) == ("cart", 0.4, "a: b")


def test_new_refuses_a_flag_that_does_not_apply(tmp_path, capsys):
    status, found, _ = command(capsys, "new", tmp_path / "mine.yaml", "--kind", "cart", "--arm-length", 0.2)
    assert (status, "Leave --arm-length out" in found["error"], list(tmp_path.iterdir())) == (2, True, [])
