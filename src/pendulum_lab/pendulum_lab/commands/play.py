"""`pendulum play`: a bag on the live page."""

import argparse
import sys
from dataclasses import replace

from pendulum_bags.playback import PARAMETERS, Playback
from pendulum_common.errors import InputError
from pendulum_common.output.outcome import Outcome
from pendulum_common.parameters import Schema, Values
from pendulum_lab.flags import BAG_HELP, add_page_port_argument, add_topic_argument, page_port
from pendulum_lab.running.live import Lab
from pendulum_lab.running.nodes import played_lab

_RATE = replace(Schema(PARAMETERS)["rate"], name="--rate")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bag", metavar="BAG", help=BAG_HELP)
    parser.add_argument("--rate", metavar="N", default=1.0, help="seconds of the bag per second (default: 1)")
    parser.add_argument("--once", action="store_true", help="end with the bag, instead of starting again")
    parser.add_argument("--namespace", metavar="NAME", default="", help="the nodes' ROS namespace")
    add_page_port_argument(parser)
    add_topic_argument(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    rate, port = _RATE.check(arguments.rate), page_port(arguments)
    values: Values = {"rate": rate, "loop": not arguments.once, "topic": arguments.topic or ""}
    playback = Playback(arguments.bag, values["topic"])
    if playback.rig is None:
        raise InputError(
            f"{arguments.bag} holds no rig file, so the page has nothing to draw. "
            "`pendulum report` plots any bag of JointState messages."
        )
    with Lab(played_lab(playback.bag.path, values, port), arguments.namespace) as lab:
        print(
            f"Playing {arguments.bag}{'' if arguments.once else ' over and over'}. Ctrl-C ends it.",
            file=sys.stderr,
        )
        lab.wait()
    lab.check_ended_well()
    return Outcome({"bag": str(playback.bag.path), "rig": playback.rig.name}, f"Played {arguments.bag}.")
