"""Hatchling hooks that add the built messages, the compiled kernels and the firmware to the wheel."""

import contextlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

# Hatchling loads this file by its path, not as part of a package.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tools import kernels, messages, prerequisites
from tools.project import ROOT, BuildError, firmware_sources, requirements


@contextlib.contextmanager
def _without_traceback() -> Iterator[None]:
    try:
        yield
    except BuildError as error:
        sys.exit(f"{error.output}\n{error}")


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        metadata["dependencies"] = requirements("ros", "runtime")


class CompiledParts(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        with _without_traceback():
            prerequisites.check(needs_venv=False)
        return requirements("ros", "build")

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._staging = tempfile.TemporaryDirectory(prefix="pendulum-wheel-")
        prefix = Path(self._staging.name)
        site_packages = prefix / messages.SITE_PACKAGES
        with _without_traceback():
            messages.build(prefix)
            kernels.build(site_packages)
        build_data.update(pure_python=False, infer_tag=True)
        for path in site_packages.iterdir():
            if path.suffix != ".egg-info":
                build_data["force_include"][str(path)] = path.name
        for path in firmware_sources():
            build_data["force_include"][str(path)] = f"pendulum_hardware/{path.relative_to(ROOT)}"
        # The ROS wheels put their libraries and definitions at the top of the environment, and look there.
        for path in (*prefix.glob("lib/*.so"), prefix / "share"):
            build_data["shared_data"][str(path)] = str(path.relative_to(prefix))

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._staging.cleanup()
