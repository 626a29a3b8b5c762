"""`pendulum identify`: fit a pendulum to a recording, and write it into a rig file."""

import argparse
from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_common.files import check_new
from pendulum_common.output.images import check_plot_path
from pendulum_common.output.outcome import Outcome
from pendulum_description.rig import Rig
from pendulum_identification.fitting.results import with_notes
from pendulum_identification.flags import add_reading_flags, options_from
from pendulum_identification.options import check_positive
from pendulum_identification.output.rig_file import RATIOS_ONLY, write_rig
from pendulum_identification.output.summary import as_json, as_text
from pendulum_identification.pipeline import identify_file
from pendulum_lab.flags import named_rig
from pendulum_lab.robustness.tap_check import tap_notes

_RIG_FLAGS = "--rig NAME --mass KG --centre-of-mass M --write-rig FILE"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_flags(parser)
    output = parser.add_argument_group("output (never over an existing file)")
    output.add_argument("--plot", metavar="FILE", help="data, fit and residual as .png, .svg or .pdf")
    output.add_argument("--write-rig", metavar="FILE", help="a copy of --rig with the identified values")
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
    return named_rig(arguments)


def run(arguments: argparse.Namespace) -> Outcome:
    options = options_from(arguments)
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
        from pendulum_identification.output.fit_plot import figure, save_plot

        save_plot(figure(result), arguments.plot)
    lines = [as_text(result), *[f"Plotted in {arguments.plot}."] * bool(arguments.plot)]
    if is_usable and not rig_file:
        limit = f"{RATIOS_ONLY}.\nMeasure those" if result.swing else "Measure the pole"
        lines.append(f"{limit}, and get a rig file with {_RIG_FLAGS}.")
    return Outcome(
        as_json(result) | {"rig_file": rig_file, "plot": arguments.plot}, "\n\n".join(lines), is_usable
    )
