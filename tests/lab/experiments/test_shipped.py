"""The shipped experiments against closed forms and what their sources report."""

import math

import pytest
from scipy.special import ellipk

from pendulum_lab.experiments.conditions import conditions_of
from pendulum_lab.experiments.protocol import load_protocol
from pendulum_lab.experiments.runners.batch_trials import run_in_batch
from pendulum_lab.experiments.trial import Trial
from pendulum_lab.experiments.trial_figures import trial_figures

# Table 4 of Álvarez-Hidalgo and Howard: the frequencies that follow from their fits.
FITTED_HZ = {"short": 1.25, "medium": 1.03, "long": 0.74}


def first_trials(name):
    found = {}
    for condition in conditions_of(load_protocol(name)):
        trace = run_in_batch(Trial(condition, 1), None)
        found[condition.name] = trial_figures(condition, trace.rows, trace.fault)
        assert found[condition.name]["fell"] == condition.may_fall, condition.name
    return found


def test_tapped_poles_swing_at_the_published_frequencies_and_feel_the_brake_but_not_the_paddle():
    found = first_trials("free_swings_tapped")
    for pole, frequency in FITTED_HZ.items():
        plain, braked, paddle = (found[f"{pole} {kind}"] for kind in ("plain", "braked", "paddle"))
        assert plain["frequency_hz"] == pytest.approx(frequency, rel=0.015)
        assert math.degrees(plain["peak_pole_angle_rad"]) == pytest.approx(5, abs=0.4)
        assert braked["settling_time_s"] < 0.4 * plain["settling_time_s"]
        assert paddle["settling_time_s"] > 0.7 * plain["settling_time_s"]


def test_wide_swings_are_slower_and_feel_the_paddle():
    found = first_trials("free_swings")
    for pole, frequency in FITTED_HZ.items():
        plain, paddle = found[f"{pole} plain"], found[f"{pole} paddle"]
        at_90, at_45 = (
            frequency * math.pi / 2 / ellipk(math.sin(math.radians(a / 2)) ** 2) for a in (90, 45)
        )
        assert at_90 < plain["frequency_hz"] < at_45
        assert paddle["half_amplitude_time_s"] < 0.5 * (plain["half_amplitude_time_s"] or 140)


def test_a_tapped_cart_returns_only_in_position_mode():
    found = first_trials("cart_taps")
    for pole in ("short", "medium"):
        position, velocity = (
            found[f"{pole} {mode}"]["final_base_position"] for mode in ("position", "velocity")
        )
        assert abs(position) < 0.02 < abs(velocity)


def test_the_cart_follows_its_references():
    position, velocity = (
        run_in_batch(Trial(each, 1), None).rows for each in conditions_of(load_protocol("reference_steps"))
    )
    assert position[[2399, -1], 2] == pytest.approx([0.2, -0.1], abs=0.01)
    # The cart hunts about its speed, on the hinge's Coulomb friction, so the mean is over the whole step.
    assert velocity[14 * 200 :, 3].mean() == pytest.approx(-0.04, abs=0.01)


def test_both_furuta_laws_hold_and_settle():
    assert all(each["settling_time_s"] < 2 for each in first_trials("furuta_laws").values())


def test_a_load_leans_the_dc_motor_by_the_closed_form_until_the_integral_removes_it():
    found = first_trials("dc_motor_gains")
    for name, gain in (("ideal", 106.8169), ("stiff", 220.1116)):
        lean = 0.1 / (0.12 / 2.5 * gain - 0.2 * 9.81 * 0.15)
        assert found[f"load {name}"]["final_pole_angle_rad"] == pytest.approx(lean, rel=0.1)
        assert abs(found[f"load {name} with integral"]["final_pole_angle_rad"]) < 0.1 * lean
