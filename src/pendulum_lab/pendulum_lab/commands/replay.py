"""`pendulum replay`: a bag through the controller again."""

import argparse
import contextlib
from dataclasses import asdict

from pendulum_common.output.outcome import Outcome
from pendulum_common.output.text_files import whole_file
from pendulum_control.laws.catalogue import add_law_file
from pendulum_lab.flags import BAG_HELP, add_topic_argument
from pendulum_lab.running.lab_setup import parse_assignments, with_law_added
from pendulum_lab.running.replaying import replay
from pendulum_lab.running.verdict import replay_in_words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bag", metavar="BAG", help=BAG_HELP)
    parser.add_argument("--controller", metavar="LAW", help="another law than the recorded one")
    parser.add_argument(
        "--law", metavar="FILE", action="append", default=[], help="the file of a recorded law (repeatable)"
    )
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help="a controller parameter (repeatable)"
    )
    parser.add_argument(
        "--csv", metavar="FILE", help="write each step's recorded and replayed input to a new file"
    )
    add_topic_argument(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    overrides = {"controller": arguments.controller} if arguments.controller else {}
    for path in arguments.law:
        add_law_file(path)
    overrides = with_law_added(overrides | parse_assignments(arguments.set))
    with whole_file(arguments.csv) if arguments.csv else contextlib.nullcontext() as file:

        def write_row(*cells: float | str) -> None:
            if file:
                print(*cells, sep=",", file=file)

        write_row("time_s", "recorded_input", "replayed_input")
        result = replay(arguments.bag, overrides, arguments.topic, write_row)
    data = asdict(result) | {"reproduced": result.reproduced, "csv": arguments.csv}
    return Outcome(data, replay_in_words(result), ok=result.reproduced or bool(overrides))
