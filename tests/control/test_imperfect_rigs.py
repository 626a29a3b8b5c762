"""With default settings, the controller stays up and calm on flawed hardware."""

import math

import numpy as np
import pytest

from pendulum_common.wire import signed32
from pendulum_description.rig import rig_copy
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import prepare_for
from pendulum_lab.tuning.scoring import swing_up_s
from pendulum_sim.taps import Tap
from rig_family import family_rig
from support import LAWS, MOTOR_RIGS, RIGS, session, simulate

EVERY_RIG = [*RIGS, *MOTOR_RIGS]


def spoil(run, errors_deg):
    """One tick for each error, which is added to the pole's reading."""
    for error in errors_deg:
        state = run.plant.sample()
        state.pole_count = signed32(state.pole_count + round(math.radians(error) / run.rig.pole_per_count))
        run.plant.advance(run.controller.loop.step(state))


def angles_after(errors_deg, at_s, settings):
    run = session(settings)
    run.advance(at_s)
    spoil(run, errors_deg)
    run.advance(1.5 if settings.get("start") != "hanging" else 0.3)
    assert run.controller.loop.fault == ""
    return run.result().pole_angle_rad, run.summary()["rejected_pole_readings"]


def cost_deg(errors_deg, at_s, **settings):
    clean, _ = angles_after([0] * len(errors_deg), at_s, settings)
    spoilt, rejected = angles_after(errors_deg, at_s, settings)
    return np.degrees(np.abs(np.angle(np.exp(1j * (spoilt - clean))))).max(), rejected


@pytest.mark.parametrize("law", [*LAWS, "mpc"])
@pytest.mark.parametrize("rig", EVERY_RIG)
def test_one_or_two_wild_readings_of_any_size_cost_under_half_a_degree(rig, law):
    for errors in ([0.5], [-3], [35], [179], [20, 20], [-90, 7]):
        cost, rejected = cost_deg(errors, 1.0, rig=rig, controller=law)
        assert cost < 0.5, errors
        assert rejected >= len(errors) or abs(errors[0]) < 1


@pytest.mark.parametrize("rig", ["furuta", "cart", "cart_long", "ip02"])
def test_they_cost_as_little_during_a_swing_up(rig):
    for errors in ([35], [179], [-20, -20]):
        assert cost_deg(errors, 0.8, rig=rig, start="hanging")[0] < 0.5, errors


@pytest.mark.parametrize("rig", ["furuta", "cart", "qube_servo2"])
def test_a_sensor_that_stays_wild_is_a_named_fault(rig):
    run = session(rig=rig)
    run.advance(1)
    spoil(run, np.random.default_rng(0).uniform(-90, 90, 200))
    assert "sensor" in run.controller.loop.fault or "encoder" in run.controller.loop.fault


def at_rest(settings):
    run = simulate(20, {"plant.whole_steps": True, **settings})
    assert run.summary["balanced"]
    return math.degrees(np.sqrt(np.mean(run.pole_angle_rad[1000:] ** 2))), np.sqrt(
        np.mean(run.input[1000:] ** 2)
    )


@pytest.mark.parametrize("ratio", [0.02, 0.05, 0.15])
def test_the_furuta_rests_calmly_on_whole_microsteps(ratio):
    angle_deg, effort = at_rest({"plant.rotor_damping_ratio": ratio})
    assert (angle_deg < 0.3, effort < 1) == (True, True), (angle_deg, effort)


@pytest.mark.parametrize("gravity", [0.85, 1.15])
def test_and_also_with_delay_and_a_wrong_model(gravity):
    assert at_rest({"link.delay_ms": 60, "plant.gravity_scale": gravity})[0] < 0.6


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(("size", "phase"), [(4, 57.3), (-4, 57.3), (4, 90), (2, -30)])
def test_an_off_centre_magnet_does_not_send_the_arm_away(law, size, phase):
    magnet = {"encoder.pole_eccentricity_deg": size, "encoder.pole_eccentricity_phase_deg": phase}
    run = simulate(15, magnet, start="hanging", controller=law)
    assert (run.summary["balanced"], run.summary["fault"]) == (True, "")
    assert np.abs(run.base_position[run.time_s > run.summary["up_time_s"] + 3]).max() < 1


@pytest.mark.parametrize("gravity", [0.9, 1, 1.1])
@pytest.mark.parametrize("gain", [0.9, 1, 1.1])
def test_the_long_pole_takes_a_tap_with_delay_and_a_wrong_model(gravity, gain):
    settings = {
        "link.delay_ms": 30,
        "plant.gravity_scale": gravity,
        "plant.input_scale": gain,
        "tap.schedule": "2:40",
    }
    assert simulate(12, settings, rig="cart_long").summary["balanced"]


@pytest.mark.parametrize("law", [*LAWS, "mpc"])
@pytest.mark.parametrize("rig", EVERY_RIG)
def test_every_rig_and_law_swings_up_and_takes_a_tap_on_the_realistic_plant(rig, law):
    run = simulate(
        20, {"plant.realistic": True, "tap.schedule": "14:30"}, rig=rig, controller=law, start="hanging"
    )
    assert (run.summary["balanced"], run.summary["fault"]) == (True, "")


@pytest.mark.parametrize("seed", range(40, 60))
def test_a_rig_that_nobody_has_tuned_swings_up_and_takes_a_tap(seed):
    assert swing_up_s(prepare_for(family_rig(seed), {}), {}, [{}]) < 20


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"cart.travel": 0.03}, "travel"),
        ({"cart.max_speed": 0.05}, "speed"),
        ({"cart.max_acceleration": 0.3}, "acceleration"),
    ],
)
def test_a_rig_that_cannot_come_up_names_the_limit_in_the_way(changes, limit):
    rig = family_rig(0, "stepper_cart")
    rubbing = {"pole.viscous_friction": 1.5 * rig.hinge_inertia}
    run = Session(prepare_for(rig_copy(rig, changes | rubbing, ""), {"start": "hanging"}))
    run.advance(40)
    assert limit in run.controller.loop.fault


def test_a_base_that_sticks_more_than_its_file_says_still_starts_a_swing():
    true = family_rig(93)
    believed = rig_copy(true, {"arm.static_friction": None, "arm.coulomb_friction": 0.04}, "")
    run = Session(prepare_for(true, {"start": "hanging", "plant.realistic": True}, believed))
    run.advance(15)
    run.tap(Tap(0.3))
    run.advance(3)
    assert run.summary()["balanced"]
