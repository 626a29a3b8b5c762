import math

import numpy as np
import pytest
from scipy.stats import circmean

from pendulum_lab.experiments.averages import Average
from pendulum_lab.experiments.conditions import conditions_of
from pendulum_lab.experiments.protocol import load_protocol
from pendulum_lab.experiments.trial_figures import swing_figures, trial_figures


def rows_of(angle, base=0.0):
    time_s = np.arange(len(angle)) / 200
    return np.column_stack([time_s, angle, base + 0 * time_s, 0 * time_s, 2 + 0 * time_s])


@pytest.mark.parametrize("noise", [0, 0.0005])
def test_a_damped_cosine_gives_its_frequency_and_half_life(noise):
    time_s = np.arange(0, 30, 0.005)
    angle = 0.1 * np.exp(-0.08 * time_s) * np.cos(math.tau * 1.1 * time_s)
    figures = swing_figures(time_s, angle + np.random.default_rng(0).normal(0, noise, len(angle)))
    assert figures["frequency_hz"] == pytest.approx(1.1, rel=0.005)
    assert figures["half_amplitude_time_s"] == pytest.approx(math.log(2) / 0.08, rel=0.05 if noise else 0.005)


def test_a_pole_at_rest_has_no_frequency():
    assert swing_figures(np.arange(9.0), np.zeros(9)) == {}


def test_figures_start_at_the_alignment_and_settle_on_the_reference(write):
    (condition,) = conditions_of(load_protocol(write(duration_s=8, events=[{"at_s": 1, "reference": 0.5}])))
    after = np.arange(1600) / 200 - 1
    rows = rows_of(np.where(after < 0, 0.3, 0.1 * np.exp(-after)), 0.5 - 0.5 * np.exp(-after))
    figures = trial_figures(condition, rows, "")
    assert figures["peak_pole_angle_rad"] == pytest.approx(0.1)
    assert figures["rms_pole_angle_rad"] == pytest.approx(0.1 / math.sqrt(2 * 7), rel=0.01)
    assert figures["settling_time_s"] == pytest.approx(math.log(0.1 / math.radians(1)), abs=0.006)
    assert figures["base_settling_time_s"] == pytest.approx(math.log(0.5 / math.radians(1.6)), abs=0.006)
    assert (figures["rms_input"], figures["fell"]) == (2, False)


def test_the_average_is_numpys_and_leaves_out_gaps_and_what_follows_a_fall(write):
    average = Average(conditions_of(load_protocol(write()))[0])
    angles = np.random.default_rng(1).normal(0, 0.1, (5, 600))
    angles[0, 7] = np.nan
    for number, angle in enumerate(angles):
        average.add(rows_of(angle), 2.0 if number == 4 else None)
    angles[4, 401:] = np.nan
    assert average.mean[:, 0] == pytest.approx(np.nanmean(angles, axis=0))
    assert average.sd[:, 0] == pytest.approx(np.nanstd(angles, axis=0, ddof=1))
    assert list(average.count[[0, 7, 500]]) == [5, 4, 4]


def test_angles_on_both_sides_of_hanging_average_to_hanging(write):
    average = Average(conditions_of(load_protocol(write()))[0])
    for angle in (3.1, -3.0):
        average.add(rows_of(np.full(600, angle)))
    assert average.mean[0, 0] == pytest.approx(circmean([3.1, -3.0], math.pi, -math.pi))
    assert average.sd[0, 0] == pytest.approx((math.tau - 6.1) / math.sqrt(2))
