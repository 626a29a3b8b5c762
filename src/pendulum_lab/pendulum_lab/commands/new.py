"""`pendulum new`: a commented rig file from a few questions or flags."""

import argparse
import sys
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.files import check_new, open_new
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import with_warnings
from pendulum_common.parameters import Parameter
from pendulum_description.plausibility import rig_warnings
from pendulum_description.rig import parse_rig
from pendulum_lab.tuning.new_rig import QUESTIONS, flag_of, gather, rig_text


def _prompt(question: Parameter) -> str:
    choices = f" ({'/'.join(question.choices)})" if question.choices else ""
    return f"{question.description}{choices} [{question.with_unit(question.default)}]"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the new rig file")
    for question in QUESTIONS:
        parser.add_argument(flag_of(question), metavar="VALUE", help=_prompt(question))
    parser.add_argument(
        "--defaults", action="store_true", help="ask nothing; without a terminal it never does"
    )


def _ask(question: Parameter) -> Any:
    while True:
        print(f"{_prompt(question)}: ", end="", file=sys.stderr, flush=True)
        try:
            return question.check(sys.stdin.readline().strip() or question.default)
        except InputError as error:
            print(error, file=sys.stderr)


def run(arguments: argparse.Namespace) -> Outcome:
    path, asks = check_new(arguments.file), sys.stdin.isatty() and not arguments.defaults
    answers = gather(vars(arguments), _ask if asks else lambda question: question.default)
    rig = parse_rig(rig_text(path.stem, answers), str(path))
    with open_new(path) as file:
        file.write(rig.text)
    text = f"Wrote {path}. Try it with: pendulum simulate --rig {path} --start hanging"
    return Outcome(
        {"output": str(path), "warnings": rig_warnings(rig)}, with_warnings(text, rig_warnings(rig))
    )
