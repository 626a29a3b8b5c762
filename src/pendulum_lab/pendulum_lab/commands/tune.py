"""`pendulum tune`: a copy of a rig file with a better tuning."""

import argparse
from pathlib import Path

from pendulum_common.files import check_new, open_new, unused_path
from pendulum_common.output.outcome import Outcome
from pendulum_common.parameters import Parameter
from pendulum_description.rig import DEFAULT_RIG
from pendulum_hardware.keyboard import say
from pendulum_lab.flags import warned_rig
from pendulum_lab.tuning.scoring import corners
from pendulum_lab.tuning.tuner import FAILED_CHECK, TUNABLE, tune

_DOUBT = Parameter("--doubt", 0.05, "the share by which the model may be off", 0, 0.3)
_DELAY = Parameter("--delay-ms", 10.0, "the loop's round trip", 0, 200)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rig", default=DEFAULT_RIG, metavar="NAME|FILE", help="the rig to tune")
    parser.add_argument(
        "--controller",
        action="append",
        metavar="LAW",
        help=f"{', '.join(TUNABLE)} or mpc (repeatable; default: lqr)",
    )
    parser.add_argument("--output", metavar="FILE", help="the new rig file; by default NAME-tuned.yaml")
    for number in (_DOUBT, _DELAY):
        text = f"{number.description} (default: {number.default:g})"
        parser.add_argument(number.name, metavar="N", default=number.default, help=text)


def run(arguments: argparse.Namespace) -> Outcome:
    rig, doubt = warned_rig(arguments.rig), float(_DOUBT.check(arguments.doubt))
    plants = corners(doubt, doubt, float(_DELAY.check(arguments.delay_ms)) / 1000)
    output = check_new(arguments.output or unused_path(f"{Path(arguments.rig).stem}-tuned.yaml"))
    tuning = tune(rig, arguments.controller or ["lqr"], plants, say)
    text = tuning.applied_to(rig, "A copy with the values that `pendulum tune` found.").text
    with open_new(output) as file:
        file.write(text)
    lines = [tuning.in_words(), "", f"Wrote {output}.", *[FAILED_CHECK] * (not tuning.passes)]
    return Outcome(tuning.as_json() | {"output": str(output)}, "\n".join(lines), ok=tuning.passes)
