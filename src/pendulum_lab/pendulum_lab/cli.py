"""The `pendulum` command: arguments in, one result and an exit status out."""

import argparse
import importlib
import json
import math
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from pendulum_common.errors import InputError, RunError, in_words, suggest
from pendulum_common.interruption import signals_held, signals_interrupt

COMMANDS = {
    "demo": "swing up, take taps, record and report, with the live page",
    "run": "run a simulated, emulated or real rig live on ROS nodes",
    "simulate": "run the same loop without ROS, as fast as it goes",
    "design": "print gains, poles and delay margin",
    "replay": "feed a bag through the controller again",
    "play": "watch a bag on the live page",
    "export": "write a bag as CSV",
    "report": "write an HTML report of one or more bags",
    "experiment": "run a protocol of conditions and trials",
    "robustness": "rank the laws by what they survive",
    "identify": "fit a pendulum to a recording",
    "compare": "check a rig file's model against a recording",
    "new": "write a commented rig file from a few questions",
    "tune": "tune a rig file's laws, filter and swing-up",
    "calibrate": "measure a rig by moving it, and write its rig file",
    "doctor": "take a new rig through its first start",
    "firmware": "build and flash a board's image",
}
EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _overview() -> str:
    rows = "\n".join(f"  {name:<11} {summary}" for name, summary in COMMANDS.items())
    return f"usage: pendulum COMMAND [--help] [--json] ...\n\n{rows}"


def _strict_json(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null."""
    if isinstance(value, dict):
        return {key: _strict_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _dispatch(name: str, words: Sequence[str]) -> int:
    if name not in COMMANDS:
        raise InputError(f"There is no command '{name}'. {suggest(name, COMMANDS)}")
    # Imported on demand, so that no command pays for another's libraries. Some swallow an interrupt.
    with signals_held():
        command = importlib.import_module(f"pendulum_lab.commands.{name}")
    parser = _Parser(prog=f"pendulum {name}", description=COMMANDS[name], allow_abbrev=False)
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args(words)
    outcome = command.run(arguments)
    print(json.dumps(_strict_json(outcome.data)) if arguments.json else outcome.text, flush=True)
    return 0 if outcome.ok else EXIT_FAILED


def _version() -> str:
    from importlib import metadata

    try:
        return metadata.version("pendulum-lab")
    except metadata.PackageNotFoundError:
        return "from a checkout"


def _fail(message: str, words: Sequence[str], status: int) -> int:
    print(f"pendulum: {message}", file=sys.stderr)
    if "--json" in words:
        print(json.dumps({"error": message}))
    return status


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if not words or words[0] in ("-h", "--help", "help"):
            print(_overview(), flush=True)
            return 0
        if words[0] == "--version":
            print(f"pendulum {_version()}", flush=True)
            return 0
        with signals_interrupt():
            return _dispatch(words[0], words[1:])
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        return _fail(in_words(error), words, EXIT_BAD_INPUT)
    except RunError as error:
        return _fail(str(error), words, EXIT_FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", words, EXIT_INTERRUPTED)
