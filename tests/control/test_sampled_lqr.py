"""Sampled-time LQR, against published gains."""

import numpy as np
import pytest

from pendulum_control import gains
from pendulum_control.controller import Controller
from pendulum_description.rig import rig_from


def test_the_tutorial_cart_gets_its_published_sampled_gains():
    a = np.array([[0, 0, 1, 0], [0, 0, 0, 1], [0, -2.6727, -0.1818, 0], [0, 31.1818, 0.4545, 0]])
    tick = gains.sampled(a, np.array([0, 0, 1.8182, -4.5455]), 0.01)
    found, _ = gains.sampled_lqr(*tick, np.array([5000, 100, 0, 0]), 1.0)
    assert found == pytest.approx([-61.9933, -95.0597, -33.504, -18.83], rel=1e-3)


def test_sampled_gains_approach_the_continuous_ones_as_the_rate_rises():
    def gap(rate_hz):
        settings = {"rig": "furuta", "rate_hz": rate_hz}
        rig = rig_from(settings)
        sampled, continuous = (Controller(rig, settings | {"lqr.discrete": on}) for on in (True, False))
        return np.abs(sampled.design.gains / continuous.design.gains - 1).max()

    assert gap(200.0) == pytest.approx(10 * gap(2000.0), rel=0.1)
    assert 0.001 < gap(2000.0) < 0.01
