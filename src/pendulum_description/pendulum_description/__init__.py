"""What a rig is: its file, its equations of motion and its URDF."""

import pendulum_common  # noqa: F401 - finds the compiled kernels
