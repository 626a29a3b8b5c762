import csv
import json
import os
import signal
import sys
from pathlib import Path

import numpy as np
import pytest

from pendulum_lab.cli import main
from pendulum_lab.experiments import conducting
from support import command, simulate

TAP = {"at_s": 1, "tap_deg_s": 40}


def table(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_file_alone_gives_trials_means_a_plot_and_bags_that_replay(capsys, write):
    path = write(trials=2, events=[TAP, {"at_s": 2, "reference": 0.2, "set": {"controller": "smc"}}])
    status, summary, progress = command(capsys, "experiment", path)
    folder, trials = Path(summary["directory"]), summary["conditions"][0]["trials"]
    assert (status, summary["finished_trials"], summary["ended"], folder.parent.name) == (0, 2, None, "runs")
    assert "[2/2] default, trial 2: done" in progress
    assert json.loads((folder / "summary.json").read_text()) == summary
    assert (folder / "experiment.yaml").read_text() == Path(path).read_text()
    assert Path(summary["plot"]).read_bytes().startswith(b"\x89PNG")

    traces = [np.genfromtxt(trial["csv"], delimiter=",", names=True) for trial in trials]
    alone = simulate(2, {"tap.schedule": "1:40"}, seed=1)
    assert traces[1]["pole_angle_rad"][:400] == pytest.approx(alone.pole_angle_rad, abs=1e-9)
    mean = np.genfromtxt(folder / "01-default" / "mean.csv", delimiter=",", names=True)
    assert mean["time_s"][200] == 0
    assert mean["sd_input"] == pytest.approx(np.std([t["input"] for t in traces], axis=0, ddof=1), abs=1e-5)

    _, replayed, _ = command(capsys, "replay", trials[1]["bag"])
    assert (replayed["max_command_difference"], replayed["compared_steps"]) == (0, 600)


@pytest.mark.parametrize(("may_fall", "expected"), [(False, 1), (True, 0)])
def test_a_fall_is_a_result_and_the_rest_still_runs(capsys, write, may_fall, expected):
    hard = {"name": "hard", "may_fall": may_fall, "events": [{"at_s": 1, "tap_deg_s": 2000}]}
    status = main(["experiment", write(conditions=[hard, {"name": "calm"}]), "--no-bags", "--output", "out"])
    assert status == expected
    assert [(row["fell"], row["bag"]) for row in table("out/trials.csv")] == [("True", ""), ("False", "")]
    assert [line.split()[:2] for line in capsys.readouterr().out.splitlines()[2:4]] == [
        ["hard", "1/1"],
        ["calm", "0/1"],
    ]


def test_finished_trials_outlive_sigterm(capsys, write, monkeypatch):
    run_in_batch = conducting.run_in_batch

    def terminated_in_the_third(trial, bag):
        if trial.number == 3:
            os.kill(os.getpid(), signal.SIGTERM)
        return run_in_batch(trial, bag)

    monkeypatch.setattr(conducting, "run_in_batch", terminated_in_the_third)
    assert main(["experiment", write(trials=5), "--no-bags", "--output", "out"]) == 130
    summary = json.loads(Path("out/summary.json").read_text())
    assert (summary["finished_trials"], summary["ended"], len(table("out/trials.csv"))) == (
        2,
        "interrupted",
        2,
    )
    assert Path("out/plot.png").exists()
    assert "kept in out: 2 of 5" in capsys.readouterr().err


def test_names_stay_text_and_inside_the_folder(capsys, write):
    names = ["=1+1", "../../up", "$\\oops{$"]
    path = write(duration_s=0.5, conditions=[{"name": name, "panel": names[2]} for name in names])
    assert command(capsys, "experiment", path, "--no-bags", "--output", "out")[0] == 0
    assert [row["condition"] for row in table("out/trials.csv")] == ["'=1+1", *names[1:]]
    assert sorted(path.name for path in Path("out").glob("0*")) == ["01-1-1", "02-up", "03-oops"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--output", "."], "never overwritten"),
        (["--enable"], "Add --attach"),
        (["--trials", "0"], "--trials must be from 1"),
        (["--condition", "long"], "There is no condition 'long'"),
        (["--attach", "--set", "link.loss=0.1"], "sets link.loss, which only a simulation has"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_written(capsys, flags, words):
    status, answer, _ = command(capsys, "experiment", "cart_taps", *flags)
    assert (status, list(Path().iterdir())) == (2, [])
    assert words in answer["error"]


def test_show_prints_a_file_that_can_be_saved_and_run(capsys):
    assert main(["experiment", "furuta_laws", "--show"]) == 0
    Path("mine.yaml").write_text(capsys.readouterr().out, encoding="utf-8")
    assert "smc tap" in command(capsys, "experiment", "mine.yaml", "--show")[1]["conditions"]


@pytest.mark.parametrize(("typed_before", "answer", "agrees"), [(b"", b"y\n", True), (b"y\n", b"\n", False)])
def test_only_a_yes_after_the_question_enables_again(monkeypatch, typed_before, answer, agrees):
    keyboard, terminal = os.openpty()
    with os.fdopen(keyboard, "wb", 0) as keys, os.fdopen(terminal) as stdin:
        keys.write(typed_before)
        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr(conducting, "print", lambda *_, **__: keys.write(answer), raising=False)
        assert conducting._ask_again("the pole fell") == agrees
