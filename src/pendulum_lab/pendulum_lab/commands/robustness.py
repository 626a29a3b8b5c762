"""`pendulum robustness`: ranks the laws on a rig by what they survive."""

import argparse
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.files import check_new, unused_path
from pendulum_common.output.images import check_plot_path, save_figure
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import show_count
from pendulum_common.parameters import Parameter
from pendulum_description.rig import built_in_rigs
from pendulum_lab.flags import add_file_arguments, add_worker_arguments, namespace_of, workers_from
from pendulum_lab.robustness.contenders import setups_by_law
from pendulum_lab.robustness.ranking_table import ranking_in_words
from pendulum_lab.robustness.recovery_map import grid_for
from pendulum_lab.robustness.stresses import stresses_for
from pendulum_lab.robustness.study import study
from pendulum_lab.robustness.survival import CALM_TIME_S, TAP_TIME_S, Probe
from pendulum_lab.running.lab_setup import Setup, parse_assignments

_NUMBERS = {
    "tap_deg_s": Parameter("--tap-deg-s", Probe.tap_deg_s, "the tap in every other search", 1, 720),
    "duration": Parameter(
        "--duration", Probe.duration_s, "seconds in each trial", TAP_TIME_S + CALM_TIME_S + 1, 600
    ),
    "trials": Parameter("--trials", Probe.trials, "trials that each level must survive", 1, 100),
    "map_points": Parameter("--map-points", 21, "starts along each side of the map", 3, 201),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rig", metavar="NAME|FILE", help=f"{', '.join(built_in_rigs())} (default: furuta)")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    parser.add_argument(
        "--controller", metavar="LAW", help="repeatable (default: all but manual and external)", **repeatable
    )
    add_file_arguments(parser)
    parser.add_argument("--set", metavar="NAME=VALUE", help="a parameter (repeatable)", **repeatable)
    parser.add_argument("--seed", metavar="N", help="the first trial's seed (default: 0)")
    parser.add_argument(
        "--only", metavar="NAME", help="one search, such as tap, delay or map (repeatable)", **repeatable
    )
    parser.add_argument("--plot", metavar="FILE", help="a new image of the map (default: under runs/)")
    for number in _NUMBERS.values():
        text = f"{number.description} (default: {number.default:g})"
        parser.add_argument(number.name, metavar="N", default=number.default, help=text)
    add_worker_arguments(parser)


def _plot_path(given: str | None, setup: Setup, has_map: bool) -> Path | None:
    if given is None:
        return check_new(unused_path(f"runs/robustness-{setup.rig.kind}.png")) if has_map else None
    if not has_map:
        raise InputError("--plot draws the map, which --only leaves out. Add --only map.")
    return check_plot_path(given)


def run(arguments: argparse.Namespace) -> Outcome:
    numbers: dict[str, Any] = {name: number.check(vars(arguments)[name]) for name, number in _NUMBERS.items()}
    workers = workers_from(arguments)
    flags = {name: value for name in ("rig", "seed") if (value := vars(arguments)[name]) is not None}
    flags |= parse_assignments(arguments.set)
    setups = setups_by_law(arguments.controller, arguments.params, flags, namespace_of(arguments))
    setup = next(iter(setups.values()))
    stresses = stresses_for(setup)
    choice = Parameter("--only", "", "", choices=(*(stress.name for stress in stresses), "map"))
    chosen = [choice.check(name) for name in arguments.only] or choice.choices
    plot = _plot_path(arguments.plot, setup, "map" in chosen)
    result: dict[str, Any] = {"rig": setup.rig.name, "plot": str(plot) if plot else None} | study(
        setups,
        [stress for stress in stresses if stress.name in chosen],
        grid_for(setup, numbers["map_points"]) if plot else None,
        Probe(numbers["tap_deg_s"], numbers["duration"], numbers["trials"]),
        workers,
        show_count,
    )
    if plot:
        from pendulum_lab.robustness.map_plot import map_figure

        save_figure(map_figure(result), plot)
    return Outcome(result, ranking_in_words(result), ok=all(result["survives_baseline"].values()))
