"""ROS inside a command's own process."""

import contextlib
import os
from collections.abc import Iterator

import rclpy
from rclpy.context import Context
from rclpy.signals import SignalHandlerOptions

from pendulum_common.environment import ros_environment
from pendulum_common.interruption import signals_held


@contextlib.contextmanager
def own_context(*ros_arguments: str) -> Iterator[Context]:
    """Signals are held in it, so whatever waits must call `raise_if_signalled`.

    rclpy must still stop the rig after Ctrl-C. It does not survive an interrupt within its own calls, and
    its own handlers would shut it down.
    """
    os.environ.update(ros_environment())
    context = Context()
    with signals_held():
        rclpy.init(args=list(ros_arguments), context=context, signal_handler_options=SignalHandlerOptions.NO)
        try:
            yield context
        finally:
            context.try_shutdown()
