import math

import numpy as np
import pytest
from scipy.special import ellipk

from identification.truth import free_swing, quantised, write_csv
from pendulum_common.errors import InputError
from pendulum_identification import identify

TIME = np.arange(0, 30, 0.005)
SWING = free_swing(TIME)


@pytest.fixture
def fit(tmp_path):
    def fit(angle, time=None, **flags):
        time = np.arange(len(angle)) * 0.005 if time is None else time
        return identify(write_csv(tmp_path / "swing.csv", {"time_s": time, "angle_rad": angle}), **flags)

    return fit


def assert_is(result, frequency=6.0, viscous=0.1, coulomb=0.15):
    assert result.natural_frequency_rad_s.value == pytest.approx(frequency, rel=0.002)
    assert result.viscous_per_s.value == pytest.approx(viscous, rel=0.1)
    assert result.coulomb_rad_s2.value == pytest.approx(coulomb, rel=0.1)
    assert result.quality == "good"


def lift(start, end, seconds):
    return start + (end - start) * (1 - np.cos(np.linspace(0, math.pi, round(seconds * 200)))) / 2


def test_exact_data_give_the_exact_parameters(fit):
    result = fit(free_swing(TIME, drag=0.02, start=2.5) + 0.3)
    assert result.natural_frequency_rad_s.value == pytest.approx(6.0, rel=1e-5)
    assert result.viscous_per_s.value == pytest.approx(0.1, rel=1e-3)
    assert result.coulomb_rad_s2.value == pytest.approx(0.15, rel=1e-3)
    assert result.swing.drag_per_rad.value == pytest.approx(0.02, rel=1e-3)
    assert result.swing.hanging_angle_rad == pytest.approx(0.3, abs=1e-5)


def test_quantised_swings_meet_the_targets_and_intervals_cover_the_truth(fit):
    random = np.random.default_rng(1)
    covered = []
    for _ in range(40):
        truth = random.uniform([4, 0.05, 0.05], [11, 0.4, 0.4])
        time = np.arange(0, 20, 1 / random.choice([50, 200, 500]))
        angle = free_swing(time, *truth, start=random.uniform(0.6, 2.4))
        result = fit(quantised(angle, random.choice([2400, 4096]), random.uniform()), time)
        assert_is(result, *truth)
        estimates = (result.natural_frequency_rad_s, result.viscous_per_s, result.coulomb_rad_s2)
        covered += [(found.low <= true <= found.high, abs(found.value - true) / found.margin)
                    for found, true in zip(estimates, truth, strict=True)]  # fmt: skip
    coverage, mean_distance = np.mean(covered, axis=0)
    assert coverage > 0.87
    assert mean_distance > 0.25, "the intervals are wider than they need be (0.4 is ideal)"


@pytest.mark.parametrize(
    "before",
    [
        pytest.param([np.zeros(2000), lift(0, 1.2, 1.5), np.full(600, 1.2)], id="rest, lift and hold"),
        pytest.param([np.zeros(200), lift(0, 1.2, 0.5)], id="quick lift"),
        pytest.param([lift(0, -1.3, 0.55), lift(-1.3, 1.2, 0.6)], id="waved by hand at its own pace"),
        pytest.param(
            [lift(0, 2, 1), lift(2, 1.2, 1), 1.2 + 0.01 * np.sin(np.arange(800) / 4)], id="trembling hand"
        ),
        pytest.param([1.2 * np.cos(np.linspace(0, 16 * math.pi, 1840))], id="driven first"),
        pytest.param([free_swing(TIME[:1500], start=0.3), lift(0.2, 1.2, 1)], id="a small swing first"),
    ],
)
def test_what_comes_before_the_release_is_skipped(fit, before):
    result = fit(quantised(np.concatenate([*before, SWING])))
    assert_is(result)
    assert result.source.window_s[0] >= sum(map(len, before)) * 0.005 - 0.3


@pytest.mark.parametrize(("start", "rate"), [(3.13, 0.0), (0.0, 16.0)], ids=["from upright", "over the top"])
@pytest.mark.parametrize("lowest", [None, -math.pi, 0.0], ids=["continuous", "within ±π", "within 0 to 2π"])
@pytest.mark.parametrize("hanging", [0.0, math.pi])
def test_wrapped_angles_and_any_hanging_angle(fit, start, rate, lowest, hanging):
    angle = quantised(free_swing(TIME, start=start, rate=rate) + hanging)
    result = fit(angle if lowest is None else (angle - lowest) % math.tau + lowest)
    assert_is(result)
    assert math.cos(result.swing.hanging_angle_rad - hanging) > 0.9999


def test_sticking_and_a_long_rest_at_the_end(fit):
    result = fit(quantised(free_swing(np.arange(0, 200, 0.005), coulomb=1.0)))
    assert_is(result, coulomb=1.0)
    assert result.source.window_s[1] < 10


@pytest.mark.parametrize("push", [-0.8, 0.25, 1.5])
def test_a_push_in_mid_swing_is_left_out(fit, push):
    rate = (SWING[3001] - SWING[2999]) / 0.01
    after = free_swing(TIME[:3000], start=SWING[3000], rate=rate + push)
    result = fit(quantised(np.concatenate([SWING[:3000], after])))
    assert_is(result)
    assert result.source.window_s[1] < 15.1


def test_window_chooses_among_swings(fit):
    angle = quantised(np.concatenate([SWING[:4000], lift(SWING[4000], 1.2, 2), free_swing(TIME[:2000], 8.0)]))
    assert any("--window" in note for note in fit(angle).notes)
    assert_is(fit(angle, window=(21, 99)), frequency=8.0)


def test_heavy_damping_with_few_swings(fit):
    result = fit(quantised(free_swing(TIME[:1000], 7.0, 4.5, 0.0, start=1.5)))
    assert result.natural_frequency_rad_s.value == pytest.approx(7.0, rel=0.005)
    assert result.viscous_per_s.value == pytest.approx(4.5, rel=0.02)


def test_no_friction_is_found_as_none(fit):
    result = fit(quantised(free_swing(TIME, viscous=0.0, coulomb=0.0)))
    for friction in (result.viscous_per_s, result.coulomb_rad_s2):
        assert friction.low == 0
        assert friction.value < 1e-3
    assert result.swing.half_life_s is None
    assert any("hardly decays" in note for note in result.notes)


@pytest.mark.parametrize("rate_hz", [6, 10, 30])
def test_sparse_samples(fit, rate_hz):
    time = np.arange(0, 30, 1 / rate_hz)
    assert_is(fit(quantised(free_swing(time)), time))


def test_uneven_steps_dropouts_and_spikes(fit):
    random = np.random.default_rng(2)
    time = np.cumsum(random.exponential(0.01, 3000))
    time = time[(time < 10) | (time > 10.15)]
    angle = quantised(free_swing(time))
    angle[random.choice(time.size, 15)] = random.choice([0.0, -3.0, 655.35], 15)
    assert_is(fit(angle, time))


def test_one_row_for_each_change_of_count(fit):
    time = np.arange(0, 20, 0.0005)
    angle = quantised(free_swing(time), 600)
    changed = np.diff(angle, prepend=9) != 0
    result = fit(angle[changed], time[changed])
    assert result.natural_frequency_rad_s.value == pytest.approx(6.0, rel=0.002)
    assert result.viscous_per_s.value == pytest.approx(0.1, rel=0.1)


def test_heavy_noise_widens_the_intervals_but_is_no_poor_fit(fit):
    time = np.arange(0, 30, 0.001)
    result = fit(free_swing(time) + np.random.default_rng(3).normal(0, 0.1, time.size), time)
    assert result.natural_frequency_rad_s.value == pytest.approx(6.0, rel=0.002)
    assert result.viscous_per_s.low < 0.1 < result.viscous_per_s.high
    assert result.quality == "good"


def test_viscous_only_is_compared(fit):
    with_coulomb, without = fit(quantised(SWING)).swing, fit(quantised(free_swing(TIME, coulomb=0.0))).swing
    assert with_coulomb.viscous_only_residual_rms_rad > 10 * with_coulomb.residual_rms_rad
    assert without.viscous_only_residual_rms_rad < 1.01 * without.residual_rms_rad
    assert without.viscous_only_per_s == pytest.approx(0.1, rel=0.01)
    assert with_coulomb.drag_per_rad is None


def test_period_and_half_life_agree_with_closed_forms(fit):
    small = fit(free_swing(TIME, viscous=0.2, coulomb=0.0, start=0.05)).swing
    assert small.half_life_s == pytest.approx(2 * math.log(2) / 0.2, rel=0.005)
    assert small.half_life_damping_ratio == pytest.approx(0.2 / (2 * 6.0), rel=0.005)
    wide = fit(free_swing(TIME, viscous=0.0, coulomb=0.0, start=2.0)).swing
    assert wide.period_s == pytest.approx(4 * ellipk(math.sin(1.0) ** 2) / 6.0, rel=1e-4)


def test_a_motion_that_is_no_pendulum_is_called_poor(fit):
    result = fit(np.exp(-0.05 * TIME) * np.cos(9 * TIME - 0.08 * TIME**2))
    assert result.quality == "poor"
    assert result.swing.forecast_error > 0.35


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["noise", "drift", "flicker", "steps"])
def test_no_swing_is_refused(fit, kind, seed):
    noise = np.random.default_rng(seed).normal(0, 0.01, TIME.size)
    angle = {
        "noise": noise,
        "drift": noise.cumsum(),
        "flicker": quantised(noise / 20),
        "steps": (TIME // 2 % 2) + noise,
    }
    with pytest.raises(InputError, match="no free swing"):
        fit(angle[kind])


@pytest.mark.parametrize(
    "angle", [np.ones(500), lift(0, 1, 3), SWING[:150]], ids=["rest", "lift", "too short"]
)
def test_too_little_motion_is_refused(fit, angle):
    with pytest.raises(InputError, match="no free swing"):
        fit(angle)
