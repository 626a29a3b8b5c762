"""Where things are in a checkout, and what every build step shares."""

import hashlib
import os
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ROOT / "tools"
MESSAGES = ROOT / "src" / "pendulum_msgs"
PACKAGES = {
    name: ROOT / "src" / name / name
    for name in (
        "pendulum_common",
        "pendulum_description",
        "pendulum_sim",
        "pendulum_control",
        "pendulum_bags",
        "pendulum_identification",
        "pendulum_hardware",
        "pendulum_lab",
    )
}


class BuildError(Exception):
    """A step failed; `output` is what its tool printed."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(message)
        self.output = output


def requirements(*lists: str) -> list[str]:
    text = "\n".join((TOOLS / "requirements" / f"{name}.txt").read_text() for name in lists)
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def firmware_sources() -> list[Path]:
    """What an install needs to build the boards' images and to emulate them."""
    left_out = {"tests", "host", "__pycache__", "node_modules"}
    files = sorted(path for path in (ROOT / "firmware").glob("*/**/*") if path.is_file())
    return [path for path in files if left_out.isdisjoint(path.relative_to(ROOT).parts)]


def digest(parts: Iterable[str | bytes]) -> str:
    joined = b"\0".join(part.encode() if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(joined).hexdigest()[:16]


def call(
    command: Sequence[str | Path],
    failure: str,
    *,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
) -> str:
    """Run a tool quietly and return its output, or raise BuildError(failure)."""
    try:
        done = subprocess.run(
            command,
            cwd=cwd,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            check=False,
        )
    except OSError as error:
        raise BuildError(failure, str(error)) from error
    if done.returncode:
        raise BuildError(failure, done.stdout)
    return done.stdout


def replace_file(target: Path, content: bytes, mode: int = 0o644) -> None:
    """Write by renaming, so that a running program keeps the old file and a new one sees a whole file."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.partial")
    partial.write_bytes(content)
    partial.chmod(mode)
    partial.replace(target)


def merge_tree(source: Path, target: Path) -> None:
    for file in source.rglob("*"):
        if file.is_file():
            replace_file(target / file.relative_to(source), file.read_bytes(), file.stat().st_mode)


def find_program(name: str, beside: Path) -> str:
    """Prefer the copy that was installed with the build requirements."""
    return shutil.which(name, path=f"{beside}{os.pathsep}{os.environ.get('PATH', '')}") or name
