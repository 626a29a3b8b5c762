"""`pendulum design`: gains, poles and margins."""

import argparse

from pendulum_common.errors import InputError
from pendulum_common.files import check_outputs
from pendulum_common.output.images import check_plot_path
from pendulum_common.output.outcome import Outcome
from pendulum_lab.design.design_words import in_words
from pendulum_lab.design.designed import Designed
from pendulum_lab.flags import add_tuning_arguments, setup_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_tuning_arguments(parser)
    parser.add_argument(
        "--plot",
        metavar="FILE",
        help="draw poles, root locus, Bode and Nyquist plots and a tap (png, svg, pdf)",
    )
    parser.add_argument("--export", metavar="FILE.mat", help="write the model and the gains for MATLAB")


def _check_paths(plot: str | None, export: str | None) -> None:
    if plot is not None:
        check_plot_path(plot)
    if export is not None and not export.lower().endswith(".mat"):
        raise InputError(
            f"--export writes a MATLAB file. End the name '{export:.100}' in .mat, or use --json."
        )
    check_outputs(plot or "", export or "")


def run(arguments: argparse.Namespace) -> Outcome:
    _check_paths(arguments.plot, arguments.export)
    designed = Designed.of(setup_from(arguments))
    figures = designed.figures()
    lines = [in_words(designed, figures), ""]
    if arguments.plot:
        from pendulum_lab.design.design_plot import write_design_plot

        write_design_plot(designed, arguments.plot)
    lines.append(f"Plots: {arguments.plot}" if arguments.plot else "Add --plot FILE.png for plots.")
    if arguments.export:
        from pendulum_lab.design.matlab_export import write_mat

        write_mat(designed, arguments.export)
        lines.append(f"Model and gains: {arguments.export}")
    paths = {"plot": arguments.plot, "export": arguments.export}
    ok = designed.stability != "unstable" or bool(designed.values["allow_unstable"])
    return Outcome(figures | paths, "\n".join(lines), ok=ok)
