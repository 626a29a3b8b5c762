"""`pendulum simulate`: the loop without ROS."""

import argparse

from pendulum_common.output.outcome import Outcome
from pendulum_lab.flags import DEFAULT_DURATION_S, add_run_arguments, setup_from
from pendulum_lab.running.batch_run import run_batch
from pendulum_lab.running.verdict import run_outcome

add_arguments = add_run_arguments


def run(arguments: argparse.Namespace) -> Outcome:
    setup = setup_from(arguments, {"duration_s": DEFAULT_DURATION_S})
    return run_outcome(setup.rig, run_batch(setup, arguments.record))
