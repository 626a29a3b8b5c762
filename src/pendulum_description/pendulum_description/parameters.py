"""Keeps the released names that laws import."""

from pendulum_common.parameters import Parameter, Values

__all__ = ["Parameter", "Values"]
