"""Staying with a lab on a board until it ends, with the keys if there is a terminal."""

import contextlib
import math
import time
from collections.abc import Callable
from typing import Any

from pendulum_common.interruption import raise_if_signalled
from pendulum_lab.running.live import Lab

_POLL_S = 0.02


def attend(
    lab: Lab, period: float, typed: Callable[[], str] | None, duration_s: float, ends_first: str
) -> dict[str, Any]:
    """Until a key, a signal, a node, or `duration_s` from the connection. Gives the console's figures.

    The node `ends_first` is then ended at once, because leaving ROS takes a moment.
    """
    from pendulum_lab.running.board.console_node import console_link

    connected_at, now = math.inf, 0.0
    with console_link(lab.namespace, period) as link:
        console = link.console
        try:
            with contextlib.suppress(KeyboardInterrupt):
                while not (lab.ended() or console.wants_to_quit or now - connected_at >= duration_s):
                    raise_if_signalled()
                    link.listen(_POLL_S)
                    now = time.monotonic()
                    connected_at = min(connected_at, now if console.board.get("connected") else math.inf)
                    if typed:
                        console.tell_keys_once()
                        if keys := typed():
                            console.press(keys)
        finally:
            lab.processes[ends_first].terminate()
    return console.figures() | {"duration_s": max(0.0, now - connected_at)}
