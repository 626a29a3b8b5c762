"""The life of a node's process: start, signals, and an end without a traceback."""

import json
import os
import signal
import sys
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

import rclpy
from rclpy.signals import SignalHandlerOptions
from rclpy.utilities import try_shutdown

from pendulum_common.environment import PARENT_VARIABLE, RESULTS_VARIABLE
from pendulum_common.errors import InputError, in_words
from pendulum_common.ros.node import LabNode

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_LOCAL_PROFILE = "DEFAULT_FASTRTPS_PROFILES.xml"


def _spin(node: LabNode, signals: list[int]) -> None:
    parent = int(os.environ.get(PARENT_VARIABLE, "0"))
    try:
        while not (signals or node.done or (parent and os.getppid() != parent)):
            node.work()
    finally:
        result = node.finish()
    if result is not None and (folder := os.environ.get(RESULTS_VARIABLE)) and Path(folder).is_dir():
        (Path(folder) / f"{node.role}.json").write_text(json.dumps(result))


def _profile_variable() -> str:
    """Kilted, whose rclpy is 9, has a new name for it, and warns about the old one."""
    try:
        return _PROFILE_VARIABLES[int(metadata.version("rclpy").partition(".")[0]) >= 9]
    except metadata.PackageNotFoundError:
        return _PROFILE_VARIABLES[0]


def receive_by_udp() -> None:
    """Unless the user has a Fast DDS profile of their own."""
    if not any(os.environ.get(name) for name in _PROFILE_VARIABLES) and not Path(_LOCAL_PROFILE).exists():
        os.environ[_profile_variable()] = str(Path(__file__).with_name("receive_by_udp.xml"))


def run_node(make: Callable[[], LabNode]) -> int:
    """Runs a node until a signal, or until it is `done`. Returns the exit status."""
    receive_by_udp()
    signals: list[int] = []
    for number in _SIGNALS:
        signal.signal(number, lambda received, _: signals.append(received))
    # The launch files hold Ctrl-C back until here, because it would end an import with a traceback.
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)
    # rclpy's own handlers would shut the context down before the node has sent its last words.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = make()
        _spin(node, signals)
        node.destroy_node()
    except (InputError, OSError) as error:
        print(f"pendulum: {in_words(error)}", file=sys.stderr)
        return 2
    finally:
        # Python drops its handlers as it exits, and a second Ctrl-C would then spoil a clean end.
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        try_shutdown()
    return 0
