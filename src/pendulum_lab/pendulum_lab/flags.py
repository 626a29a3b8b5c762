"""The flags that several commands have."""

import argparse
from collections.abc import Mapping
from typing import Any

from pendulum_common.environment import check_namespace
from pendulum_common.output.terminal import print_notes, print_warnings
from pendulum_common.parameters import Parameter
from pendulum_control.laws.catalogue import BUILT_IN
from pendulum_description.plausibility import rig_warnings
from pendulum_description.rig import Rig, built_in_rigs, load_rig
from pendulum_lab.running.lab_setup import Setup, parse_assignments, prepare_over_file
from pendulum_lab.running.nodes import DEFAULT_PAGE_PORT
from pendulum_lab.running.workers import BACKENDS, Workers
from pendulum_sim.simulation_schema import MAX_DURATION_S

DEFAULT_DURATION_S = 10.0
_DURATION = Parameter("--duration", DEFAULT_DURATION_S, "", 0, MAX_DURATION_S)
_NAMESPACE_HELP = "which lab's sections of --params to take"


def add_file_arguments(parser: argparse.ArgumentParser, namespace_help: str = _NAMESPACE_HELP) -> None:
    parser.add_argument("--params", metavar="FILE", help="a ROS parameter file; flags win over it")
    parser.add_argument("--namespace", metavar="NAME", help=namespace_help)


def namespace_of(arguments: argparse.Namespace) -> str | None:
    """None if none is named, and empty for the root, /."""
    return check_namespace(arguments.namespace) if arguments.namespace else None


def add_tuning_arguments(parser: argparse.ArgumentParser, namespace_help: str = _NAMESPACE_HELP) -> None:
    parser.add_argument("--rig", metavar="NAME|FILE", help=f"{', '.join(built_in_rigs())} (default: furuta)")
    parser.add_argument(
        "--controller",
        metavar="LAW|FILE",
        help=f"{', '.join(BUILT_IN)}, or a .py or .onnx file (default: lqr)",
    )
    add_file_arguments(parser, namespace_help)
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help="a parameter (repeatable)"
    )
    parser.add_argument(
        "--allow-unstable", action="store_true", help="accept a design that is unstable; never on a real rig"
    )


def add_run_arguments(
    parser: argparse.ArgumentParser,
    usual_duration: float = DEFAULT_DURATION_S,
    usual_start: str = "upright",
    namespace_help: str = _NAMESPACE_HELP,
) -> None:
    add_tuning_arguments(parser, namespace_help)
    parser.add_argument("--duration", metavar="S", help=f"simulated seconds (default: {usual_duration:g})")
    parser.add_argument("--start", metavar="upright|hanging", help=f"default: {usual_start}")
    parser.add_argument(
        "--tap", metavar="TIME:DEG_PER_S", action="append", default=[], help="a tap (repeatable)"
    )
    parser.add_argument("--seed", metavar="N", help="seeds noise, link and start (default: 0)")
    parser.add_argument("--record", metavar="DIR", default="", help="write a new bag")
    parser.add_argument("--csv", metavar="FILE", help="write the true state of each tick to a new file")


def setup_from(arguments: argparse.Namespace, defaults: Mapping[str, Any] | None = None) -> Setup:
    """`defaults`, then the parameter file, then the flags, then --set."""
    given = vars(arguments)
    names = ("rig", "controller", "start", "seed", "csv")
    flags = {name: given[name] for name in names if given.get(name) is not None}
    if given.get("duration") is not None:
        flags["duration_s"] = _DURATION.check(arguments.duration)
    if given.get("tap"):
        flags["tap.schedule"] = ",".join(arguments.tap)
    flags |= {name: True for name in ("lockstep", "allow_unstable") if given.get(name)}
    flags |= parse_assignments(arguments.set)
    on_nodes, is_simulated = "page_port" in given, not (given.get("device") or given.get("emulate"))
    setup = prepare_over_file(
        arguments.params, flags, defaults, namespace_of(arguments), on_nodes, is_simulated
    )
    print_warnings(setup.warnings())
    print_notes(setup.notes)
    print_notes(note for name, note in setup.without_effect().items() if name in flags)
    return setup


_PORT = Parameter("--page-port", DEFAULT_PAGE_PORT, "", 0, 65535)


def add_live_arguments(parser: argparse.ArgumentParser, **usual: Any) -> None:
    add_run_arguments(
        parser, **usual, namespace_help="the nodes' ROS namespace, and their sections of --params"
    )
    parser.add_argument(
        "--lockstep", action="store_true", help="wait for each plan, so the run repeats exactly"
    )
    add_page_port_argument(parser)


def add_page_port_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--page-port", metavar="N", help=f"the page's port (default: {DEFAULT_PAGE_PORT})")


def page_port(arguments: argparse.Namespace) -> int:
    return int(_PORT.check(DEFAULT_PAGE_PORT if arguments.page_port is None else arguments.page_port))


BAG_HELP = "a bag's folder, or its .mcap or .db3 file"


def add_topic_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--topic", help="which states to read, if the bag holds several topics of them")


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    add_topic_argument(parser)
    parser.add_argument(
        "--rig", metavar="NAME|FILE", help="only for encoder states recorded without `events`"
    )


def warned_rig(name: str) -> Rig:
    """`load_rig`, with a warning for each unlikely value."""
    rig = load_rig(name)
    print_warnings(rig_warnings(rig))
    return rig


def named_rig(arguments: argparse.Namespace) -> Rig | None:
    return warned_rig(arguments.rig) if arguments.rig else None


_JOBS = Parameter("--jobs", 0, "", 0, 256)
_BACKEND = Parameter("--backend", BACKENDS[0], "", choices=BACKENDS)


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--jobs", metavar="N", default=_JOBS.default, help="worker processes (default: 0, one on each core)")
    backends = f"joblib's back end: {', '.join(BACKENDS)} (default: {_BACKEND.default})"
    add("--backend", metavar="NAME", default=_BACKEND.default, help=backends)
    add("--scheduler", metavar="ADDRESS", default="", help="a running Dask cluster, for --backend dask")


def workers_from(arguments: argparse.Namespace) -> Workers:
    jobs, backend = _JOBS.check(arguments.jobs), _BACKEND.check(arguments.backend)
    return Workers(int(jobs), str(backend), arguments.scheduler)
