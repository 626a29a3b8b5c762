# kernel: compiled with mypyc
"""All that the supervisor carries from one tick to the next. A plan rolls a copy of it forward."""

from typing import Any, Final

from pendulum_control.own.keeping import from_json, to_json

IDLE: Final = 0
SWING_UP: Final = 1
BALANCE: Final = 2
FAULT: Final = 3
PHASES: Final = ("idle", "swing_up", "balance", "fault")
_FIELDS: Final = (
    "phase", "still_time", "still_angle", "swing_time", "balance_time", "energy_trim", "least_gap",
    "climbing", "target", "target_velocity", "integral", "blend", "kept", "answer", "answer_age",
    "trajectory_time", "last_gap",
)  # fmt: skip
_ADDED_LATER: Final[tuple[str, ...]] = ("kept", "answer", "answer_age", "trajectory_time", "last_gap")


class Memory:
    def __init__(self) -> None:
        self.phase = IDLE
        self.still_time = 0.0  # how long the pole has been held still near upright
        self.still_angle = 0.0
        self.swing_time = 0.0  # since the swing-up began
        self.balance_time = 0.0  # since the catch
        self.energy_trim = 0.0  # what the swing-up has found that the model's energy lacks at the bottom
        self.least_gap = 2.0  # the least energy that was missing during this swing
        self.last_gap = 2.0  # at the top of the swing before
        self.climbing = False
        self.trajectory_time = -1.0  # how far along a planned swing-up the pole is; -1 off it
        self.target = 0.0
        self.target_velocity = 0.0
        self.integral = 0.0
        self.blend = 0.0  # what is left of the step between the old tuning's input and the new one's
        self.kept: dict[str, Any] = {}  # a law's own; copies share it, so it is only ever replaced
        self.answer = 0.0  # the newest from an external node or a policy
        self.answer_age = -1  # ticks; -1 without one

    def forget_law(self) -> None:
        self.kept, self.answer, self.answer_age = {}, 0.0, -1

    def copy_from(self, other: "Memory") -> None:
        self.phase = other.phase
        self.still_time = other.still_time
        self.still_angle = other.still_angle
        self.swing_time = other.swing_time
        self.balance_time = other.balance_time
        self.energy_trim = other.energy_trim
        self.least_gap = other.least_gap
        self.last_gap = other.last_gap
        self.climbing = other.climbing
        self.trajectory_time = other.trajectory_time
        self.target = other.target
        self.target_velocity = other.target_velocity
        self.integral = other.integral
        self.blend = other.blend
        self.kept = other.kept
        self.answer = other.answer
        self.answer_age = other.answer_age

    def snapshot(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _FIELDS} | {"kept": to_json(self.kept)}

    def restore(self, snapshot: dict[str, Any]) -> None:
        """Fields that an older snapshot lacks keep their first values."""
        for name in _FIELDS:
            if name in snapshot or name not in _ADDED_LATER:
                setattr(self, name, from_json(snapshot[name]))
