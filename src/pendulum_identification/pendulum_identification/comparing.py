"""Whether a rig file's model predicts a recording."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_identification import ratios
from pendulum_identification.fitting.driven.prediction import Prediction, predict
from pendulum_identification.fitting.results import Identification, Quality
from pendulum_identification.options import Options
from pendulum_identification.pipeline import identify_file
from pendulum_identification.reading.formats import read_tables
from pendulum_identification.signals.motion import Motion, evenly

# The most that each verdict allows the prediction to miss, as a share of the motion.
_GOOD, _FAIR = 0.1, 0.3
# A ratio disagrees where the file's value is this much further out than the recording's interval reaches.
_SLACK = {ratios.GRAVITY: 0.03, ratios.GAIN: 0.05, ratios.BASE_GAIN: 0.15}


@dataclass(frozen=True)
class Comparison:
    """`identified` is the recording's own best fit, and `in_file` the rig file's ratios."""

    rig: Rig
    identified: Identification
    in_file: dict[str, float]
    prediction: Prediction
    notes: tuple[str, ...]

    @property
    def disagreeing(self) -> list[str]:
        found = self.identified.estimates
        return [
            name
            for name, slack in _SLACK.items()
            if name in found
            and name in self.in_file
            and abs(abs(found[name].value) - self.in_file[name])
            > found[name].margin + slack * self.in_file[name]
        ]

    @property
    def verdict(self) -> Quality:
        error = max(self.prediction.angle_error, self.prediction.base_error or 0.0)
        return "poor" if self.disagreeing or error > _FAIR else "fair" if error > _GOOD else "good"


def _motion(found: Identification, rig: Rig) -> Motion:
    curves = found.curves
    if found.drive and found.drive.kind != rig.kind:
        raise InputError(
            f"The recording is of a {found.drive.kind}, and {rig.origin} is a {rig.kind}. "
            "Give its own rig file, or check --base and --base-unit."
        )
    return curves.motion or evenly(rig.kind, curves.time, curves.measured + np.pi)


def compare(path: Path, options: Options, rig: Rig | None) -> Comparison:
    """A bag of ours has its own rig file, which is used unless another is given."""
    rig = rig or read_tables(path, options.topic)[0].rig
    if rig is None:
        raise InputError(f"{path} holds no rig file. Give the one to check with --rig.")
    identified = identify_file(path, options, rig, prefers_driven=True)
    motion, model = _motion(identified, rig), ratios.ratios_of(rig)
    motions = {"": motion}
    if motion.base is not None or motion.input is not None:
        motions["The angle counts the other way from this project's convention."] = replace(
            motion, angle=-motion.angle
        )
    if motion.base is not None and motion.input is not None and rig.actuator().pushes:
        reversed_input = "A positive input moves the base in the negative direction."
        motions |= {
            f"{note} {reversed_input}".strip(): replace(one, input=-motion.input)
            for note, one in motions.items()
        }
    tried = {note: found for note, one in motions.items() if (found := predict(one, model))}
    if not tried:
        raise InputError(
            f"{path} has no unbroken stretch that is long enough. Record at least 3 s at 20 Hz or more."
        )
    note = min(tried, key=lambda note: tried[note].angle_error + (tried[note].base_error or 0.0))
    notes = [note] * bool(note)
    if identified.quality == "poor":
        notes.append(
            "This recording moves too little to fix the ratios, so friction and noise weigh "
            "heavily in the error."
        )
    return Comparison(rig, identified, model, tried[note], tuple(notes))
