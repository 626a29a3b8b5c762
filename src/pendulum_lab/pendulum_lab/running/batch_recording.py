"""Records a run without ROS as the recorder node would, with simulated time as the clock."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_bags.codec import Codec
from pendulum_bags.contents import DESCRIPTION, EVENTS, JOINT_STATES, PLANS, STATES, STATUSES, BagTopic
from pendulum_bags.packing import LoopPacker
from pendulum_bags.writer import FLUSH_PERIOD_S, BagWriter
from pendulum_common.errors import InputError
from pendulum_common.interruption import signals_held
from pendulum_common.wire import EncoderState, Plan
from pendulum_description.geometry import BASE_JOINT, POLE_JOINT
from pendulum_description.urdf import to_urdf
from pendulum_lab.running.batch import Session

_STATUS_RATE_HZ = 50.0
_NANOSECONDS = 10**9


class _Recorder:
    """The session's observer. It ignores whatever comes after the bag is closed."""

    def __init__(self, session: Session, writer: BagWriter) -> None:
        self._writer: BagWriter | None = writer
        self._waiting: list[tuple[BagTopic, bytes, int]] = []
        self._session = session
        rig = session.rig
        self._packer = LoopPacker()
        self._status, self._event, self._joints = (Codec(t.type) for t in (STATUSES, EVENTS, JOINT_STATES))
        self._joint_names = [joint.name for joint in rig.joints()]
        self._status_steps = max(1, round(rig.rate_hz / _STATUS_RATE_HZ))
        self._told: tuple[int, str, bool] | None = None
        self._flushed_at = self._snapshot_at = session.plant.now
        self._add(DESCRIPTION, Codec(DESCRIPTION.type).encode(data=to_urdf(rig)))

    def _now_ns(self) -> int:
        return round(self._session.plant.now * _NANOSECONDS / self._session.rig.rate_hz)

    def _add(self, topic: BagTopic, data: bytes) -> None:
        if self._writer:
            self._waiting.append((topic, data, self._now_ns()))

    def write(self, close: bool = False) -> None:
        if (writer := self._writer) is None:
            return
        # An interrupt would leave half a record in the file.
        with signals_held():
            waiting, self._waiting, self._writer = self._waiting, [], None
            try:
                for topic, data, now_ns in waiting:
                    writer.add(topic, data, now_ns, now_ns)
                if close:
                    writer.close()
                else:
                    writer.flush()
                    self._writer = writer
            except OSError as error:
                raise InputError(writer.abandon(error)) from None

    def event(self, node: str, kind: str, tick: int, step: int, data: dict[str, Any]) -> None:
        self._add(
            EVENTS, self._event.encode(node=node, kind=kind, tick=tick, step=step, data=json.dumps(data))
        )

    def exchange(self, state: EncoderState, plan: Plan | None) -> None:
        if self._writer is None:
            return
        session = self._session
        loop, now, rate = session.controller.loop, session.plant.now, session.rig.rate_hz
        self._add(STATES, self._packer.state(state))
        if plan is not None:
            self._add(PLANS, self._packer.plan(plan))
            condition = loop.memory.phase, loop.fault, loop.enabled
            if plan.step % self._status_steps == 0 or condition != self._told:
                self._told = condition
                self._add_status(session.controller.status() | {"input": state.input})
        if now - self._snapshot_at >= rate:
            self._snapshot_at = now
            self.event("controller", "snapshot", loop.tick, loop.steps, session.controller.snapshot())
        if now - self._flushed_at >= FLUSH_PERIOD_S * rate:
            self._flushed_at = now
            self.write()

    def _add_status(self, status: dict[str, Any]) -> None:
        self._add(STATUSES, self._status.encode(**status))
        positions = {BASE_JOINT: status["base_position"], POLE_JOINT: status["pole_angle"]}
        velocities = {BASE_JOINT: status["base_velocity"], POLE_JOINT: status["pole_rate"]}
        types, names = self._joints.types, self._joint_names
        stamp = types["builtin_interfaces/msg/Time"](*divmod(self._now_ns(), _NANOSECONDS))
        joints = self._joints.encode(
            header=types["std_msgs/msg/Header"](stamp, ""),
            name=names,
            position=np.array([positions[name] for name in names]),
            velocity=np.array([velocities[name] for name in names]),
            effort=np.array(
                self._session.rig.efforts(
                    status["input"], *(velocities[name] for name in (BASE_JOINT, POLE_JOINT))
                )
            ),
        )
        self._add(JOINT_STATES, joints)


@contextlib.contextmanager
def record_session(session: Session, directory: str | Path) -> Iterator[None]:
    """Records what `session` does in this context to a new bag, which is whole even after an interrupt."""
    recorder = _Recorder(session, BagWriter(directory))
    session.observe(recorder)
    try:
        yield
        recorder.event("simulation", "finished", session.plant.drive.tick, 0, session.summary())
    finally:
        recorder.write(close=True)
