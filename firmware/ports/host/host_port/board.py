"""The compiled firmware on a bench, in simulated time or by the wall clock."""

import ctypes
import secrets
import threading
import time
from pathlib import Path

from host_port.bench import Bench
from host_port.pins import Outputs, State

_REPEAT_AFTER_S = 0.05


class Board:
    """A library holds one board at a time: `disconnect` one before starting the next."""

    def __init__(
        self, library: Path, bench: Bench, domain_id: int, namespace: str = "", serial_descriptor: int = -1
    ) -> None:
        self.bench = bench
        self.outputs = Outputs()
        self.state = State()
        self._namespace = namespace.encode()  # the firmware keeps a pointer into it
        self._firmware = firmware = ctypes.CDLL(str(library))
        firmware.board_answered.restype = firmware.board_connected.restype = ctypes.c_bool
        firmware.board_start(secrets.randbits(31), domain_id, self._namespace, serial_descriptor)

    @property
    def connected(self) -> bool:
        return bool(self._firmware.board_connected())

    def tick(self) -> None:
        """What the timer does. It never touches ROS."""
        outputs, state = Outputs(), State()
        self._firmware.board_tick(*map(ctypes.byref, (self.bench.sample(), outputs, state)))
        self.outputs, self.state = outputs, state
        self.bench.play(outputs)

    def spin(self, timeout_ms: int = 1) -> None:
        """What the main loop does."""
        self._firmware.board_spin(timeout_ms)

    def step(self, patience_s: float = 30.0) -> bool:
        """A tick in lockstep: repeats the state until a plan answers it. False if none does in time."""
        self.tick()
        began = repeated = time.monotonic()
        while True:
            self.spin()
            if self._firmware.board_answered():
                return True
            now = time.monotonic()
            if now - began > patience_s:
                return False
            if now - repeated > _REPEAT_AFTER_S:
                self._firmware.board_repeat_state()
                repeated = now

    def run(self, stop: threading.Event) -> None:
        """By the wall clock until `stop`, with the tick on a thread that the link cannot block."""
        timer = threading.Thread(target=self._keep_time, args=(stop,))
        timer.start()
        try:
            while not stop.is_set():
                self.spin()
        finally:
            stop.set()
            timer.join()

    def _keep_time(self, stop: threading.Event) -> None:
        due, period = time.monotonic(), self.bench.rig.period
        while not stop.wait(due - time.monotonic()):
            self.tick()
            # Ticks that a busy computer missed are not made up in a burst, which no board would send.
            due = max(due + period, time.monotonic() + period / 2)

    def disconnect(self) -> None:
        self._firmware.board_disconnect()
