"""A trained network as a function from one observation to one action."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_common.errors import InputError
from pendulum_common.extras import import_extra
from pendulum_control.own.policy import OBSERVATION

MAX_BYTES = 64 * 2**20


def load_onnx(path: Path) -> Callable[[Any], Any]:
    runtime = import_extra("onnxruntime", "A policy in an ONNX file")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path} is over {MAX_BYTES >> 20} MB, too large to run each tick. Train a smaller network."
        )
    options = runtime.SessionOptions()
    # One thread gives the same sums each time, so a bag replays exactly.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    try:
        session = runtime.InferenceSession(str(path), options, ["CPUExecutionProvider"])
    except Exception:  # noqa: BLE001 - it has a class for each kind of damage
        raise InputError(f"{path} is not an ONNX model, or it is damaged. Export it again.") from None
    first = session.get_inputs()[0]
    shape = (1,) * (len(first.shape) - 1) + (len(OBSERVATION),)

    def policy(observation: Any) -> Any:
        return session.run(None, {first.name: observation.reshape(shape)})[0]

    try:
        fits = np.size(policy(np.zeros(len(OBSERVATION), np.float32))) == 1
    except Exception:  # noqa: BLE001 - as above
        fits = False
    if not fits:
        raise InputError(
            f"{path} must take one input of {len(OBSERVATION)} float32 numbers, and give one number "
            "as its first "
            "output. Export a policy that was trained on a PendulumLab environment."
        )
    return policy
