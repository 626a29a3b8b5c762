"""`pendulum calibrate`: measures a rig by moving it, and writes its rig file."""

import argparse
from pathlib import Path

from pendulum_common.environment import check_namespace
from pendulum_common.errors import InputError
from pendulum_common.files import check_new, unused_path
from pendulum_common.output.outcome import Outcome
from pendulum_common.parameters import Parameter
from pendulum_description.rig import load_rig
from pendulum_hardware.doctor.lines import open_line
from pendulum_hardware.doctor.user import Terminal
from pendulum_hardware.link.ports import find_device
from pendulum_lab.flags import warned_rig
from pendulum_lab.running.lab_setup import parse_assignments
from pendulum_lab.tuning.calibrating import Agreeing, Outputs, calibrate, simulated_line
from pendulum_lab.tuning.tuner import TUNABLE

_TIMEOUT = Parameter("--timeout", 15.0, "seconds to wait for the rig", 0.1, 600)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rig", required=True, metavar="NAME|FILE", help="the rough rig file")
    parser.add_argument("--output", metavar="FILE", help="the new rig file; by default NAME-calibrated.yaml")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--device", metavar="PORT|auto", help="the board's serial port; without it, look for a rig on ROS")
    where("--namespace", default="", help="the rig's namespace on ROS")
    where("--simulate", metavar="NAME|FILE", help="calibrate a simulation of this true rig instead")
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="for the simulated plant (repeatable)",
    )
    parser.add_argument(
        "--controller", action="append", choices=TUNABLE, help="tune only this law (repeatable)"
    )
    parser.add_argument("--timeout", default=_TIMEOUT.default, metavar="S", help=_TIMEOUT.description)


def run(arguments: argparse.Namespace) -> Outcome:
    rough = warned_rig(arguments.rig)
    output = check_new(arguments.output or unused_path(f"{Path(arguments.rig).stem}-calibrated.yaml"))
    beside = (check_new(unused_path(output.with_name(output.stem + end))) for end in ("-bag", "-report.html"))
    outputs, laws = Outputs(output, *beside), arguments.controller or TUNABLE
    if arguments.simulate is not None:
        line = simulated_line(load_rig(arguments.simulate), rough, parse_assignments(arguments.set))
        return calibrate(line, rough, Agreeing(), outputs, laws)
    if arguments.set:
        raise InputError(
            "--set changes the simulated plant, and this rig is real. Leave it out, or add --simulate."
        )
    device = None if arguments.device is None else find_device(arguments.device)
    timeout_s = float(_TIMEOUT.check(arguments.timeout))
    Terminal().tell(f"Waiting for the rig, for up to {timeout_s:g} s. Nothing moves until you agree to it.")
    return calibrate(
        open_line(rough, device, check_namespace(arguments.namespace), timeout_s),
        rough,
        Terminal(),
        outputs,
        laws,
    )
