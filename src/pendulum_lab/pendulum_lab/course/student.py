"""A rig for each student, and a swing of its pole, which is not quite as the rig file says."""

import math
import random
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_common.errors import InputError
from pendulum_common.files import open_new, read_text
from pendulum_common.parameters import Parameter, Values
from pendulum_description.rig import Rig, load_rig, rig_copy
from pendulum_lab.api import simulate
from pendulum_lab.running.lab_setup import prepare

_SEED = Parameter("seed", 0, "", 0, 10**12)
_LENGTH_FACTORS = (0.75, 1.2)
_MASS_FACTORS = (0.8, 1.2)
_HIDDEN_ERRORS = (0.06, 0.15)
_SWING_S = 20.0
_RELEASE_DEG = 80.0


def _written_once(path: Path, text: str) -> str:
    """A notebook is run many times, so a file that already holds this very text is no obstacle."""
    if not (path.is_file() and read_text(path) == text):
        with open_new(path) as file:
            file.write(text)
    return str(path)


def student_rig(seed: int, like: str | Path = "furuta") -> str:
    """Writes a copy of the rig `like`, with a pole of this seed's own, and returns its path."""
    rig, dice = load_rig(like), random.Random(_SEED.check(seed))
    longer, heavier = dice.uniform(*_LENGTH_FACTORS), dice.uniform(*_MASS_FACTORS)
    body, name = asdict(rig.pole.body), f"{Path(rig.origin).stem}-{seed}"
    factors = {"mass": heavier, "centre_of_mass": longer, "inertia": heavier * longer**2}
    pole = {key: body[key] * factor for key, factor in factors.items()} | {"length": rig.pole.length * longer}
    changes = {f"pole.{key}": float(f"{value:.4g}") for key, value in pole.items()}
    heading = (
        f"The rig of the student with seed {seed}. Its pole is made up, and the notes are the original's."
    )
    copy = rig_copy(rig, changes | {"name": name, "pole.parts": None, "tuning": None}, heading)
    return _written_once(Path(f"{name}.yaml"), copy.text)


def hidden_gravity_scale(rig: Rig) -> float:
    dice = random.Random(zlib.crc32(rig.text.encode()))
    return 1 + dice.choice((-1, 1)) * dice.uniform(*_HIDDEN_ERRORS)


def record_swing(rig: str | Path) -> str:
    """Writes a CSV file of a free swing with the base held, as the encoder reads it, and returns its path."""
    setup = prepare({"rig": str(rig)})
    settings: dict[str, Any] = {
        "start_enabled": False,
        "release_when_stopped": not setup.rig.base,
        "initial.pole_angle_deg": _RELEASE_DEG,
        "plant.gravity_scale": hidden_gravity_scale(setup.rig),
    }
    if setup.rig.actuator().pushes:
        settings["plant.base_static_friction"] = setup.schema["plant.base_static_friction"].high
    run = simulate(rig, settings=settings, start="hanging", duration=_SWING_S)
    count = abs(setup.rig.pole_per_count)
    from_hanging = count * np.round((run.pole_angle_rad % (2 * np.pi) - np.pi) / count)
    if not np.any(from_hanging < 0):
        raise InputError(f"The pole of {rig} has too much friction to swing. Choose another rig.")
    rows = "".join(f"{time:.4f},{angle:.5f}\n" for time, angle in zip(run.time_s, from_hanging, strict=True))
    return _written_once(Path(f"{Path(rig).stem}-swing.csv"), "time_s,angle_rad\n" + rows)


def defaults(rig: str | Path) -> Values:
    """The controller's parameters on this rig, by name."""
    return prepare({"rig": str(rig)}).values_of("controller")


def counts(rig: str | Path, degrees: float) -> float:
    """So many degrees, in counts of the pole's encoder."""
    return math.radians(degrees) / abs(load_rig(rig).pole_per_count)
