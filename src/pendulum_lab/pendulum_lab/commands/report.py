"""`pendulum report`: one HTML page of one or more bags."""

import argparse
import os
from pathlib import Path

from pendulum_bags.storage.reader import Bag
from pendulum_common.errors import InputError
from pendulum_common.files import check_outputs, unused_path
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import print_notes, with_notes
from pendulum_common.parameters import to_number
from pendulum_lab.flags import BAG_HELP, add_source_arguments, named_rig
from pendulum_lab.report import write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bags", metavar="BAG", nargs="+", help=f"{BAG_HELP}; several are overlaid")
    parser.add_argument("-o", "--output", metavar="FILE", help="the new page (default: beside the first bag)")
    parser.add_argument(
        "--animation", metavar="FILE.gif", nargs="?", const="", help="also draw the rig in motion, as a GIF"
    )
    parser.add_argument("--animation-start", metavar="S", help="the bag's time at which the GIF starts")
    add_source_arguments(parser)


def _animation_path(arguments: argparse.Namespace, beside: Path) -> str | None:
    if arguments.animation is None:
        if arguments.animation_start is not None:
            raise InputError("--animation-start is for an animation. Add --animation, or leave it out.")
        return None
    if len(arguments.bags) > 1:
        raise InputError("An animation shows one bag. Name only one, or leave --animation out.")
    path: str = arguments.animation or str(unused_path(beside.with_suffix(".gif")))
    if not path.lower().endswith(".gif"):
        raise InputError(f"--animation writes a GIF. End the name '{path:.100}' in .gif.")
    return path


def _animate(arguments: argparse.Namespace, path: str) -> list[str]:
    from pendulum_bags.recording import read_recording
    from pendulum_lab.report.animation import write_animation

    start = arguments.animation_start
    start_s = None if start is None else to_number("--animation-start", start)
    recording = read_recording(arguments.bags[0], arguments.topic, named_rig(arguments))
    return write_animation(recording, path, start_s)


def run(arguments: argparse.Namespace) -> Outcome:
    first = Bag(arguments.bags[0]).path.resolve()
    name = first.name if first.is_dir() else first.name.removesuffix(".zstd").rpartition(".")[0] or first.name
    folder = first.parent if os.access(first.parent, os.W_OK) else Path.cwd()
    path = arguments.output or unused_path(folder / f"{name}.html")
    animation = _animation_path(arguments, Path(path))
    check_outputs(str(path), animation or "")
    if animation:
        print_notes(_animate(arguments, animation))
    figures = write_report(arguments.bags, path, arguments.topic, named_rig(arguments))
    notes = [note for bag in figures for note in bag["notes"]]
    text = with_notes(f"Wrote {path}" + (f" and {animation}" if animation else ""), notes)
    return Outcome({"report": str(path), "animation": animation, "bags": figures}, text)
