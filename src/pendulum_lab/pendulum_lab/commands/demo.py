"""`pendulum demo`: a live run that swings up, takes taps, and ends with its report."""

import argparse
import sys

from pendulum_common.files import dated_path, unused_path
from pendulum_common.output.outcome import Outcome
from pendulum_lab.flags import add_live_arguments, page_port, setup_from
from pendulum_lab.running.live_run import run_live
from pendulum_lab.running.verdict import run_outcome

_DEFAULTS = {"start": "hanging", "duration_s": 20.0, "tap.schedule": "8:40, 14:-40"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_live_arguments(parser, usual_duration=20.0, usual_start="hanging")
    parser.add_argument("--no-page", action="store_true", help="do not serve the live page")


def run(arguments: argparse.Namespace) -> Outcome:
    setup = setup_from(arguments, _DEFAULTS)
    bag = arguments.record or str(dated_path("runs/demo"))
    print(f"Starting the {setup.rig.name} live on ROS 2. Ctrl-C ends it early.", file=sys.stderr)
    summary = run_live(
        setup, bag, None if arguments.no_page else page_port(arguments), arguments.namespace or ""
    )
    if summary["ticks"]:
        from pendulum_lab.report import write_report

        report = unused_path(f"{bag.rstrip('/')}.html")
        write_report([bag], report)
        summary["report"] = str(report)
    return run_outcome(setup.rig, summary)
