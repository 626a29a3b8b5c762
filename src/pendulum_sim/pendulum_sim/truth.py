"""The simulation's true state: as CSV, and summed up in memory that does not grow."""

import math
import struct
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from pendulum_common import wire
from pendulum_common.files import open_new
from pendulum_description.rig import Rig
from pendulum_sim.plant import Plant

CSV_COLUMNS = ("time_s", "pole_angle_rad", "base_position", "base_velocity", "input")
COLUMNS = (*CSV_COLUMNS, "flags")
Rows = NDArray[np.float64]

# The pole is up once it has stayed this near upright for this long. A swing passes through more quickly.
UP_ANGLE = math.radians(20)
UP_TIME_S = 1.0
_ROWS_PER_WRITE = 50


def take_rows(plant: Plant) -> Rows:
    """One row of COLUMNS for each tick since the last call."""
    values, plant.truth = plant.truth, []
    # Twice as fast as NumPy's own conversions of a list.
    return np.frombuffer(struct.pack(f"{len(values)}d", *values)).reshape(-1, len(COLUMNS))


class CsvWriter:
    def __init__(self, file: IO[str]) -> None:
        self._file = file
        file.write(",".join(CSV_COLUMNS) + "\n")

    def add(self, rows: Rows) -> None:
        np.savetxt(self._file, rows[:, : len(CSV_COLUMNS)] + 0.0, fmt="%.10g", delimiter=",")
        self._file.flush()


class Summary:
    """Whether the pole came up and stayed up, and figures for the time since it did."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._ticks = 0
        self._near_since: float | None = None
        self._up_time: float | None = None
        self._fell_time: float | None = None
        self._peak_base = 0.0
        self._saturated = 0
        self._last = np.zeros(len(COLUMNS))
        self._count = 0
        self._peak_angle = self._angle_squares = self._input_squares = 0.0

    def add(self, rows: Rows) -> None:
        if not len(rows):
            return
        fallen = math.radians(self._rig.fallen_angle_deg)
        if self._ticks == 0 and abs(rows[0, 1]) <= UP_ANGLE:
            self._up_time = 0.0
        self._ticks += len(rows)
        self._last = rows[-1]
        self._peak_base = max(self._peak_base, float(np.abs(rows[:, 2]).max()))
        self._saturated += int(np.count_nonzero(rows[:, 5].astype(int) & wire.FLAG_SATURATED))
        if self._up_time is None:
            rows = self._once_up(rows)
        angle, applied = np.abs(rows[:, 1]), rows[:, 4]
        self._count += len(rows)
        self._peak_angle = max(self._peak_angle, float(angle.max(initial=0.0)))
        self._angle_squares += float(np.square(angle).sum())
        self._input_squares += float(np.square(applied).sum())
        if self._up_time is not None and self._fell_time is None and self._peak_angle > fallen:
            self._fell_time = float(rows[np.argmax(angle > fallen), 0])

    def _once_up(self, rows: Rows) -> Rows:
        """The rows from when a stretch near upright has lasted, which leaves the catch out of the figures."""
        start = 0
        for end in [*np.flatnonzero(np.abs(rows[:, 1]) > UP_ANGLE), len(rows)]:
            if end > start:
                if self._near_since is None:
                    self._near_since = float(rows[start, 0])
                if rows[end - 1, 0] - self._near_since >= UP_TIME_S:
                    self._up_time = self._near_since
                    return rows[rows[:, 0] - self._near_since >= UP_TIME_S]
            if end < len(rows):
                start, self._near_since = end + 1, None
        return rows[:0]

    def as_dict(self) -> dict[str, Any]:
        up = self._up_time is not None
        return {
            "duration_s": self._ticks * self._rig.period,
            "ticks": self._ticks,
            "balanced": up and self._fell_time is None,
            "fell": self._fell_time is not None,
            "up_time_s": self._up_time,
            "fell_time_s": self._fell_time,
            "rms_pole_angle_rad": math.sqrt(self._angle_squares / self._count) if up else None,
            "peak_pole_angle_rad": self._peak_angle if up else None,
            "rms_input": math.sqrt(self._input_squares / self._count) if up else None,
            "peak_base_position": self._peak_base,
            "final_pole_angle_rad": float(self._last[1]),
            "final_base_position": float(self._last[2]),
            "saturated_ticks": self._saturated,
        }


class TruthLog:
    """A running node's summary and CSV file. An empty `csv` writes none."""

    def __init__(self, rig: Rig, plant: Plant, csv: str) -> None:
        self._plant, self._summary = plant, Summary(rig)
        self._csv = CsvWriter(open_new(csv)) if csv else None

    def catch_up(self) -> None:
        rows = take_rows(self._plant)
        self._summary.add(rows)
        if self._csv:
            self._csv.add(rows)

    def note_tick(self) -> None:
        if self._plant.now % _ROWS_PER_WRITE == 0:
            self.catch_up()

    def summary(self) -> dict[str, Any]:
        self.catch_up()
        return self._summary.as_dict() | {"taps": self._plant.taps}
