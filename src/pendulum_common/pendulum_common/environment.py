"""Where nodes run: their namespace, their domain, and the variables that tie them to a command."""

import importlib.util
import os
import re

from pendulum_common.errors import InputError

# A node ends when its parent is no longer this process, so that a killed command leaves no node behind.
PARENT_VARIABLE = "PENDULUM_PARENT"
# A folder in which each node leaves its result as <node>.json.
RESULTS_VARIABLE = "PENDULUM_RESULTS"


def check_namespace(namespace: str) -> str:
    if not re.fullmatch(r"/?([A-Za-z_]\w{0,60}(/[A-Za-z_]\w{0,60}){0,2})?", namespace, re.ASCII):
        raise InputError(f"'{namespace:.60}' is not a ROS namespace. Use letters, digits and _, as in rig_2.")
    return namespace.lstrip("/")


def check_ros_available() -> None:
    if importlib.util.find_spec("rclpy") is None:
        raise InputError("ROS 2 is not available to this Python. Start through ./run, or source ROS 2 first.")


def ros_environment() -> dict[str, str]:
    """The nodes stay on this machine unless the user has chosen otherwise."""
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (domain.isascii() and domain.isdigit() and int(domain) <= 232):
        raise InputError(f"ROS_DOMAIN_ID is '{domain:.20}'. Set it to a number from 0 to 232.")
    defaults = {
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        "RCUTILS_CONSOLE_OUTPUT_FORMAT": "[{name}] {message}",
        # The matrices are tiny, and idle BLAS threads spin.
        "OPENBLAS_NUM_THREADS": "1",
    }
    if os.environ.get("ROS_DISTRO") == "humble" and "ROS_AUTOMATIC_DISCOVERY_RANGE" not in os.environ:
        defaults["ROS_LOCALHOST_ONLY"] = "1"  # it knows no discovery range
    return defaults | dict(os.environ)
