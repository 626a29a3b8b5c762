"""An inverted-pendulum control lab."""

import pendulum_common  # noqa: F401 - finds the compiled kernels
