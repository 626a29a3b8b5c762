"""Gain design, estimators, laws, swing-up, supervisor and planner."""

import pendulum_common  # noqa: F401 - finds the compiled kernels
