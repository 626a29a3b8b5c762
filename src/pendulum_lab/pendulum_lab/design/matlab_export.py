"""A design as a MAT file, for MATLAB and Octave."""

from pathlib import Path

import numpy as np
from scipy.io import savemat
from scipy.signal import cont2discrete

from pendulum_common.files import open_new
from pendulum_lab.design.designed import Designed, state_unit


def write_mat(designed: Designed, path: str | Path) -> None:
    """Any integral beside the law is one more state, so that eig(A - B * K) is the loop."""
    rig = designed.setup.rig
    linear, gains = designed.design.loop_on(rig, designed.values["mode"])
    size = len(linear.states)
    model = linear.a, linear.b[:, None], np.eye(size), np.zeros((size, 1))
    sampled_a, sampled_b, *_ = cont2discrete(model, rig.period)
    variables = {
        **dict(zip("ABCD", model, strict=True)),
        "K": gains[None, :],
        "Ts": rig.period,
        "Ad": sampled_a,
        "Bd": sampled_b,
        "states": np.array(linear.states, dtype=object),
        "state_units": np.array([state_unit(rig, state) for state in linear.states], dtype=object),
        "input_unit": rig.input_unit,
        "rig": rig.name,
        "controller": designed.values["controller"],
    }
    with open_new(path, "xb") as file:
        savemat(file, variables, oned_as="column")
