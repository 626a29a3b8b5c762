"""The simulated rig: physics, encoders, drive, link and tapper."""

import pendulum_common  # noqa: F401 - finds the compiled kernels
