"""Model-predictive control, and the planned swing-up."""

import math

import numpy as np
import osqp
import pytest
from scipy import sparse

from pendulum_common import wire
from pendulum_common.ros.topics import EVENTS, PREDICTION
from pendulum_description.rig import load_rig, rig_copy
from pendulum_lab.robustness.survival import Probe, survives
from pendulum_lab.running.lab_setup import prepare
from pendulum_sim.taps import Tap
from support import MOTOR_RIGS, RIGS, Bench, command, session, simulate

PLANNED = {"swing_up.method": "planned", "start": "hanging"}


def programme_of(rig, settings=None):
    return session(settings, rig=rig, controller="mpc").controller.loop.planner.law.programme


@pytest.mark.parametrize("rig", ["furuta", "cart", "cart_long", "qube_servo2", "dc_motor"])
def test_the_solution_is_osqps(rig):
    programme, dice, compared = programme_of(rig), np.random.default_rng(1), 0
    travel = load_rig(rig).actuator().travel
    for _ in range(300):
        angle, rate = dice.uniform(-0.15, 0.15), dice.uniform(-1, 1) * load_rig(rig).natural_frequency
        z = [0.0, angle, 0.0, rate, 0.0, dice.uniform(-0.8, 0.8) * travel, 0.0, 0.0]
        ours, verdict = programme.solve(z)
        if verdict != "constrained" or compared == 5:
            continue
        solver = osqp.OSQP()
        room = programme.bounds - programme.per_state @ z
        exact = {"eps_abs": 1e-7, "eps_rel": 1e-7, "max_iter": 1_000_000, "polishing": True, "verbose": False}
        solver.setup(
            sparse.csc_matrix(programme.hessian),
            programme.slope,
            sparse.csc_matrix(programme.rows),
            u=room,
            l=room - np.inf,
            **exact,
        )
        theirs = programme.shapes @ solver.solve(raise_error=True).x[:-2]
        assert ours == pytest.approx(theirs, abs=2e-3 * np.abs(theirs).max())
        compared += 1
    assert compared == 5


@pytest.mark.parametrize("rig", [*RIGS, *MOTOR_RIGS])
def test_with_no_limit_active_it_is_the_sampled_lqr(tmp_path, rig):
    # On a cart, one count of an ordinary encoder already asks for more than its acceleration.
    file = tmp_path / "fine.yaml"
    fine = {"pole_encoder.sensor": "quadrature", "pole_encoder.counts_per_rev": 40_000}
    file.write_text(rig_copy(load_rig(rig), fine, "").text)
    gentle = {"tap.schedule": "0.5:5", "rig": str(file)}
    predictive, sampled = simulate(3, gentle, controller="mpc"), simulate(3, gentle | {"lqr.discrete": True})
    assert predictive.summary["mpc_constrained_ticks"] == 0
    assert np.array_equal(predictive.input, sampled.input)


def test_the_furuta_takes_a_tap_that_topples_every_other_law():
    def takes_it(law):
        return survives(prepare({"controller": law}), {}, Probe(tap_deg_s=320))

    assert [law for law in ("lqr", "pole_placement", "smc", "pd", "mpc") if takes_it(law)] == ["mpc"]


@pytest.mark.parametrize(("rig", "tap_deg_s"), [("furuta", 100), ("qube_servo2", 90)])
def test_near_a_stop_it_keeps_a_pole_that_lqr_loses_and_never_needs_the_brake(rig, tap_deg_s):
    def tapped(law):
        run = session(rig=rig, controller=law, reference=0.79 * load_rig(rig).actuator().travel)
        run.advance(15)
        run.tap(Tap(math.radians(tap_deg_s)))
        run.advance(6)
        return run.result()

    kept = tapped("mpc")
    assert (kept.summary["balanced"], tapped("lqr").summary["balanced"]) == (True, False)
    assert not (kept.flags.astype(int) & wire.FLAG_BRAKING).any()


@pytest.mark.parametrize("rig", [*RIGS, *MOTOR_RIGS])
def test_it_takes_a_tap_through_delay_and_loss(rig):
    link = {"link.delay_ms": 30, "link.loss": 0.2, "tap.schedule": "2:40"}
    assert simulate(10, link, rig=rig, controller="mpc").summary["balanced"]


def test_an_unfinished_or_hopeless_problem_is_counted_and_still_gives_an_input():
    hurried = simulate(6, {"mpc.iterations": 1, "tap.schedule": "1:100"}, controller="mpc").summary
    assert (hurried["balanced"], hurried["mpc_unfinished_ticks"] > 0) == (True, True)
    hopeless = simulate(3, {"tap.schedule": "1:300"}, rig="cart", controller="mpc")
    assert hopeless.summary["mpc_infeasible_ticks"] > 0
    assert np.isfinite(hopeless.input).all()


@pytest.mark.parametrize("rig", ["cart", "cart_long"])
def test_the_planned_swing_up_is_a_quarter_quicker_and_bears_a_wrong_model(rig):
    by_energy = simulate(10, rig=rig, start="hanging").summary["up_time_s"]
    assert simulate(10, PLANNED, rig=rig).summary["up_time_s"] < 0.75 * by_energy
    for gravity, gain in [(0.9, 0.9), (0.9, 1.1), (1.1, 0.9), (1.1, 1.1)]:
        wrong = {"plant.gravity_scale": gravity, "plant.input_scale": gain}
        assert simulate(20, PLANNED | wrong, rig=rig).summary["balanced"], wrong


def test_a_pole_that_is_knocked_off_the_trajectory_comes_up_by_energy():
    run = session(PLANNED | {"tap.schedule": "0.6:-500"}, rig="cart")
    run.advance(0.55)
    assert run.controller.loop.memory.trajectory_time > 0
    run.advance(0.3)
    assert (run.controller.phase, run.controller.loop.memory.trajectory_time) == ("swing_up", -1)
    run.advance(15)
    assert run.summary()["balanced"]


def test_a_bag_holds_the_trajectory_and_replays_exactly(tmp_path, capsys, monkeypatch):
    words = ["--rig", "cart", "--controller", "mpc", "--start", "hanging", "--set", "swing_up.method=planned"]
    found = command(capsys, "simulate", *words, "--tap", "6:90", "--record", tmp_path / "bag")[1]
    assert (found["balanced"], found["mpc_constrained_ticks"] > 0) == (True, True)
    monkeypatch.setattr("pendulum_control.controller.plan_swing_up", None)
    assert command(capsys, "replay", tmp_path / "bag")[1]["max_command_difference"] == 0


def test_a_running_controller_plans_beside_its_loop_and_predicts_for_the_page():
    with Bench() as bench:
        events, predictions = bench.inbox(EVENTS, 100), bench.inbox(PREDICTION)
        bench.start("controller", {"controller": "mpc"})
        bench.start("simulation", {"lockstep": True})
        before = bench.message(predictions, lambda message: len(message.pole_angle) > 10)
        assert np.abs(before.pole_angle).max() < 0.05
        assert bench.set("controller", "swing_up.method", "planned").successful
        asked = bench.message(events, lambda event: event.kind == "change")
        planned = bench.message(events, lambda event: event.kind == "trajectory")
        assert planned.step > asked.step + 10


@pytest.mark.parametrize("rig", ["cart", "qube_servo2", "dc_motor"])
def test_the_design_plot_shows_the_planned_swing_up(tmp_path, capsys, rig):
    words = ["design", "--rig", rig, "--set", "swing_up.method=planned", "--plot", tmp_path / "design.svg"]
    assert command(capsys, *words)[0] == 0
    assert "Planned swing-up of" in (tmp_path / "design.svg").read_text()
