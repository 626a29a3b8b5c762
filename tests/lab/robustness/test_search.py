import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

from pendulum_lab.robustness.recovery_map import Grid, recovered_row
from pendulum_lab.robustness.search import levels_passed, levels_survived
from pendulum_lab.robustness.stresses import stresses_for
from pendulum_lab.robustness.study import ranks
from pendulum_lab.robustness.survival import Probe, recovers
from pendulum_lab.running.lab_setup import prepare
from support import RIGS


def limit(name, probe, **settings):
    setup = prepare(settings)
    stress = next(stress for stress in stresses_for(setup) if stress.name == name)
    return stress.levels[levels_survived(setup, stress, probe) - 1]


@given(st.integers(1, 400), st.integers(0, 400))
def test_the_search_finds_any_threshold(count, threshold):
    assert levels_passed(count, lambda index: range(count)[index] < threshold) == min(threshold, count)


def test_luck_beyond_a_failure_does_not_count():
    assert levels_passed(80, lambda index: not 15 <= index < 30) == 15


@given(st.lists(st.integers(0, 3), min_size=1, max_size=6))
def test_ranks_are_scipys(scores):
    assert list(ranks(dict(enumerate(scores))).values()) == list(rankdata([-score for score in scores]))


@pytest.mark.parametrize("rig", RIGS)
def test_every_level_is_one_that_a_user_could_set(rig):
    setup = prepare({"rig": rig})
    for stress in filter(lambda stress: stress.parameter, stresses_for(setup)):
        parameter = setup.schema[stress.parameter]
        assert [parameter.check(level) for level in stress.levels] == list(stress.levels)


@pytest.mark.parametrize(("law", "margin_ms"), [("lqr", 55), ("pole_placement", 41)])
def test_without_plans_the_delay_is_near_the_linear_margin_and_plans_double_it(law, margin_ms):
    probe = Probe(tap_deg_s=5, trials=1)
    assert limit("delay_without_plans", probe, controller=law) == pytest.approx(margin_ms, abs=12)
    assert limit("delay", probe, controller=law) >= 2 * margin_ms


def test_the_dc_motor_holds_gravity_up_to_what_its_gain_outweighs():
    # Upright is stable while  b k1 > a: 7.9923 k1 > 49.003 scale.
    gains = {"controller": "manual", "manual.k_pole_angle": 30, "manual.k_pole_rate": 5, "integral.gain": 0}
    found = limit("gravity_high", Probe(trials=1), rig="dc_motor", estimator="derivative", **gains)
    assert found == pytest.approx(7.9923 * 30 / 49.003, rel=0.1)


def test_the_cart_recovers_only_what_its_top_speed_can_catch():
    # The unstable mode is  rate + ω angle, and a velocity v takes at most  v m l / J  from it.
    setup = prepare({"rig": "cart"})
    omega, most_deg_s = setup.rig.natural_frequency, math.degrees(0.6 * setup.rig.pole_equation().coupling)
    grid = Grid((-10.0, 0.0, 10.0), ())
    assert recovered_row(setup, grid, 0.0, 10) == [True, True, True]
    assert recovered_row(setup, grid, most_deg_s + 10 * omega + 5, 10) == [False, False, False]
    assert 0.4 * most_deg_s < limit("tap", Probe(trials=1), rig="cart") < most_deg_s


def test_a_swing_back_up_is_no_recovery():
    setup = prepare({"rig": "dc_motor", "balance_from_start": False})
    assert not recovers(setup, {"initial.pole_angle_deg": 20}, 10)
    assert not recovers(setup, {"initial.pole_angle_deg": 20, "initial.pole_rate_deg_s": -140}, 10)
    assert recovers(setup, {"initial.pole_angle_deg": 20, "swing_up.catch_deg": 30}, 10)
