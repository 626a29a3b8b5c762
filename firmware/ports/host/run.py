"""Runs the firmware on this computer by the wall clock, with a simulated rig behind its pins."""

import argparse
import contextlib
import os
import signal
import sys
import tempfile
import threading
import tty
from pathlib import Path

from host_port.bench import Bench
from host_port.board import Board
from host_port.build import build
from pendulum_common.errors import InputError
from pendulum_description.rig import DEFAULT_RIG, load_rig


def _open_pty() -> int:
    ours, agents = os.openpty()
    tty.setraw(agents)
    os.set_blocking(ours, False)
    print(f"Start the agent on {os.ttyname(agents)}", flush=True)
    return ours


def _domain_id() -> int:
    text = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not text.isdecimal() or int(text) > 232:
        raise InputError(f"ROS_DOMAIN_ID is '{text:.20}'. Set it to a whole number from 0 to 232.")
    return int(text)


def _run(arguments: argparse.Namespace) -> None:
    rig = load_rig(arguments.rig)
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with tempfile.TemporaryDirectory(prefix="pendulum-firmware-") as folder:
        library = build(rig, Path(folder), arguments.micro_ros)
        line = _open_pty() if arguments.micro_ros else -1
        board = Board(library, Bench(rig), _domain_id(), arguments.namespace, line)
    with contextlib.ExitStack() as stack:
        stack.callback(board.disconnect)
        board.spin()
        if not (board.connected or arguments.micro_ros):
            raise InputError(
                f"ROS refused a node in the namespace '{arguments.namespace:.60}'. Check the name."
            )
        print(f"The firmware for {rig.name} is running, with its pole hanging. Ctrl-C ends it.", flush=True)
        board.run(stop)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rig", default=DEFAULT_RIG, metavar="NAME|FILE")
    parser.add_argument("--namespace", default="")
    parser.add_argument(
        "--micro-ros",
        type=Path,
        metavar="FOLDER",
        help="link this libmicroros.a, and meet its agent on a pty",
    )
    try:
        _run(parser.parse_args())
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
