"""What the user may say about a recording. Each field is a flag of `pendulum identify`."""

import math
from dataclasses import dataclass

from pendulum_common.errors import InputError

TIME_UNITS = ("s", "ms", "us", "ns")
ANGLE_UNITS = ("rad", "deg", "counts")
BASE_UNITS = ("rad", "deg", "m", "cm", "mm")
MOTIONS = ("auto", "swing", "driven")


def check_positive(flag: str, value: float | None) -> None:
    if value is not None and not (math.isfinite(value) and 1e-9 < value < 1e9):
        raise InputError(f"{flag} must be a positive number, not {value:g}.")


@dataclass(frozen=True, kw_only=True)
class Options:
    topic: str | None = None
    time: str | None = None
    angle: str | None = None
    base: str | None = None
    input: str | None = None
    time_unit: str | None = None
    angle_unit: str | None = None
    base_unit: str | None = None
    input_scale: float | None = None
    rate_hz: float | None = None
    counts_per_rev: float | None = None
    window: tuple[float, float] | None = None
    motion: str = "auto"

    def __post_init__(self) -> None:
        check_positive("--rate", self.rate_hz)
        check_positive("--counts-per-rev", self.counts_per_rev)
        check_positive("--input-scale", self.input_scale and abs(self.input_scale))
        for flag, value, choices in (
            ("--time-unit", self.time_unit, TIME_UNITS),
            ("--angle-unit", self.angle_unit, ANGLE_UNITS),
            ("--base-unit", self.base_unit, BASE_UNITS),
            ("--motion", self.motion, MOTIONS),
        ):
            if value is not None and value not in choices:
                raise InputError(f"{flag} is one of {', '.join(choices)}, not '{value}'.")
        if self.rate_hz and self.time_unit:
            raise InputError("--rate and --time-unit both set the time's scale. Give one of them.")
        if self.counts_per_rev and self.angle_unit not in (None, "counts"):
            raise InputError(
                f"--counts-per-rev does not go with --angle-unit {self.angle_unit}. Give one of them."
            )
        if self.window and not self.window[0] < self.window[1]:
            raise InputError("--window must end after it starts, as in --window 2:30.")
