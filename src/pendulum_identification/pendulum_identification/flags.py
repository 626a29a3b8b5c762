"""The flags that say how to read a recording, which `identify` and `compare` share."""

import argparse
from dataclasses import fields

from pendulum_identification.options import ANGLE_UNITS, BASE_UNITS, MOTIONS, TIME_UNITS, Options


def _window(text: str) -> tuple[float, float]:
    try:
        start, end = text.split(":")
        return float(start or 0), float(end or "inf")
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not FROM:TO in seconds, such as 2:30") from None


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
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
    driven.add_argument("--base", metavar="COL", help="the arm's angle or the cart's position")
    driven.add_argument("--input", metavar="COL", help="the motor's voltage, force or torque")
    driven.add_argument("--base-unit", choices=BASE_UNITS)
    driven.add_argument(
        "--input-scale", metavar="X", type=float, help="volts, N or N·m in one unit of --input"
    )


def options_from(arguments: argparse.Namespace) -> Options:
    return Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
