"""Compile the modules marked as kernels with mypyc, for `kernel_finder` to import.

`.venv/bin/python -m tools.kernels` compiles them into that environment and shows mypyc's errors.
"""

import ast
import json
import shutil
import sys
import sysconfig
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from tools import kernel_finder
from tools.project import PACKAGES, BuildError, call, digest, merge_tree, replace_file, requirements

HOME = "_pendulum_kernels"
BUILDS_KEPT = 4  # a running program may yet import from an earlier one

# Other libraries count as untyped, so that the code is the same whichever of them are installed.
# Without fused multiply-adds, the results equal the interpreter's to the last bit.
# Without interposition, the compiler inlines one kernel into another.
# Tuned for a Core 2, it copies tuples in words: wider loads wait for the stores that made the tuple.
_SETUP_SCRIPT = """
import platform

from mypyc.build import mypycify
from setuptools import setup

options = ["--config-file=", "--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
extensions = mypycify(options + {kernels!r}, opt_level="3", debug_level="0", group_name="pendulum_kernels")
flags = ["-ffp-contract=off", "-fno-semantic-interposition", "-fno-plt", "-Wno-error"]
flags += ["--param=max-inline-insns-auto=150", "-fno-math-errno"]
if platform.machine() == "x86_64":
    flags.append("-mtune=core2")
for extension in extensions:
    extension.extra_compile_args = [*extension.extra_compile_args, *flags]
setup(name="kernels", packages=[], ext_modules=extensions, script_args=["-q", "build_ext", "-b", "libraries"])
"""


def _imported_files(path: str, text: bytes) -> Iterator[str]:
    """Every path that an import in this module could mean."""
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):
        return
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = []
            if isinstance(node, ast.ImportFrom):
                base = path.split("/")[: -node.level] + (node.module.split(".") if node.module else [])
            for alias in node.names:
                parts = base + alias.name.split(".")
                for module in ("/".join(parts), "/".join(parts[:-1])):
                    yield from (f"{module}.py", f"{module}/__init__.py")


def inputs_of(sources: Mapping[str, bytes]) -> list[str]:
    """The kernels and all that they import, since mypyc copies constants and types from there too."""
    found: set[str] = set()
    waiting = kernel_finder.kernels_in(sources)
    while waiting:
        path = waiting.pop()
        if path in sources and path not in found:
            found.add(path)
            waiting.extend(_imported_files(path, sources[path]))
    return sorted(found)


def fingerprint(sources: Mapping[str, bytes]) -> str:
    """Of the sources and of the way they are built."""
    recipe = [Path(file).read_bytes() for file in (__file__, kernel_finder.__file__)]
    return digest([kernel_finder.fingerprint(sources, inputs_of(sources)), *recipe, *requirements("build")])


def _compile(sources: Mapping[str, bytes], target: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="pendulum-kernels-") as scratch:
        for path, text in sources.items():
            replace_file(Path(scratch, path), text)
        script = _SETUP_SCRIPT.format(kernels=kernel_finder.kernels_in(sources))
        call([sys.executable, "-c", script], "The kernels did not compile.", cwd=Path(scratch))
        merge_tree(Path(scratch, "libraries"), target)


def build(site_packages: Path, packages: Mapping[str, Path] = PACKAGES) -> None:
    # Read once, so that an edit during the build cannot pass for compiled.
    sources = kernel_finder.read_sources(packages)
    home, inputs, folder = site_packages / HOME, inputs_of(sources), f"build-{fingerprint(sources)}"
    _compile(sources, home / folder)
    manifest = {
        "packages": list(packages),
        "inputs": inputs,
        "fingerprint": kernel_finder.fingerprint(sources, inputs),
        "folder": folder,
    }
    replace_file(home / "__init__.py", Path(kernel_finder.__file__).read_bytes())
    replace_file(home / "manifest.json", json.dumps(manifest).encode())
    for old in sorted(home.glob("build-*"), key=lambda path: path.stat().st_mtime)[:-BUILDS_KEPT]:
        shutil.rmtree(old)


def is_built(site_packages: Path, build_fingerprint: str) -> bool:
    manifest = site_packages / HOME / "manifest.json"
    return manifest.exists() and json.loads(manifest.read_text())["folder"] == f"build-{build_fingerprint}"


if __name__ == "__main__":
    try:
        build(Path(sysconfig.get_path("platlib")))
    except BuildError as error:
        sys.exit(error.output or str(error))
