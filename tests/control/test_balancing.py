"""Every rig under every law, in simulated time with the encoders' quantisation on."""

import math

import numpy as np
import pytest

from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig
from support import KINDS, LAWS, RIGS, assert_recovered, session, simulate

TAP = {"tap.schedule": "2:40"}


@pytest.mark.parametrize("rig", RIGS)
@pytest.mark.parametrize("law", LAWS)
class TestEveryRigAndLaw:
    def test_recovers_from_a_tap_within_its_travel(self, rig, law):
        assert_recovered(simulate(10, TAP, rig=rig, controller=law), rig)

    @pytest.mark.parametrize("seed", range(3))
    def test_swings_up_in_time_and_stays_up(self, rig, law, seed):
        limit = 10 if rig.startswith("cart") else 5
        run = simulate(limit + 4, rig=rig, controller=law, start="hanging", seed=seed)
        assert_recovered(run, rig)
        assert np.abs(run.pole_angle_rad[run.time_s >= limit]).max() < math.radians(2)


@pytest.mark.parametrize("rig", RIGS)
@pytest.mark.parametrize("estimator", ["derivative", "luenberger"])
def test_the_other_estimators_swing_up_and_take_a_tap(rig, estimator):
    assert_recovered(
        simulate(20, {"tap.schedule": "14:40"}, rig=rig, estimator=estimator, start="hanging"), rig
    )


@pytest.mark.parametrize("rig", ["furuta", "cart"])
@pytest.mark.parametrize("scale", [0.9, 1.1])
def test_the_swing_up_learns_what_the_model_has_wrong(rig, scale):
    assert_recovered(simulate(13, {"plant.gravity_scale": scale}, rig=rig, start="hanging"), rig)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("speed", [0.05, -0.05])
def test_velocity_mode_tracks_with_the_right_sign(law, speed):
    run = simulate(6, rig="cart", controller=law, mode="velocity", reference=speed)
    assert run.base_velocity[400:].mean() == pytest.approx(speed, rel=0.05)


@pytest.mark.parametrize("rig", ["furuta", "cart"])
def test_velocity_mode_stops_short_of_the_end(rig):
    run = simulate(20, rig=rig, mode="velocity", reference=0.15)
    assert run.summary["balanced"]
    assert run.base_position[-1] == pytest.approx(0.8 * load_rig(rig).actuator().travel, rel=0.05)


@pytest.mark.parametrize("law", LAWS)
def test_position_mode_reaches_a_step(law):
    run = simulate(10, rig="cart", controller=law, reference=0.2)
    assert run.base_position[run.time_s > 5] == pytest.approx(0.2, abs=0.02)


def test_switching_mode_keeps_balancing_and_resets_the_integral():
    run = session(rig="cart", estimator="luenberger", reference=0.05)
    run.advance(1)
    assert run.controller.loop.memory.integral != 0
    run.change({"mode": "velocity"})
    run.advance(4)
    assert run.plant.mechanics.state[0] > 0.15
    run.change({"mode": "position"})
    assert run.controller.loop.memory.integral == 0
    run.advance(6)
    assert run.result().base_position[-1] == pytest.approx(0.05, abs=0.01)


def test_the_furuta_moves_along_a_trapezoid_that_pauses_for_a_tap():
    run, targets = (
        session({"tap.schedule": "2:60", "move.gate_deg": 1}, controller="pole_placement", reference=0.9),
        [],
    )
    for _ in range(1400):
        run.advance(0.005)
        targets.append(run.controller.status()["reference"])
    speeds = np.degrees(np.diff(targets)) * 200
    assert speeds.max() == pytest.approx(12, rel=1e-3)
    assert speeds[20] == pytest.approx(60 * 0.11, rel=0.05)
    assert speeds[400:420].min() < speeds[395] - 0.2
    assert targets[-1] == 0.9


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("start", ["upright", "hanging"])
def test_the_kalman_filter_finds_a_zero_error_and_the_arm_returns(law, start):
    run = session({"encoder.pole_offset_deg": 1}, controller=law, start=start)
    run.advance(12)
    assert math.degrees(run.controller.status()["pole_offset"]) == pytest.approx(1, abs=0.1)
    assert np.degrees(np.abs(run.result().base_position[-400:])).max() < 5


def test_a_zero_error_that_appears_in_mid_run_is_learnt_too():
    run = session()
    run.advance(5)
    run.change({"encoder.pole_offset_deg": 1})
    run.advance(12)
    assert_recovered(run.result(), "furuta")


def test_without_that_filter_a_zero_error_drives_the_arm_into_its_stop():
    run = simulate(15, {"encoder.pole_offset_deg": 1}, estimator="derivative")
    assert "ran out of travel" in run.summary["fault"]


def test_the_integral_on_the_arm_takes_out_a_small_zero_error():
    settings = {"encoder.pole_offset_deg": 0.3, "estimator": "derivative", "controller": "pole_placement"}
    # The law's static balance: k_arm arm = -k_pole offset.
    assert simulate(25, settings).base_position[-1] == pytest.approx(-86.5 * math.radians(0.3), rel=0.15)
    assert abs(simulate(25, settings | {"integral.gain": 0.5}).base_position[-1]) < 0.03


def test_plain_pd_leaves_the_arm_drifting_at_the_published_speed():
    settings = {
        "pd.outer_omega": 0,
        "tap.schedule": "0.5:40",
        "estimator": "derivative",
        "initial.scatter_deg": 0,
    }
    run = simulate(2, settings, controller="pd")
    drift = run.base_velocity[280:].mean() - run.base_velocity[60:100].mean()
    assert abs(run.base_position[-1]) > 0.3
    assert drift == pytest.approx(0.52, abs=0.1)


@pytest.mark.parametrize("law", LAWS)
def test_the_dc_motor_holds_against_a_load(law):
    run = simulate(8, {"plant.load_torque": 0.05}, rig="dc_motor", controller=law)
    assert np.degrees(np.abs(run.pole_angle_rad[run.time_s > 3])).max() < 0.2


def test_without_the_integral_a_load_leaves_the_static_error():
    run = simulate(3, {"plant.load_torque": 0.2, "integral.gain": 0}, rig="dc_motor")
    assert run.pole_angle_rad[-100:].mean() == pytest.approx(
        0.2 / 0.00600575 / (7.9923 * 220.11 - 49), rel=0.05
    )


def test_uncompensated_the_dead_zone_adds_to_that_error():
    settings = {"plant.load_torque": 0.2, "integral.gain": 0, "dead_zone.compensation": 0}
    expected = (0.2 / 0.00600575 + 7.9923 * 0.4) / (7.9923 * 220.11 - 49)
    assert simulate(3, settings, rig="dc_motor").pole_angle_rad[-100:].mean() == pytest.approx(
        expected, rel=0.05
    )


def test_the_integral_does_not_wind_up_while_the_motor_is_saturated():
    run, integrals = session({"tap.schedule": "0.1:400"}, rig="dc_motor"), []
    for _ in range(200):
        run.advance(0.005)
        integrals.append(abs(run.controller.loop.memory.integral))
    result = run.result()
    saturated = np.abs(result.input) > 11.999
    assert result.summary["saturated_ticks"] == saturated.sum() > 10
    assert np.diff(integrals)[saturated[1:]].max() <= 0 < np.diff(integrals)[~saturated[1:]].max()


def test_the_dc_motor_holds_a_lean():
    assert simulate(4, rig="dc_motor", reference=0.2).pole_angle_rad[-1] == pytest.approx(0.2, abs=0.004)


def test_the_dc_motor_runs_at_its_sources_rates():
    run = simulate(2, {"rate_hz": 1000, "physics.rate_hz": 20000, "start": "hanging"}, rig="dc_motor")
    assert len(run.time_s) == 2000
    assert_recovered(run, "dc_motor")


@pytest.mark.parametrize(("corrected", "low", "high"), [(True, 0, 0.3), (False, 2, 90)])
def test_the_index_pulse_corrects_lost_counts(corrected, low, high):
    settings = {"start": "hanging", "start_enabled": False, "initial.pole_rate_deg_s": 3000}
    run = session(settings | {"encoder.pole_count_loss": 0.02, "index_correction": corrected}, rig="dc_motor")
    run.advance(6)
    run.change({"encoder.pole_count_loss": 0})
    run.enable()
    run.advance(6)
    assert low <= math.degrees(abs(run.result().pole_angle_rad[-1])) < high


def test_the_medium_poles_controller_loses_the_long_pole_but_not_the_short():
    settings = TAP | {"design_rig": "cart", "estimator": "luenberger"}
    assert simulate(12, settings, rig="cart_long").summary["fell"]
    assert_recovered(simulate(12, settings, rig="cart_short"), "cart_short")


@pytest.mark.parametrize("rig", KINDS)
@pytest.mark.parametrize(
    "change",
    [*({"controller": law} for law in LAWS[1:]), {"lqr.r": 0.5}, {"estimator": "luenberger"}],
    ids=str,
)
def test_retuning_in_mid_recovery_does_not_kick(rig, change):
    changed, unchanged = session(TAP, rig=rig), session(TAP, rig=rig)
    for run in (changed, unchanged):
        run.advance(2.15)
    balance = changed.controller.loop.planner.supervisor.balance
    before = balance.wanted(changed.controller.loop.memory, changed.controller.loop.estimator.state())
    changed.change(change)
    loop = changed.controller.loop
    assert loop.planner.supervisor.balance is not balance
    assert loop.planner.supervisor.balance.wanted(loop.memory, loop.estimator.state()) == pytest.approx(
        before
    )
    for run in (changed, unchanged):
        run.advance(8)
    assert_recovered(changed.result(), rig)
    assert not np.array_equal(changed.result().input, unchanged.result().input)


def test_a_refused_change_leaves_the_run_as_it_was():
    refused, untouched = session(controller="manual"), session(controller="manual")
    refused.advance(1)
    with pytest.raises(InputError, match="unstable"):
        refused.change({"manual.k_pole_angle": 50})
    refused.advance(1)
    untouched.advance(2)
    assert np.array_equal(refused.result().input, untouched.result().input)


@pytest.mark.parametrize("rig", KINDS)
def test_noise_that_the_rig_file_does_not_mention_is_not_taken_for_taps(rig):
    run = simulate(10, TAP | {"encoder.pole_noise_counts": 3}, rig=rig)
    assert run.summary["balanced"]
    assert np.degrees(run.pole_angle_rad[-400:]).std() < 0.5


def test_a_push_as_the_balance_begins_is_not_taken_for_a_zero_error():
    for seed, time in enumerate(np.arange(0, 0.4, 0.025)):
        assert simulate(8, {"tap.schedule": f"{time}:40", "link.delay_ms": 5}, seed=seed).summary["balanced"]


def test_a_sudden_load_is_learnt_within_a_second():
    run = session({"integral.gain": 0}, rig="dc_motor")
    run.advance(3)
    run.change({"plant.load_torque": 0.1})
    run.advance(2)
    static = 0.1 / 0.00600575 / (7.9923 * 220.11 - 49)
    assert run.result().pole_angle_rad.max() < 2 * static
    assert run.result().pole_angle_rad[-200:] == pytest.approx(static, abs=0.002)
