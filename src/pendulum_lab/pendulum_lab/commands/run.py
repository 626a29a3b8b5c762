"""`pendulum run`: a simulated rig, live on ROS nodes."""

import argparse

from pendulum_common.output.outcome import Outcome
from pendulum_lab.flags import (
    DEFAULT_DURATION_S,
    add_live_arguments,
    page_port,
    setup_from,
)
from pendulum_lab.running.live_run import run_live
from pendulum_lab.running.verdict import run_outcome


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_live_arguments(parser)
    parser.add_argument("--page", action="store_true", help="serve the live page, and run until Ctrl-C")
    parser.epilog = "--duration 0 runs until Ctrl-C."


def run(arguments: argparse.Namespace) -> Outcome:
    with_page = arguments.page or arguments.page_port is not None
    setup = setup_from(arguments, {"duration_s": 0.0 if with_page else DEFAULT_DURATION_S})
    setup.check_taps_fit()
    port = page_port(arguments) if with_page else None
    return run_outcome(setup.rig, run_live(setup, arguments.record, port, arguments.namespace or ""))
