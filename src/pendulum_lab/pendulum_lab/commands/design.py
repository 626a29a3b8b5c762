"""`pendulum design`: gains, poles and margins."""

import argparse

from pendulum_common.output.outcome import Outcome
from pendulum_lab.design.designed import Designed, in_words
from pendulum_lab.flags import add_tuning_arguments, setup_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_tuning_arguments(parser)
    parser.add_argument(
        "--plot", metavar="FILE", help="draw poles, frequency response and a tap (png, svg, pdf)"
    )


def run(arguments: argparse.Namespace) -> Outcome:
    designed = Designed.of(setup_from(arguments))
    figures = designed.figures()
    text = in_words(designed.setup.rig, figures)
    if arguments.plot:
        from pendulum_lab.design.design_plot import write_design_plot

        write_design_plot(designed, arguments.plot)
    text += f"\nPlots: {arguments.plot}" if arguments.plot else "\nAdd --plot FILE.png for plots."
    return Outcome(figures | {"plot": arguments.plot}, text, ok=figures["stable"])
