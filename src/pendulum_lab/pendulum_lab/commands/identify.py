"""`pendulum identify`: fit a pendulum to a recording, and write it into a rig file."""

import argparse
from dataclasses import fields
from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_common.files import check_new
from pendulum_common.output.images import check_plot_path
from pendulum_common.output.outcome import Outcome
from pendulum_description.rig import Rig, load_rig
from pendulum_identification.fitting.results import with_notes
from pendulum_identification.options import (
    ANGLE_UNITS,
    BASE_UNITS,
    MOTIONS,
    TIME_UNITS,
    Options,
    check_positive,
)
from pendulum_identification.output.rig_file import RATIOS_ONLY, write_rig
from pendulum_identification.output.summary import as_json, as_text
from pendulum_identification.pipeline import identify_file
from pendulum_lab.robustness.tap_check import tap_notes

_RIG_FLAGS = "--rig NAME --mass KG --centre-of-mass M --write-rig FILE"


def _window(text: str) -> tuple[float, float]:
    try:
        start, end = text.split(":")
        return float(start or 0), float(end or "inf")
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not FROM:TO in seconds, such as 2:30") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a bag, or a CSV, text, .xlsx or MATLAB file")
    reading = parser.add_argument_group("where the file is ambiguous (COL is a name, or a number from 1)")
    reading.add_argument("--topic", metavar="NAME", help="in a bag with several rigs or JointState topics")
    reading.add_argument("--time", metavar="COL", help="the time")
    reading.add_argument("--angle", metavar="COL", help="the pole's angle")
    reading.add_argument("--time-unit", choices=TIME_UNITS)
    reading.add_argument("--angle-unit", choices=ANGLE_UNITS)
    reading.add_argument(
        "--rate", dest="rate_hz", metavar="HZ", type=float, help="rows, or units of --time, per second"
    )
    reading.add_argument("--counts-per-rev", metavar="N", type=float, help="the angle's units in one turn")
    reading.add_argument("--window", metavar="FROM:TO", type=_window, help="seconds after the first sample")
    driven = parser.add_argument_group("a rig that moves or balances")
    driven.add_argument("--motion", choices=MOTIONS, default="auto", help="which fit to make (default: auto)")
    mover = driven.add_mutually_exclusive_group()
    mover.add_argument("--base", metavar="COL", help="the arm's angle or the cart's position")
    mover.add_argument("--input", metavar="COL", help="the input of a motor on the pole's shaft")
    driven.add_argument("--base-unit", choices=BASE_UNITS)
    output = parser.add_argument_group("output (never over an existing file)")
    output.add_argument("--plot", metavar="FILE", help="data, fit and residual as .png, .svg or .pdf")
    output.add_argument("--write-rig", metavar="FILE", help="a copy of --rig with the identified pole")
    output.add_argument("--rig", metavar="NAME|FILE", help="the rig that was recorded")
    output.add_argument("--mass", metavar="KG", type=float, help="the pole's mass, as weighed")
    output.add_argument(
        "--centre-of-mass", "--center-of-mass", metavar="M", type=float, help="from the hinge, as measured"
    )


def _checked_outputs(arguments: argparse.Namespace) -> Rig | None:
    """Refuses before the fit what would fail after it, and returns the rig."""
    check_positive("--mass", arguments.mass)
    check_positive("--centre-of-mass", arguments.centre_of_mass)
    given = {
        "--mass": arguments.mass,
        "--centre-of-mass": arguments.centre_of_mass,
        "--write-rig": arguments.write_rig,
    }
    if any(given.values()):
        if missing := [flag for flag, value in (given | {"--rig": arguments.rig}).items() if not value]:
            raise InputError(
                f"A rig file also needs {' and '.join(missing)}. {RATIOS_ONLY}. Give {_RIG_FLAGS}."
            )
        check_new(arguments.write_rig)
    if arguments.plot:
        check_plot_path(arguments.plot)
    return load_rig(arguments.rig) if arguments.rig else None


def run(arguments: argparse.Namespace) -> Outcome:
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    rig = _checked_outputs(arguments)
    result = identify_file(Path(arguments.file).expanduser(), options, rig)
    is_usable = result.quality != "poor"
    rig_file = arguments.write_rig if is_usable else None
    if rig and rig_file:
        notes = write_rig(result, rig, arguments.mass, arguments.centre_of_mass, rig_file)
        result = with_notes(result, f"Wrote {rig_file}.", *notes, *tap_notes(rig_file))
    elif arguments.write_rig:
        result = with_notes(result, f"{arguments.write_rig} was not written, since the fit is poor.")
    if arguments.plot:
        from pendulum_identification.output.fit_plot import save_plot

        save_plot(result, arguments.plot)
    lines = [as_text(result), *[f"Plotted in {arguments.plot}."] * bool(arguments.plot)]
    if is_usable and not rig_file:
        limit = f"{RATIOS_ONLY}.\nMeasure those" if result.swing else "Measure the pole"
        lines.append(f"{limit}, and get a rig file with {_RIG_FLAGS}.")
    return Outcome(
        as_json(result) | {"rig_file": rig_file, "plot": arguments.plot}, "\n\n".join(lines), is_usable
    )
