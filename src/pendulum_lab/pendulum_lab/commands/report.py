"""`pendulum report`: one HTML page of one or more bags."""

import argparse
import os
from pathlib import Path

from pendulum_bags.storage.reader import Bag
from pendulum_common.files import unused_path
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import with_notes
from pendulum_lab.flags import BAG_HELP, add_source_arguments, named_rig
from pendulum_lab.report import write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bags", metavar="BAG", nargs="+", help=f"{BAG_HELP}; several are overlaid")
    parser.add_argument("-o", "--output", metavar="FILE", help="the new page (default: beside the first bag)")
    add_source_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    first = Bag(arguments.bags[0]).path.resolve()
    name = first.name if first.is_dir() else first.name.removesuffix(".zstd").rpartition(".")[0] or first.name
    folder = first.parent if os.access(first.parent, os.W_OK) else Path.cwd()
    path = arguments.output or unused_path(folder / f"{name}.html")
    figures = write_report(arguments.bags, path, arguments.topic, named_rig(arguments))
    notes = [note for bag in figures for note in bag["notes"]]
    return Outcome({"report": str(path), "bags": figures}, with_notes(f"Wrote {path}", notes))
