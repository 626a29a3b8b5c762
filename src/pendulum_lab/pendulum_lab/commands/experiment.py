"""`pendulum experiment`: runs the conditions and trials of an experiment file."""

import argparse

from pendulum_common.environment import check_namespace, check_ros_available
from pendulum_common.errors import InputError
from pendulum_common.files import check_new, dated_path
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import print_notes, print_warnings
from pendulum_common.parameters import Parameter
from pendulum_lab.experiments.conditions import conditions_of
from pendulum_lab.experiments.conducting import Conduct, conduct
from pendulum_lab.experiments.protocol import MAX_TRIALS, load_protocol, shipped_protocols
from pendulum_lab.experiments.results_folder import slug
from pendulum_lab.experiments.trial import Trial
from pendulum_lab.experiments.words import summary_in_words
from pendulum_lab.running.lab_setup import parse_assignments

_TRIALS = Parameter("--trials", 1, "", 1, MAX_TRIALS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE|NAME", help=f"an experiment file, or one of: {', '.join(shipped_protocols())}")
    add("--output", metavar="DIR", help="a new folder for the results (default: under runs/)")
    add(
        "--condition",
        metavar="NAME",
        action="append",
        default=[],
        help="only these; * is a wildcard (repeatable)",
    )
    add("--trials", metavar="N", help="trials of each condition, instead of the file's")
    add("--rig", metavar="NAME|FILE", help="the rig of every condition, instead of the file's")
    add("--seed", metavar="N", help="the first trial's seed (default: 0)")
    add("--set", metavar="NAME=VALUE", action="append", default=[], help="wins over the file (repeatable)")
    add("--no-bags", action="store_true", help="record no bags")
    add("--show", action="store_true", help="check the file and print it, without running it")
    way = parser.add_mutually_exclusive_group().add_argument
    way("--live", action="store_true", help="start simulated nodes for each trial, in lockstep")
    way("--attach", action="store_true", help="use nodes that are already running, such as a real rig's")
    add("--enable", action="store_true", help="let --attach enable the rig, which starts its motor")
    add("--namespace", default="", help="the nodes' ROS namespace")


def _check_flags(arguments: argparse.Namespace) -> None:
    on_nodes = arguments.live or arguments.attach
    if arguments.enable and not arguments.attach:
        raise InputError("--enable is for nodes that are already running. Add --attach, or leave it out.")
    if arguments.namespace and not on_nodes:
        raise InputError("--namespace is for ROS nodes. Add --live or --attach, or leave it out.")
    arguments.namespace = check_namespace(arguments.namespace)
    if on_nodes:
        check_ros_available()


def run(arguments: argparse.Namespace) -> Outcome:
    _check_flags(arguments)
    protocol = load_protocol(arguments.file)
    flags = {name: value for name in ("rig", "seed") if (value := vars(arguments)[name]) is not None}
    conditions = conditions_of(protocol, flags | parse_assignments(arguments.set), arguments.condition)
    if arguments.show:
        names = [condition.name for condition in conditions]
        return Outcome({"text": protocol.text, "conditions": names}, protocol.text.rstrip("\n"))
    print_warnings(dict.fromkeys(text for condition in conditions for text in condition.setup.warnings()))
    print_notes(note for condition in conditions for note in condition.notes())
    count = protocol.keys.trials if arguments.trials is None else int(_TRIALS.check(arguments.trials))
    trials = [Trial(condition, number + 1) for condition in conditions for number in range(count)]
    directory = check_new(arguments.output or dated_path(f"runs/{slug(protocol.name) or 'experiment'}"))
    way = "attached" if arguments.attach else "live" if arguments.live else "batch"
    choices = Conduct(way, arguments.namespace, arguments.enable, not arguments.no_bags)
    summary = conduct(protocol, conditions, trials, directory, choices)
    unexpected = any(each["falls"] and not each["may_fall"] for each in summary["conditions"])
    return Outcome(summary, summary_in_words(summary, conditions), ok=not (unexpected or summary["ended"]))
