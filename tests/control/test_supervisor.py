"""Phases, faults, and stopping."""

import math

import numpy as np
import pytest

from pendulum_common import wire
from pendulum_control.controller import Controller
from pendulum_description.rig import load_rig
from support import KINDS, LAWS, assert_recovered, session, simulate


def hold(run, angle_deg, seconds, rate_deg_s=0.0):
    """A hand on the pole."""
    for tick in range(round(seconds * 200)):
        position, _, velocity, _ = run.plant.mechanics.state
        angle = angle_deg + 3 * math.sin(rate_deg_s / 3 * tick / 200)
        run.plant.mechanics.state = (position, math.radians(angle), velocity, 0.0)
        run.advance(0.005)


@pytest.mark.parametrize("rig", KINDS)
@pytest.mark.parametrize("estimator", ["kalman", "luenberger", "derivative"])
def test_without_swing_up_it_engages_only_when_the_pole_is_held_still(rig, estimator):
    run = session({"swing_up.enabled": False}, rig=rig, start="hanging", estimator=estimator)
    run.advance(1)
    for angle in np.linspace(180, 10, 200):
        hold(run, angle, 0.005)
    hold(run, 10, 1)
    hold(run, 0, 1, rate_deg_s=120)
    assert run.controller.phase == "idle"
    assert not run.result().input.any()
    while run.controller.phase == "idle" and run.plant.now < 1400:
        hold(run, 1, 0.005)
    run.advance(8)
    assert run.controller.phase == "balance"


@pytest.mark.parametrize("rig", KINDS)
def test_a_fall_stops_the_drive_says_why_and_latches_until_enabled(rig):
    run = session({"tap.schedule": "1:1500"}, rig=rig)
    run.advance(4)
    result = run.result()
    assert result.summary["fell"]
    assert (result.summary["phase"], result.summary["fault"][:18]) == ("fault", "the pole fell past")
    assert not result.input[-400:].any()
    assert not result.base_velocity[-400:].any()
    run.advance(20)
    run.enable()
    run.advance(15)
    assert (run.controller.phase, run.controller.loop.fault) == ("balance", "")


@pytest.mark.parametrize("rig", KINDS)
def test_stop_brings_the_drive_to_rest_in_mid_swing(rig):
    run = session(rig=rig, start="hanging")
    run.advance(0.3)
    run.stop()
    run.advance(1)
    assert run.controller.phase == "idle"
    assert not run.result().input[-150:].any()
    assert not run.result().base_velocity[-150:].any()


def test_a_dead_link_leaves_the_drive_at_rest_and_is_named_afterwards():
    run = session({"tap.schedule": "1:40"}, rig="cart")
    run.advance(1.1)
    run.change({"link.loss": 1})
    run.advance(1.5)
    assert not run.result().base_velocity[-200:].any()
    run.change({"link.loss": 0})
    run.advance(2)
    assert "after plans stopped reaching the rig" in run.controller.loop.fault


def test_a_swing_up_that_cannot_succeed_gives_up():
    run = simulate(31, {"plant.brake_torque": 0.1}, rig="cart", start="hanging")
    assert "not up after 30 s" in run.summary["fault"]


def test_an_interlocked_rig_moves_only_after_an_enable_and_not_after_its_next_fault():
    run = session({"interlock": True, "link.delay_ms": 20}, start="hanging")
    run.advance(1)
    assert (run.controller.phase, run.result().input.any()) == ("idle", False)
    run.enable()
    run.advance(6)
    assert run.controller.phase == "balance"
    run.plant.drive.latch(wire.FAULT_END_SWITCH)
    run.advance(2)
    assert "end switch" in run.controller.loop.fault
    assert not run.result().input[-300:].any()


def test_an_enable_does_not_outlive_a_restart_of_an_interlocked_rig():
    first, second = (session(interlock=True, start="hanging") for _ in range(2))
    first.advance(0.1)
    first.enable()
    second.plant.drive.boot_id, second.controller = 2, first.controller
    second.advance(1)
    assert not second.result().input.any()


def test_firmware_for_another_rig_is_never_driven():
    run = session(rig="cart", start="hanging")
    run.controller = Controller(load_rig("furuta"), {})
    run.advance(0.5)
    run.enable()
    run.advance(0.5)
    assert "another rig file" in run.controller.loop.fault
    assert not run.result().input.any()


def test_a_second_controller_is_ignored_by_the_rig_and_stands_down():
    run, rival = session({"tap.schedule": "2:40"}), Controller(load_rig("furuta"), {"reference": 1}, 2)
    run.advance(1)
    for _ in range(200):
        state = run.plant.sample()
        run.plant.deliver(rival.loop.step(state))
        run.plant.advance(run.controller.loop.step(state))
    assert state.flags & wire.FLAG_RIVAL
    assert "another controller" in rival.loop.fault
    run.advance(8)
    assert_recovered(run.result(), "furuta")


@pytest.mark.parametrize("field", ["input", "drive_velocity"])
@pytest.mark.parametrize("value", [math.nan, math.inf, 3e38])
def test_a_state_that_makes_no_sense_is_a_fault_that_an_enable_clears(field, value):
    run = session()
    run.advance(1)
    state = run.plant.sample()
    setattr(state, field, value)
    plan = run.controller.loop.step(state)
    assert (plan.command, plan.inputs, run.controller.phase) == (wire.COMMAND_HOLD, [], "fault")
    run.plant.advance(plan)
    run.advance(0.02)
    run.enable()
    run.advance(5)
    assert run.controller.phase == "balance"


def test_a_controller_that_takes_over_as_the_pole_whirls_past_upright_swings_it_up():
    run = session()
    run.advance(1)
    run.change({"link.loss": 1})
    run.advance(0.3)
    run.plant.mechanics.state = (0.0, 0.0, 0.0, 12.0)
    run.controller = Controller(load_rig("furuta"), {}, 2)
    run.change({"link.loss": 0})
    run.advance(15)
    assert (run.controller.phase, run.controller.loop.fault) == ("balance", "")


@pytest.mark.parametrize("law", LAWS)
def test_an_enable_at_any_moment_of_a_fall_ends_in_balance(law):
    for ticks in range(2, 120, 3):
        run = session(controller=law)
        run.advance(0.5)
        run.stop()
        run.plant.mechanics.tap(0.05)
        run.advance(ticks / 200)
        run.enable()
        run.advance(8)
        assert (run.controller.phase, run.controller.loop.fault) == ("balance", ""), ticks


def test_a_pole_that_was_still_before_a_fault_does_not_count_as_still_after_it():
    run = session({"swing_up.enabled": False, "tap.schedule": "1:720"})
    run.advance(1.2)
    assert run.controller.phase == "fault"
    hold(run, 0, 0.1)
    run.enable()
    hold(run, 0, 0.4)
    assert run.controller.phase == "idle"
    hold(run, 0, 0.2)
    assert run.controller.phase == "balance"


@pytest.mark.parametrize(("rig", "angle", "rate"), [("furuta", 0.18, 0.9), ("cart_long", 0.13, 0.6)])
def test_a_catch_that_runs_out_of_travel_is_followed_by_another_swing(rig, angle, rate):
    run = session(rig=rig)
    run.plant.mechanics.state = (0.0, angle, 0.0, rate)
    run.advance(25)
    assert run.result().summary["fell_time_s"] > 0.7
    assert (run.controller.phase, run.controller.loop.fault) == ("balance", "")


def test_catches_that_keep_failing_end_in_a_fault_within_the_time_of_a_swing_up():
    run = session(start="hanging")
    while run.controller.phase != "fault" and run.plant.now < 200 * 60:
        run.advance(0.1)
        if run.controller.phase == "balance" and run.controller.loop.memory.balance_time > 1.5:
            run.plant.mechanics.tap(2.0)
    assert "not up after 30 s" in run.controller.loop.fault
    assert run.plant.now < 200 * 33
