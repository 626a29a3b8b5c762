"""Keeps the released names of `pendulum_identification`."""

from pendulum_identification import Estimate, Identification, identify

__all__ = ["Estimate", "Identification", "identify"]
