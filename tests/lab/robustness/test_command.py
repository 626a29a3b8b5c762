import json
from pathlib import Path

import pytest

from pendulum_lab.cli import main
from support import command, pendulum

QUICK = ["--duration", "6", "--trials", "1"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_any_number_of_workers_gives_the_same_result_and_no_plot_is_overwritten(capsys):
    words = ["robustness", *QUICK, "--controller", "lqr", "--controller", "smc", "--map-points", "3"]
    words += ["--only", "tap", "--only", "noise", "--only", "map"]
    status, alone, _ = command(capsys, *words, "--jobs", "1")
    shared = json.loads(pendulum(*words, "--jobs", "2", "--json").stdout)
    plots = [Path(result.pop("plot")) for result in (alone, shared)]
    assert (status, shared) == (0, alone)
    assert plots[0] != plots[1]
    assert all(plot.read_bytes().startswith(b"\x89PNG") for plot in plots)
    assert alone["map"]["laws"]["lqr"]["recovered"][1][1]
    assert [alone["mean_rank"][law] for law in alone["ranking"]] == sorted(alone["mean_rank"].values())
    tap = alone["limits"]["tap"]["laws"]["lqr"]
    assert tap["limit"] < tap["fails_at"] < 1.04 * tap["limit"]


@pytest.mark.parametrize("backend", ["threading", "multiprocessing", "dask"])
def test_any_back_end_gives_the_same_result(capsys, backend):
    if backend == "dask":
        pytest.importorskip("distributed")
    words = ["robustness", *QUICK, "--controller", "lqr", "--only", "tap", "--only", "offset"]
    shared = json.loads(pendulum(*words, "--jobs", "2", "--backend", backend, "--json").stdout)
    assert shared == command(capsys, *words, "--jobs", "1")[1]


def test_a_horizon_of_one_is_the_search_without_plans(capsys):
    words = ["robustness", *QUICK, "--jobs", "1", "--controller", "pd"]
    asked = command(capsys, *words, "--only", "delay", "--set", "plan.horizon=1")[1]["limits"]["delay"]
    built_in = command(capsys, *words, "--only", "delay_without_plans")[1]["limits"]["delay_without_plans"]
    assert asked["laws"] == built_in["laws"]


def test_a_law_that_survives_nothing_fails_the_check(capsys):
    assert main(["robustness", *QUICK, "--jobs", "1", "--only", "noise", "--set", "link.loss=1"]) == 1
    text = capsys.readouterr().out
    assert text.count("none") == 5
    assert "Lost the pole with nothing but a 20 °/s tap: lqr, pole_placement, smc, pd" in text


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--only", "dely"], "Did you mean 'delay'"),
        (["--controller", "lgr"], "Did you mean 'lqr'"),
        (["--set", "start=hanging"], "set by each search"),
        (["--set", "link.los=1"], "Did you mean 'link.loss'"),
        (["--jobs", "-1"], "--jobs must be from 0"),
        (["--backend", "dusk"], "Did you mean 'dask'"),
        (["--scheduler", "tcp://127.0.0.1:1"], "Add --backend dask"),
        (["--plot", "map.txt"], "End its name in .png"),
        (["--plot", "map.png", "--only", "tap"], "Add --only map"),
    ],
)
def test_bad_flags_are_refused(capsys, flags, words):
    status, answer, _ = command(capsys, "robustness", *flags)
    assert status == 2
    assert words in answer["error"]
