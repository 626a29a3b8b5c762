"""Imports the compiled kernels in place of their sources, but only while those sources are unchanged.

Installed as `_pendulum_kernels/__init__.py`, beside `manifest.json` and the libraries that it names.
`pendulum_common` installs it, and every package with a kernel imports that first.
"""

import hashlib
import json
import os
import sys
from collections.abc import Mapping
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec, PathFinder
from pathlib import Path

MARK = b"# kernel: compiled with mypyc"
MARK_WITHIN_LINES = 5


def interpreter_is_forced() -> bool:
    return os.environ.get("PENDULUM_INTERPRETED", "0") not in ("", "0")


def read_sources(packages: Mapping[str, Path]) -> dict[str, bytes]:
    """The text of every module, by its path from the top of its package: `pendulum_sim/drive.py`."""
    return {
        f"{name}/{file.relative_to(folder)}": file.read_bytes()
        for name, folder in packages.items()
        for file in sorted(folder.rglob("[!.]*.py"))
    }


def kernels_in(sources: Mapping[str, bytes]) -> list[str]:
    return sorted(path for path, text in sources.items() if MARK in text.splitlines()[:MARK_WITHIN_LINES])


def fingerprint(sources: Mapping[str, bytes], inputs: list[str]) -> str:
    """Changes with the text of any of `inputs`, and when a module becomes a kernel or ceases to be one."""
    state = (kernels_in(sources), [(path, sources.get(path)) for path in inputs])
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


def _current_libraries() -> dict[str, str]:
    """Module name to library: all of them or none, because compiled modules call each other directly."""
    if interpreter_is_forced():
        return {}
    home = Path(__file__).parent
    try:
        manifest = json.loads((home / "manifest.json").read_text())
        specs = {name: PathFinder.find_spec(name) for name in manifest["packages"]}
        folders = {name: Path(spec.origin).parent for name, spec in specs.items() if spec and spec.origin}
        if fingerprint(read_sources(folders), manifest["inputs"]) != manifest["fingerprint"]:
            return {}
    except OSError:
        return {}
    suffix, folder = EXTENSION_SUFFIXES[0], home / manifest["folder"]
    return {
        str(file.relative_to(folder)).removesuffix(suffix).replace("/", "."): str(file)
        for file in folder.rglob(f"*{suffix}")
    }


class KernelFinder:
    def __init__(self) -> None:
        self._libraries: dict[str, str] | None = None

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        if not name.startswith("pendulum_"):
            return None
        if self._libraries is None:
            self._libraries = _current_libraries()
        if name not in self._libraries:
            return None
        library = self._libraries[name]
        spec = ModuleSpec(name, ExtensionFileLoader(name, library), origin=library)
        spec.has_location = True
        return spec


def install() -> None:
    if not any(isinstance(finder, KernelFinder) for finder in sys.meta_path):
        sys.meta_path.insert(0, KernelFinder())
