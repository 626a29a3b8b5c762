"""What keeps old bags replaying exactly.

Each change in what the controller commands has a parameter. A snapshot that lacks the parameter is older than
the change, and gets the value listed here, which undoes it.
"""

from collections.abc import Mapping
from typing import Any, Final

from pendulum_common.parameters import Schema, Values

BEFORE_IT_EXISTED: Final[Values] = {
    "allow_unstable": False,
    "balance_from_start": False,
    "lqr.discrete": False,
    "move.giving_way": 0.0,
    "sensors.follow_jolts": False,
    "sensors.learn_magnet": False,
    "sensors.reject_wild": False,
    "swing_up.method": "simple",
}


def as_recorded(schema: Schema, recorded: Mapping[str, Any]) -> Values:
    """A snapshot's parameters, completed so that the controller acts as the one that made it."""
    return {name: value for name, value in BEFORE_IT_EXISTED.items() if name in schema} | dict(recorded)
