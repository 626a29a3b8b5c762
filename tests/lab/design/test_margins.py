"""Margins, root locus and MATLAB's file, against python-control."""

import math

import numpy as np
import pytest
from scipy.io import loadmat

import control
from pendulum_description.rig import built_in_rigs
from pendulum_lab import api
from pendulum_lab.design.designed import Designed
from pendulum_lab.design.margins import root_locus
from pendulum_lab.design.tap_responses import linear_response, simulated_response
from pendulum_lab.running.lab_setup import prepare
from support import LAWS, command

CASES = [{"rig": rig, "controller": law} for rig in built_in_rigs() for law in LAWS]
CASES += [{"mode": "velocity"}, {"integral.gain": 0.1}, {"rig": "cart_short", "design_rig": "cart"}]


def broken_at_the_input(designed):
    loop = designed.loop
    return control.ss(loop.linear.a, loop.linear.b[:, None], loop.gains[None, :], 0)


@pytest.mark.parametrize("settings", CASES, ids=lambda settings: "-".join(map(str, settings.values())))
def test_the_margins_are_those_of_python_control_and_bound_the_stable_gains(settings):
    designed = Designed.of(prepare(settings))
    figures, loop = designed.figures(), broken_at_the_input(designed)
    _, phase, _, _, crossover, _ = control.stability_margins(loop)
    assert (figures["phase_margin_deg"], figures["crossover_rad_s"]) == pytest.approx(
        (phase, crossover), 1e-5
    )

    def is_stable(factor):
        return control.feedback(factor * loop).poles().real.max() < 0

    lower, upper = figures["gain_margin_lower"], figures["gain_margin_upper"]
    assert all(map(is_stable, np.geomspace(1.001 * lower, min(0.999 * upper, 1e3), 12)))
    assert not is_stable(0.999 * lower)
    assert upper == math.inf or not is_stable(1.001 * upper)


def test_lqr_has_the_margins_that_theory_promises():
    figures = api.design("furuta", "lqr")
    assert figures["phase_margin_deg"] >= 60
    assert (figures["gain_margin_lower"] <= 0.5, figures["gain_margin_upper"]) == (True, math.inf)


@pytest.mark.parametrize("rig", ["furuta", "dc_motor"])
def test_the_root_locus_runs_from_the_open_loops_poles_through_points_of_phase_180(rig):
    designed = Designed.of(prepare({"rig": rig}))
    branches, loop = root_locus(designed.loop), broken_at_the_input(designed)
    assert np.sort_complex(branches[0]) == pytest.approx(np.sort_complex(loop.poles()), abs=1e-6)
    assert np.angle(-loop(branches[300:-300:50].ravel())) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("rig", built_in_rigs())
def test_the_plots_tap_is_what_simulate_gives_and_python_controls_linear_one(rig):
    designed = Designed.of(prepare({"rig": rig}))
    run = api.simulate(rig, duration=4, taps=[(2, 40)])
    assert simulated_response(designed)["pole_angle"].max() == pytest.approx(
        run.pole_angle_rad[run.time_s >= 2].max(), 0.01
    )
    linear, loop = linear_response(designed), designed.loop
    start = [linear[state][0] for state in loop.linear.states]
    closed = control.feedback(broken_at_the_input(designed))
    assert -control.initial_response(closed, linear["time_s"], start).outputs == pytest.approx(
        linear["input"], abs=1e-6
    )


def test_the_mat_file_holds_the_loop_that_design_prints(tmp_path, capsys):
    _, figures, _ = command(capsys, "design", "--set", "integral.gain=0.1", "--export", tmp_path / "d.mat")
    file = loadmat(tmp_path / "d.mat")
    poles = np.sort_complex(np.linalg.eigvals(file["A"] - file["B"] @ file["K"]))
    assert poles == pytest.approx([complex(*pole) for pole in figures["poles"]])
    sampled = control.ss(*(file[name] for name in "ABCD")).sample(file["Ts"].item())
    assert np.hstack([file["Ad"], file["Bd"]]) == pytest.approx(np.hstack([sampled.A, sampled.B]))
    assert [name.item() for name in file["states"].ravel()] == [*figures["states"], "integral"]
