# kernel: compiled with mypyc
"""A law that is a plain Python function, with or without a memory."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pendulum_control.laws.base import Law, Setpoint
from pendulum_control.memory import Memory
from pendulum_control.own.blame import where_it_failed
from pendulum_control.own.keeping import copied, to_json
from pendulum_description.dynamics import State


def as_number(value: Any) -> float:
    """NumPy gives a product of vectors as an array of one."""
    if value is None:
        raise TypeError("the law returned None, not a number")
    return float(value.item() if hasattr(value, "item") else value)


class FunctionLaw(Law):
    """One that `remembers` is given a dict as its third argument. `path` is its file."""

    def __init__(self, function: Callable[..., Any], remembers: bool, path: Path) -> None:
        super().__init__()
        self.function = function
        self.remembers = remembers
        self.path = path
        self.is_tame = False

    def step(self, memory: Memory, state: State, setpoint: Setpoint) -> float:
        self.failure = ""
        try:
            if not self.remembers:
                return as_number(self.function(state, setpoint))
            memory.kept, before = copied(memory.kept), memory.kept
            try:
                wanted = as_number(self.function(state, setpoint, memory.kept))
                if not self.predicting:
                    to_json(memory.kept)
            except BaseException:
                memory.kept = before
                raise
            return wanted
        except (Exception, SystemExit) as error:  # noqa: BLE001 - whatever it is, the rig must stop
            self.failure = f"the law failed: {where_it_failed(self.path, error)}"
            return math.nan
