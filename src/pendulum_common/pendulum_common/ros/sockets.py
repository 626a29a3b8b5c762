"""Room in the operating system for messages that arrive while this process stands still."""

import contextlib
import os
import socket
from pathlib import Path

_WANTED_BYTES = 16 * 2**20


def widen_receive_buffers() -> None:
    """Of this process's UDP sockets, as far as net.core.rmem_max allows.

    Fast DDS has a setting for it, but not for the sockets that ROS_AUTOMATIC_DISCOVERY_RANGE brings.
    """
    for entry in list(Path("/proc/self/fd").iterdir()):
        with contextlib.suppress(OSError):
            if entry.is_socket():
                with socket.socket(fileno=os.dup(int(entry.name))) as each:
                    if each.type == socket.SOCK_DGRAM:
                        each.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _WANTED_BYTES)
