"""A bag as a table: the lab's own, or any with JointState."""

from pathlib import Path

from pendulum_bags.recording import read_recording
from pendulum_description.rig import Rig
from pendulum_identification.reading.table import Column, Table

_OWN_COLUMNS = ("time_s", "pole_angle_rad", "base_position", "base_velocity", "input", "flags")


def read_bag(path: Path, topic: str | None, rig: Rig | None) -> list[Table]:
    recording = read_recording(path, topic, rig)
    columns = tuple(
        Column(
            name,
            index + 1,
            recording.columns[name].astype(float),
            "rad" if name.endswith("/position") else None,
        )
        for index, name in enumerate(_OWN_COLUMNS if recording.rig else recording.columns)
    )
    return [Table(columns, notes=tuple(recording.notes), rig=recording.rig)]
