"""`pendulum export`: a bag as CSV."""

import argparse

from pendulum_bags.csv_export import write_csv
from pendulum_bags.recording import read_recording
from pendulum_common.files import check_new
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import with_notes
from pendulum_common.output.text_files import whole_file
from pendulum_lab.flags import BAG_HELP, add_source_arguments, named_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bag", metavar="BAG", help=BAG_HELP)
    parser.add_argument("--csv", metavar="FILE", required=True, help="the new file")
    add_source_arguments(parser)


def run(arguments: argparse.Namespace) -> Outcome:
    check_new(arguments.csv)
    recording = read_recording(arguments.bag, arguments.topic, named_rig(arguments))
    with whole_file(arguments.csv) as file:
        write_csv(recording, file)
    rows = len(recording.columns["time_s"])
    data = {
        "csv": arguments.csv,
        "topic": recording.topic,
        "rows": rows,
        "columns": list(recording.columns),
        "notes": recording.notes,
    }
    return Outcome(
        data, with_notes(f"Wrote {rows} rows of {recording.topic} to {arguments.csv}", recording.notes)
    )
