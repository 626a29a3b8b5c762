"""`pendulum run`: a simulated, emulated or real rig, live on ROS nodes."""

import argparse

from pendulum_common.errors import InputError
from pendulum_common.files import dated_path
from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import print_notes
from pendulum_lab.flags import DEFAULT_DURATION_S, add_live_arguments, page_port, setup_from
from pendulum_lab.running.lab_setup import Setup, parse_assignments
from pendulum_lab.running.live_run import run_live
from pendulum_lab.running.verdict import run_outcome

_NOT_ON_A_REAL_RIG = {
    "allow_unstable": "An unstable design never drives a motor.",
    "lockstep": "It cannot wait for the computer.",
    "seed": "It makes its own noise.",
    "start": "It starts hanging and disabled.",
    "csv": "Nobody knows its true state: `pendulum export BAG --csv FILE` gives what it measured.",
    "tap": "Press t or the page's Tap, or run `pendulum experiment --attach` beside it.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_live_arguments(parser)
    parser.add_argument("--page", action="store_true", help="serve the live page, and run until Ctrl-C")
    board = parser.add_mutually_exclusive_group().add_argument
    board("--device", metavar="PORT|auto", help="a real rig's serial port; it starts disabled, and records")
    board("--emulate", metavar="BOARD", help="run a board's image in an emulator: mega, uno, nano or pico")
    parser.add_argument("--no-record", action="store_true", help="write no bag of a real rig")
    parser.epilog = "--duration 0 runs until Ctrl-C, which is the default with --page or --device."


def _real_setup(arguments: argparse.Namespace) -> Setup:
    for name, reason in _NOT_ON_A_REAL_RIG.items():
        if vars(arguments)[name] not in (None, False, []):
            raise InputError(f"--{name.replace('_', '-')} is not for a real rig. {reason} Leave it out.")
    setup, assigned = setup_from(arguments), parse_assignments(arguments.set)
    simulated = sorted(setup.given_to("simulation").keys() - {*setup.schemas["controller"], "duration_s"})
    if refused := [name for name in simulated if name in assigned]:
        raise InputError(
            f"{refused[0]} is a parameter of the simulation, and this rig is real. Leave it out."
        )
    if "start_enabled" in assigned and setup.given["start_enabled"]:
        raise InputError("A real rig always starts disabled. Leave start_enabled out, and press e.")
    print_notes([f"A real rig ignores the simulation's {', '.join(simulated)}."] if simulated else [])
    return setup


def _run_real(arguments: argparse.Namespace, port: int | None) -> Outcome:
    from pendulum_lab.running.board.real_run import run_real
    from pendulum_lab.running.board.real_verdict import real_outcome

    setup = _real_setup(arguments)
    bag = "" if arguments.no_record else arguments.record or str(dated_path(f"runs/{setup.rig.kind}"))
    return real_outcome(run_real(setup, arguments.device, bag, port, arguments.namespace or ""))


def run(arguments: argparse.Namespace) -> Outcome:
    if arguments.no_record and arguments.record:
        raise InputError("--record and --no-record contradict each other. Leave one out.")
    port = page_port(arguments) if arguments.page or arguments.page_port is not None else None
    if arguments.device is not None:
        return _run_real(arguments, port)
    setup = setup_from(arguments, {"duration_s": DEFAULT_DURATION_S if port is None else 0.0})
    setup.check_taps_fit()
    if arguments.emulate is not None:
        from pendulum_lab.running.board.emulated_run import run_emulated

        summary = run_emulated(setup, arguments.emulate, arguments.record, port, arguments.namespace or "")
        return run_outcome(setup.rig, summary)
    return run_outcome(setup.rig, run_live(setup, arguments.record, port, arguments.namespace or ""))
