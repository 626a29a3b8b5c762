"""A whole calibration: measure the rig, tune for what was found, and write the files."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pendulum_bags.writer import BagWriter
from pendulum_common.errors import InputError
from pendulum_common.files import open_new
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import table
from pendulum_description.actuators import BaseMotor
from pendulum_description.guard import Guard
from pendulum_description.rig import Rig
from pendulum_hardware.calibration.logbook import Logbook
from pendulum_hardware.calibration.procedure import Measurement, measure
from pendulum_hardware.doctor.findings import CheckError
from pendulum_hardware.doctor.lines import SimulatedLine
from pendulum_hardware.doctor.probe import Line
from pendulum_hardware.doctor.user import Terminal, User
from pendulum_identification import ratios
from pendulum_lab.tuning.calibration_report import estimate_rows, estimates_of, report_html
from pendulum_lab.tuning.scoring import corners
from pendulum_lab.tuning.tuner import FAILED_CHECK, TUNABLE, tune
from pendulum_sim.assembly import build_plant
from pendulum_sim.simulation_schema import simulation_schema

# The model's form is never quite the rig's, however narrow the intervals.
_LEAST_DOUBT = 0.03
_MOST_DOUBT = 0.3


@dataclass(frozen=True)
class Outputs:
    rig_file: Path
    bag: Path
    report: Path


class Agreeing(Terminal):
    """The user of a simulated rig."""

    def choose(self, question: str, answers: Sequence[str]) -> str:
        return answers[0]


@contextlib.contextmanager
def simulated_line(true_rig: Rig, rough: Rig, settings: Mapping[str, Any]) -> Iterator[Line]:
    """As on a board, the guard knows only the rough rig file."""
    if true_rig.rig_id != rough.rig_id:
        raise InputError(
            f"{true_rig.origin} and {rough.origin} differ in their kind, rate, sensors or limits. "
            "A rough rig file may be wrong only in its pole, its arm's or cart's mass, friction and motor."
        )
    values = simulation_schema(true_rig).resolve({"start": "hanging", "interlock": True, **settings})
    plant = build_plant(true_rig, values)
    if isinstance(motor := rough.actuator(), BaseMotor):
        plant.drive.guard = Guard(motor)
    yield SimulatedLine(plant)


def _doubt(measurement: Measurement, name: str) -> float:
    estimate = measurement.fit.estimates.get(name)
    return min(max(estimate.margin / abs(estimate.value) if estimate else 0.0, _LEAST_DOUBT), _MOST_DOUBT)


def calibrate(
    line: contextlib.AbstractContextManager[Line],
    rough: Rig,
    user: User,
    outputs: Outputs,
    laws: Sequence[str] = TUNABLE,
) -> Outcome:
    data: dict[str, Any] = {"rig_file": None, "bag": str(outputs.bag), "report": None, "cause": ""}
    try:
        with line as opened, contextlib.closing(BagWriter(outputs.bag)) as writer:
            found = measure(Logbook(opened, rough, writer), rough, user)
    except CheckError as error:
        bag = str(outputs.bag) if outputs.bag.exists() else None
        kept = f" What was recorded is in {bag}." if bag else ""
        text = f"The calibration failed. {error}\nNo rig file was written.{kept}"
        return Outcome(data | {"cause": str(error), "bag": bag}, text, ok=False)
    gain = ratios.BASE_GAIN if found.fit.base else ratios.GAIN
    plants = corners(_doubt(found, ratios.GRAVITY), _doubt(found, gain), found.round_trip_s.high)
    tuning = tune(found.rig, laws, plants, user.tell)
    texts = {
        outputs.report: report_html(found, tuning),
        outputs.rig_file: tuning.applied_to(found.rig, "").text,
    }
    for path, text in texts.items():
        with open_new(path) as file:
            file.write(text)
    estimates = estimates_of(found)
    data |= {name: estimate.value for name, estimate in estimates.items()} | {
        "intervals_95": {name: [estimate.low, estimate.high] for name, estimate in estimates.items()},
        "quality": found.fit.quality,
        "notes": list(found.fit.notes),
        "rig_time_s": found.time_s,
        "tuning": tuning.as_json(),
        "rig_file": str(outputs.rig_file),
        "report": str(outputs.report),
    }
    written = f"Wrote {outputs.rig_file}, {outputs.report} and the bag {outputs.bag}."
    parts = [table(estimate_rows(found)), *found.fit.notes, tuning.in_words(), written]
    return Outcome(data, "\n\n".join([*parts, *[FAILED_CHECK] * (not tuning.passes)]), ok=tuning.passes)
