"""The firmware's own serial link behind a pseudo-terminal, with a base that follows its steps."""

import contextlib
import ctypes
import functools
import os
import select
import shutil
import subprocess
import tempfile
import threading
import tty
from pathlib import Path

import pytest

from pendulum_hardware.boards.catalogue import board_named
from support import ROOT


@functools.cache
def _library():
    if shutil.which("cc") is None:
        pytest.skip("no C compiler is installed")
    folders = [ROOT / "firmware" / name for name in ("core", "serial")]
    sources = [Path(__file__).with_name("desk_board.c"), *(c for f in folders for c in f.glob("*.c"))]
    with tempfile.TemporaryDirectory() as scratch:
        library = f"{scratch}/desk.so"
        includes = [f"-I{folder}" for folder in folders]
        subprocess.run(["cc", "-shared", "-fPIC", *includes, *sources, "-lm", "-o", library], check=True)
        return ctypes.CDLL(library)


class DeskBoard:
    """`path` is its port. The base has end switches at its stops, and the pole is wherever a test puts it."""

    def __init__(self, rig, folder, board="mega"):
        self.rig, self.path, self.code = rig, str(folder / "ttyDESK"), board_named(board).code
        self.time = self.position = 0.0
        self.pole_count = self.steps_made = self.servo_us = 0
        self.driver_on = self.ever_on = self.switch_broken = self.deaf = self.restart_soon = self.is_paced = (
            False
        )
        self.heard = b""
        self.master = self._slave = None
        self._c = _library()
        self._answer, self._pins = ctypes.create_string_buffer(1 << 16), (ctypes.c_int32 * 4)()
        self.restart()
        self.plug_in()

    def restart(self):
        self._c.desk_restart(self.code)

    def plug_in(self):
        self.master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self.master, False)
        Path(self.path).symlink_to(os.ttyname(self._slave))

    def unplug(self):
        if self.master is not None:
            Path(self.path).unlink()
            os.close(self.master)
            os.close(self._slave)
            self.master = None

    def say(self, data):
        if self.master is not None:
            with contextlib.suppress(BlockingIOError):
                os.write(self.master, data)

    def listen(self, wait_s=0):
        if self.master is None or not select.select([self.master], [], [], wait_s)[0]:
            return b""
        data = os.read(self.master, 4096)
        self.heard += data
        return b"" if self.deaf else data

    def exchange(self, data):
        size = self._c.desk_exchange(data, ctypes.c_size_t(len(data)), self._answer, int(self.time * 1000))
        return ctypes.string_at(self._answer, size)

    def tick(self, wait_s=0):
        """Gives what the board says, without saying it."""
        said = self.exchange(self.listen(wait_s))
        rig = self.rig
        pressed = self.switch_broken or abs(self.position) > (rig.actuator().travel or 1)
        base_count = round(self.position / rig.base_per_count) if rig.base_sensor else 0
        self._c.desk_tick(self.pole_count, base_count, pressed, self._pins)
        self.driver_on, steps, _, self.servo_us = self._pins
        self.ever_on |= bool(self.driver_on)
        self.steps_made += abs(steps)
        self.position += steps * rig.step_size
        self.time += rig.period
        return said + self.exchange(b"")

    @contextlib.contextmanager
    def running(self):
        """In a thread. It ticks when the computer speaks, or else after a tick's time."""
        done = threading.Event()

        def run():
            while not done.is_set():
                if self.restart_soon:
                    self.restart_soon = False
                    self.restart()
                self.say(self.tick(self.rig.period))
                done.wait(self.rig.period * self.is_paced)

        thread = threading.Thread(target=run)
        thread.start()
        try:
            yield self
        finally:
            done.set()
            thread.join()
            self.unplug()
