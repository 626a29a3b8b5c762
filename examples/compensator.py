"""A compensator from python-control: an observer of the two encoders, joined to LQR gains.

./run simulate --rig qube_servo2 --controller examples/compensator.py --tap 2:40
"""

import numpy as np

import control


def compensator(plant: control.StateSpace) -> control.StateSpace:
    """Each input is an error, setpoint less state, and is named after that state."""
    measured = [name for name in ("base_position", "pole_angle", "integral") if name in plant.output_labels]
    sees = plant.C[[plant.output_labels.index(name) for name in measured]]
    gains, _, _ = control.lqr(plant, np.eye(plant.nstates), 1)
    observer, _, _ = control.lqe(
        plant.A, np.eye(plant.nstates), sees, 1e3 * np.eye(plant.nstates), np.eye(len(sees))
    )
    return control.ss(plant.A - plant.B @ gains - observer @ sees, observer, gains, 0, inputs=measured)
