"""`pendulum doctor`: checks a new rig with its builder, and writes the findings to a copy of the rig file."""

import argparse
from pathlib import Path

from pendulum_common.environment import check_namespace
from pendulum_common.errors import InputError
from pendulum_common.files import check_new, unused_path
from pendulum_common.output.outcome import Outcome
from pendulum_common.parameters import Parameter
from pendulum_description.rig import DEFAULT_RIG
from pendulum_hardware.doctor.conclusion import conclude
from pendulum_hardware.doctor.lines import open_line
from pendulum_hardware.doctor.user import Terminal
from pendulum_hardware.doctor.visit import visit
from pendulum_hardware.link.ports import AUTO, find_device
from pendulum_lab.flags import warned_rig

_TIMEOUT = Parameter("--timeout", 15.0, "seconds to wait for the rig", 0.1, 600)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--device", help="the board's serial port, or auto; without it, look for a rig on ROS"
    )
    parser.add_argument("--rig", default=DEFAULT_RIG, metavar="NAME|FILE", help="the rig to check")
    parser.add_argument("--output", metavar="FILE", help="the new rig file; by default NAME-checked.yaml")
    parser.add_argument("--namespace", default="", help="the rig's namespace on ROS")
    parser.add_argument("--timeout", default=_TIMEOUT.default, metavar="S", help=_TIMEOUT.description)


def run(arguments: argparse.Namespace) -> Outcome:
    rig = warned_rig(arguments.rig)
    namespace = check_namespace(arguments.namespace)
    timeout_s = float(_TIMEOUT.check(arguments.timeout))
    default_name = f"{Path(arguments.rig).stem.removesuffix('-checked')}-checked.yaml"
    output = check_new(arguments.output or unused_path(default_name))

    if arguments.device is not None and namespace:
        raise InputError("--device reaches the board without ROS, so leave --namespace out.")
    device = None if arguments.device is None else find_device(arguments.device)
    user = Terminal()
    user.tell(f"Waiting for the rig, for up to {timeout_s:g} s. Nothing moves until you agree to it.")
    with open_line(rig, device, namespace, timeout_s) as line:
        return conclude(rig, visit(line, rig, user), output, device or AUTO)
