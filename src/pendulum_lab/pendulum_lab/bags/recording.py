"""Keeps the released names of `pendulum_bags.recording`."""

from pendulum_bags.recording import Recording, read_recording

__all__ = ["Recording", "read_recording"]
