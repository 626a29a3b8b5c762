"""The ways by which a procedure reaches a rig: a serial port, a simulated plant, or ROS."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from pendulum_common.environment import check_ros_available
from pendulum_common.errors import InputError
from pendulum_common.interruption import raise_if_signalled, signals_held
from pendulum_common.wire import EncoderState, Plan
from pendulum_description.rig import Rig
from pendulum_hardware.doctor.findings import CheckError
from pendulum_hardware.doctor.probe import Line
from pendulum_hardware.link.bridge import BOOTLOADER_S, Bridge
from pendulum_hardware.link.bridge_schema import bridge_schema
from pendulum_sim.plant import Plant

# Short enough for Ctrl-C to be prompt.
_WAIT_S = 0.1
_MOST_SILENT_TICKS = 10_000


class SimulatedLine:
    """Time passes only in `receive`. Of `plant`, a procedure sees nothing but its messages."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._plan: Plan | None = None

    def receive(self) -> EncoderState:
        for _ in range(_MOST_SILENT_TICKS):
            raise_if_signalled()
            plan, self._plan = self._plan, None
            self.plant.truth.clear()
            self.plant.advance(plan)
            if (state := self.plant.sample()) is not None:
                return state
        raise CheckError("The simulated link lets no state through. Lower link.loss or link.stall_ms.")

    def send(self, plan: Plan) -> None:
        self._plan = plan

    def is_shared(self) -> bool:
        return False

    def is_bridged(self) -> bool:
        return False

    def confirm_pose(self) -> None:
        """A simulated rig knows its zeros."""


class SerialLine:
    """A thread reads the port, so that the link lives and no state grows old while the user thinks."""

    def __init__(self, rig: Rig, device: str, timeout_s: float) -> None:
        self._timeout_s = max(timeout_s, BOOTLOADER_S + 1)
        settings = {"device": device, "timeout_s": self._timeout_s, "home_at_start": "none"}
        self._bridge = Bridge(rig, bridge_schema(rig).resolve(settings), lambda _: None)
        self._changed = threading.Condition()
        self._newest: EncoderState | None = None
        self._given_up: InputError | None = None
        self._closing = False
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        while not (self._closing or self._given_up):
            self._bridge.wait(_WAIT_S)
            with self._changed:
                try:
                    self._newest = [self._newest, *self._bridge.poll()][-1]
                except InputError as error:
                    self._given_up = error
                self._changed.notify()

    def receive(self) -> EncoderState:
        with self._changed:
            # A little longer than the bridge, which knows better why it gives up.
            for _ in range(round(self._timeout_s / _WAIT_S) + 5):
                raise_if_signalled()
                self._changed.wait_for(lambda: self._newest or self._given_up, _WAIT_S)
                if self._given_up:
                    raise self._given_up
                if self._newest:
                    state, self._newest = self._newest, None
                    return state
            raise CheckError(self._bridge.status.message)

    def send(self, plan: Plan) -> None:
        with self._changed:
            self._bridge.session.send_plan(plan)

    def is_shared(self) -> bool:
        return False

    def is_bridged(self) -> bool:
        return True

    def confirm_pose(self) -> None:
        with self._changed:
            try:
                self._bridge.session.home(by_switches=False)
            except InputError as error:
                raise CheckError(str(error)) from None

    def close(self) -> None:
        self._closing = True
        self._reader.join()
        self._bridge.close()


@contextmanager
def serial_line(rig: Rig, device: str, timeout_s: float) -> Iterator[SerialLine]:
    """Signals are held in it, so that the motor is off before the command ends."""
    with signals_held():
        line = SerialLine(rig, device, timeout_s)
        try:
            yield line
        finally:
            line.close()


def open_line(rig: Rig, device: str | None, namespace: str, timeout_s: float) -> AbstractContextManager[Line]:
    """To the board on `device`, or else to the rig in `namespace`."""
    if device is not None:
        return serial_line(rig, device, timeout_s)
    check_ros_available()
    from pendulum_hardware.doctor.doctor_node import ros_line

    return ros_line(namespace, timeout_s)
