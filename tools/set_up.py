"""Bring .venv up to date with the checkout: `python3 -m tools.set_up [--tests]`.

Each step leaves a stamp of its inputs when it ends, and is skipped while the stamp matches.
"""

import contextlib
import fcntl
import os
import shlex
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools import installer, kernel_finder, kernels, messages, prerequisites
from tools.project import PACKAGES, ROOT, BuildError, call, digest, replace_file, requirements

VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
SITE_PACKAGES = VENV / messages.SITE_PACKAGES
STAMPS = VENV / "stamps"
ERROR_LINES = 30


def say(text: str, end: str = "\n") -> None:
    print(text, end=end, file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress(title: str) -> Iterator[None]:
    start, finished = time.monotonic(), threading.Event()

    def show_life() -> None:
        while not finished.wait(2.0):
            say(".", end="")

    say(f"set-up: {title} ", end="")
    threading.Thread(target=show_life, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
        say(f" {time.monotonic() - start:.0f} s")


@contextlib.contextmanager
def lock() -> Iterator[None]:
    """Locks a folder outside .venv, which set-up may have to delete."""
    folder = os.open(ROOT / "tools", os.O_RDONLY)
    try:
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            with progress("waiting for another set-up of this checkout"):
                fcntl.flock(folder, fcntl.LOCK_EX)
        yield
    finally:
        os.close(folder)


def step(name: str, inputs: str, title: str, work: Callable[[], object]) -> None:
    stamp = STAMPS / name
    if stamp.exists() and stamp.read_text() == inputs:
        return
    prerequisites.check(needs_venv=True)
    stamp.unlink(missing_ok=True)
    with progress(title):
        work()
    replace_file(stamp, inputs.encode())


def make_venv() -> None:
    python = Path(sys.executable).resolve()  # may be a link inside the old .venv
    if VENV.is_symlink():
        VENV.unlink()
    shutil.rmtree(VENV, ignore_errors=True)
    call([python, "-m", "venv", VENV], f"Python could not make {VENV}.")


def link_sources() -> None:
    """An editable install, without a second environment to build it in."""
    folders = "".join(f"{package.parent}\n" for package in PACKAGES.values())
    replace_file(SITE_PACKAGES / "pendulum_lab.pth", folders.encode())
    # Not a shebang that names Python, which would fail on a path with spaces.
    script = (
        f"#!/bin/sh\n'''exec' {shlex.quote(str(PYTHON))} \"$0\" \"$@\"\n' '''\n"
        "import sys\n\nfrom pendulum_lab.cli import main\n\n"
        'if __name__ == "__main__":\n    sys.exit(main())\n'
    )
    replace_file(VENV / "bin" / "pendulum", script.encode(), 0o755)


def install_step(name: str, title: str, *lists: str) -> None:
    wanted = requirements(*lists)
    step(name, digest(wanted), title, lambda: installer.install(VENV, wanted))


def build_messages() -> None:
    failure = "pendulum_msgs did not build. The cause is in the lines above."
    call([PYTHON, "-m", "tools.messages", VENV], failure, cwd=ROOT)


@contextlib.contextmanager
def compiling_kernels() -> Iterator[None]:
    """Beside the body's work. A failure is reported once, and not tried again until the sources change."""
    wanted = kernels.fingerprint(kernel_finder.read_sources(PACKAGES))
    failed = STAMPS / "kernels-failed"
    has_failed = failed.exists() and failed.read_text() == wanted
    if kernel_finder.interpreter_is_forced() or has_failed or kernels.is_built(SITE_PACKAGES, wanted):
        yield
        return
    with ThreadPoolExecutor(1) as beside:
        command = [str(PYTHON), "-m", "tools.kernels"]
        compiling = beside.submit(call, command, "the kernels did not compile", cwd=ROOT)
        yield
        try:
            with progress("compiling the kernels"):
                compiling.result()
        except BuildError as error:
            say(f"set-up: {error}, so they run interpreted. To see why: .venv/bin/python -m tools.kernels")
            replace_file(failed, wanted.encode())


def set_up(*, tests: bool) -> None:
    if not PYTHON.exists():
        shutil.rmtree(STAMPS, ignore_errors=True)
    # A virtual environment holds absolute paths, so one that was moved or copied is made again.
    step("venv", digest([str(VENV), str(messages.SITE_PACKAGES)]), "making .venv", make_venv)
    install_step("libraries", "installing ROS 2 and the libraries", "ros", "build", "runtime")
    if tests:
        install_step("test-tools", "installing the test tools", "ros", "build", "runtime", "test")
    step("sources", digest([Path(__file__).read_bytes(), *PACKAGES]), "linking the sources", link_sources)
    with compiling_kernels():
        step("messages", messages.fingerprint(), "building the messages", build_messages)


def main() -> int:
    try:
        with lock():
            set_up(tests="--tests" in sys.argv)
    except BuildError as error:
        for line in error.output.splitlines()[-ERROR_LINES:]:
            say(f"    {line}")
        say(f"set-up: {error}")
        return 2
    except OSError as error:
        say(f"set-up: {error}. The checkout must be writable, with 2 GB free.")
        return 2
    except KeyboardInterrupt:
        say("set-up: interrupted. Run the same command to go on.")
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
