"""What knows no rig: errors, files, parameter schemas, the loop's messages and the nodes' base class."""

import contextlib
import importlib

# Where the kernels have not been compiled, there is no such module, and they run interpreted.
with contextlib.suppress(ModuleNotFoundError):
    importlib.import_module("_pendulum_kernels").install()
