"""Keeps the released names of `pendulum_bags.recording`."""

from pendulum_bags.decoding.lab_columns import Mark
from pendulum_bags.recording import Recording, read_recording

__all__ = ["Mark", "Recording", "read_recording"]
