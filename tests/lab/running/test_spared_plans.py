"""A batch run leaves out the part of each plan that is never played. No number may change by that."""

import numpy as np
import pytest

from support import LAWS, session


class Listener:
    """While anyone listens, plans are whole."""

    def __init__(self):
        self.longest = 0

    def exchange(self, _state, plan):
        self.longest = max(self.longest, len(plan.inputs) if plan else 0)

    def event(self, *_):
        pass


@pytest.mark.parametrize("delay_ms", [0, 35])
@pytest.mark.parametrize("law", [*LAWS, "mpc"])
@pytest.mark.parametrize("rig", ["furuta", "cart", "dc_motor", "qube_servo2"])
def test_a_run_is_the_same_with_whole_plans(rig, law, delay_ms):
    settings = {
        "rig": rig,
        "controller": law,
        "start": "hanging",
        "link.delay_ms": delay_ms,
        "tap.schedule": "4:40",
    }
    spared, whole, listener = session(settings), session(settings), Listener()
    whole.observe(listener)
    for run in (spared, whole):
        run.advance(4.2)
        run.change({"link.delay_ms": 20, "link.loss": 0.2})
        run.advance(1)
    assert listener.longest >= 32
    assert np.array_equal(spared.result().input, whole.result().input)
    assert np.array_equal(spared.result().pole_angle_rad, whole.result().pole_angle_rad)
