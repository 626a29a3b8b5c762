"""Late, lost, repeated and reordered messages, in seeded simulated time."""

import json

import numpy as np
import pytest

from pendulum_common import wire
from pendulum_control.controller import Controller
from pendulum_control.watching.health import Health
from support import KINDS, LAWS, assert_recovered, session, simulate

FAULTS = {
    "delay": {"link.delay_ms": 50},
    "loss": {"link.loss": 0.2},
    "stalls": {"link.stall_ms": 100, "link.stall_period_s": 1},
    "jitter": {"link.delay_ms": 10, "link.jitter_ms": 30, "link.loss": 0.1},
    "quicker_weaker": {"link.delay_ms": 30, "plant.gravity_scale": 1.1, "plant.input_scale": 0.9},
    "slower_stronger": {"link.delay_ms": 30, "plant.gravity_scale": 0.9, "plant.input_scale": 1.1},
}


@pytest.mark.parametrize("rig", KINDS)
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("fault", FAULTS)
def test_recovers_from_a_tap_through_a_bad_link(rig, law, fault):
    # A stall begins at 2 s, so these taps fall just before it, on its first tick, and inside it.
    for seed, tap in enumerate(["1.99:40", "2:-40", "2.05:40"]):
        run = simulate(10, FAULTS[fault] | {"tap.schedule": tap}, rig=rig, controller=law, seed=seed)
        assert_recovered(run, rig)


@pytest.mark.parametrize("law", LAWS)
def test_the_dc_motor_does_not_chatter_under_delay(law):
    run = simulate(5, {"link.delay_ms": 20}, rig="dc_motor", controller=law)
    assert np.sqrt(np.mean(run.input[200:] ** 2)) < 2


def test_without_plans_the_same_delay_makes_it_chatter():
    run = simulate(5, {"link.delay_ms": 20, "plan.horizon": 1}, rig="dc_motor")
    assert np.sqrt(np.mean(run.input[200:] ** 2)) > 8


@pytest.mark.parametrize(("delay_ms", "falls"), [(25, False), (45, True)])
def test_without_plans_the_furuta_falls_at_its_delay_margin_of_41_ms(delay_ms, falls):
    settings = {"link.delay_ms": delay_ms, "plan.horizon": 1, "tap.schedule": "1:10"}
    assert simulate(20, settings, controller="pole_placement").summary["fell"] == falls


@pytest.mark.parametrize("rig", KINDS)
def test_the_plans_follow_a_delay_that_changes(rig):
    run = session({"tap.schedule": "2.5:40"}, rig=rig)
    for delay_ms in (0, 60, 10, 30):
        run.change({"link.delay_ms": delay_ms})
        run.advance(2.0)
        assert run.controller.status()["round_trip"] == delay_ms // 5
    run.advance(3)
    assert_recovered(run.result(), rig)


def test_the_ticks_wrap_changes_nothing():
    wrapping, plain = session({"link.delay_ms": 20}), session({"link.delay_ms": 20})
    wrapping.plant.drive.tick = 2**32 - 100
    for run in (wrapping, plain):
        run.advance(2)
    assert np.array_equal(wrapping.result().input, plain.result().input)


def test_repeated_and_old_states_change_nothing():
    noisy, plain, seen = session(), session(), []
    for _ in range(200):
        seen.append(noisy.plant.sample())
        plan = noisy.controller.loop.step(seen[-1])
        assert [noisy.controller.loop.step(state) for state in seen[-5:]] == [None] * len(seen[-5:])
        noisy.plant.advance(plan)
    plain.advance(1)
    assert noisy.plant.mechanics.state == plain.plant.mechanics.state


def test_a_rig_that_restarts_is_balanced_anew_and_its_old_states_are_ignored():
    first, second = session(), session(start="hanging")
    first.advance(3)
    second.plant.drive.boot_id, second.controller = 2, first.controller
    second.advance(10)
    assert_recovered(second.result(), "furuta")
    assert second.controller.loop.step(first.plant.sample()) is None


@pytest.mark.parametrize("estimator", ["kalman", "luenberger", "derivative"])
@pytest.mark.parametrize("rig", KINDS)
def test_a_snapshot_carries_on_exactly(rig, estimator):
    settings = FAULTS["jitter"] | {"rig": rig, "estimator": estimator, "start": "hanging"}
    restored, plain = session(settings), session(settings)
    for _ in range(5):
        restored.advance(0.7)
        restored.controller = Controller.from_snapshot(json.loads(json.dumps(restored.controller.snapshot())))
    plain.advance(3.5)
    assert np.array_equal(restored.result().input, plain.result().input)


def test_health_counts_lost_ticks_and_round_trips():
    health, state = Health(0.005), wire.EncoderState()
    for round_trip in [1] * 97 + [2, 4, 9]:
        state.round_trip, state.flags = round_trip, wire.FLAG_SATURATED * (round_trip > 1)
        health.note(state, 2 if round_trip == 9 else 1, True)
    figures = health.figures()
    assert [figures[f"round_trip_{name}_ms"] for name in ("median", "99", "max")] == [5, 20, 45]
    assert (figures["lost_ticks"], figures["saturated_ticks"]) == (1, 3)
    assert (health.worry(controllers=1), "second controller" in health.worry(controllers=2)) == ("", True)
