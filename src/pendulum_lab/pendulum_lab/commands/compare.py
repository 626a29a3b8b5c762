"""`pendulum compare`: a rig file's model against a recording."""

import argparse
from pathlib import Path

from pendulum_common.output.images import check_plot_path
from pendulum_common.output.outcome import Outcome
from pendulum_identification.comparing import compare
from pendulum_identification.flags import add_reading_flags, options_from
from pendulum_identification.output.comparison import as_json, as_text
from pendulum_lab.flags import named_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_flags(parser)
    parser.add_argument("--rig", metavar="NAME|FILE", help="the model to check; a bag of ours has its own")
    parser.add_argument(
        "--plot", metavar="FILE", help="prediction and measurement as a new .png, .svg or .pdf"
    )


def run(arguments: argparse.Namespace) -> Outcome:
    if arguments.plot:
        check_plot_path(arguments.plot)
    path = Path(arguments.file).expanduser()
    result = compare(path, options_from(arguments), named_rig(arguments))
    if arguments.plot:
        from pendulum_identification.output.fit_plot import prediction_figure, save_plot

        title = f"{path.name} against {result.rig.name}: {result.verdict}"
        save_plot(prediction_figure(result.prediction, result.rig.kind, title), arguments.plot)
    plotted = (
        f"Plotted in {arguments.plot}." if arguments.plot else "Add --plot FILE.png to see where it misses."
    )
    return Outcome(
        as_json(result) | {"plot": arguments.plot},
        f"{as_text(result)}\n\n{plotted}",
        result.verdict != "poor",
    )
