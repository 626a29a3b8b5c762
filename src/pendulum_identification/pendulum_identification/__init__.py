"""Identification of a pendulum from a recording. `identify` and its result are the public part."""

from pathlib import Path

import pendulum_common  # noqa: F401 - finds the compiled kernels
from pendulum_identification.fitting.results import Identification
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.options import Options
from pendulum_identification.pipeline import identify_file

__all__ = ["Estimate", "Identification", "identify"]


def identify(
    path: str | Path,
    *,
    topic: str | None = None,
    time: str | int | None = None,
    angle: str | int | None = None,
    base: str | int | None = None,
    input: str | int | None = None,  # noqa: A002 - named like the flag
    time_unit: str | None = None,
    angle_unit: str | None = None,
    base_unit: str | None = None,
    input_scale: float | None = None,
    rate_hz: float | None = None,
    counts_per_rev: float | None = None,
    window: tuple[float, float] | None = None,
    motion: str = "auto",
) -> Identification:
    """Fits the pole's equation to a free swing, or with an input gain to a driven rig. From hanging:

        angle'' = -ω₀² sin(angle) - viscous rate - coulomb sign(rate) - drag rate |rate|

    The keywords are the flags of `pendulum identify`, needed only where the file is ambiguous. Columns go
    by name, or by number from 1; `window` is in seconds from the first sample. Raises `InputError`, a
    `ValueError`, for a file that is unreadable, ambiguous or holds no swing. A poor fit is returned, with
    `quality == "poor"`.
    """
    time, angle, base, input_name = (
        None if name is None else str(name) for name in (time, angle, base, input)
    )
    options = Options(
        topic=topic,
        time=time,
        angle=angle,
        base=base,
        input=input_name,
        time_unit=time_unit,
        angle_unit=angle_unit,
        base_unit=base_unit,
        input_scale=input_scale,
        rate_hz=rate_hz,
        counts_per_rev=counts_per_rev,
        window=window,
        motion=motion,
    )
    return identify_file(Path(path).expanduser(), options)
