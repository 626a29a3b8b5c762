"""`pendulum firmware`: a rig file's constants as the C header that the firmware is built with."""

import argparse

from pendulum_common.files import open_new
from pendulum_common.output.outcome import Outcome
from pendulum_description.rig import DEFAULT_RIG, load_rig
from pendulum_hardware.firmware_header import header_text
from pendulum_hardware.firmware_limits import min_baud


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rig", default=DEFAULT_RIG, metavar="NAME|FILE", help="a built-in rig or a rig file"
    )
    parser.add_argument(
        "--header", metavar="FILE", help="write the header to this new file, instead of printing it"
    )


def run(arguments: argparse.Namespace) -> Outcome:
    rig = load_rig(arguments.rig)
    text = header_text(rig)
    data = {
        "rig_id": rig.rig_id,
        "min_baud": min_baud(rig),
        "constants": rig.firmware_constants(),
        "header": arguments.header,
    }
    if arguments.header is None:
        return Outcome(data, text.rstrip())
    with open_new(arguments.header) as file:
        file.write(text)
    summary = (
        f"Wrote {arguments.header}: rig_id {rig.rig_id:08x}. A UART needs at least {min_baud(rig)} baud."
    )
    return Outcome(data, summary)
