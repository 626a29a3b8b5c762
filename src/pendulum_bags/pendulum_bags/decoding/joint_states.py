"""Any bag's sensor_msgs/JointState as columns."""

from array import array
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pendulum_bags.codec import Codec
from pendulum_bags.contents import JOINT_STATES
from pendulum_bags.decoding.lab_topics import check_sample_count
from pendulum_bags.storage.reader import Bag
from pendulum_common.errors import InputError

QUANTITIES = ("position", "velocity", "effort")
MAX_COLUMNS = 3000
MAX_VALUES = 200_000_000


class JointTable:
    """One topic. Its messages may each name other joints, in any order, and leave out any quantity."""

    def __init__(self, bag: Bag) -> None:
        self._bag = bag
        self.stamps_ns, self.received_ns = array("q"), array("Q")
        # By the joints and quantities that a message has: its columns, and the rows and values of all such.
        self._forms: dict[tuple[Any, ...], tuple[list[str], array[int], bytearray]] = {}
        self._names: dict[str, None] = {}

    def add(self, message: Any, received_ns: int) -> None:
        values = message.position, message.velocity, message.effort
        form = (*map(len, values), *message.name)
        if form not in self._forms:
            self._forms[form] = self._column_names(message.name, values), array("q"), bytearray()
        _, rows, numbers = self._forms[form]
        rows.append(len(self.stamps_ns))
        for part in values:
            numbers += part.astype(float, copy=False).tobytes()
        self.stamps_ns.append(message.header.stamp.sec * 10**9 + message.header.stamp.nanosec)
        self.received_ns.append(received_ns)
        check_sample_count(self._bag, len(self.stamps_ns))
        if len(self._names) > MAX_COLUMNS or len(self._names) * len(self.stamps_ns) > MAX_VALUES:
            raise InputError(
                f"{self._bag.path} holds more than {MAX_COLUMNS} columns or {MAX_VALUES} values of joints. "
                "Record fewer joints, or split it with `ros2 bag convert`."
            )

    def _column_names(self, given: list[str], values: tuple[Any, ...]) -> list[str]:
        joints: dict[str, None] = {}
        for index in range(min(max(map(len, values)), MAX_COLUMNS + 1)):
            name = (given[index] if index < len(given) else "") or f"joint_{index}"
            joints[f"{name}_{index}" if name in joints else name] = None
        held = list(zip(QUANTITIES, map(len, values), strict=True))
        self._names |= {
            f"{joint}/{quantity}": None
            for index, joint in enumerate(joints)
            for quantity, count in held
            if index < count
        }
        return [f"{joint}/{quantity}" for quantity, count in held for joint in list(joints)[:count]]

    def _times_ns(self) -> NDArray[Any]:
        """The stamps, which may be in simulated time, unless they stand still or go back."""
        stamps = np.frombuffer(self.stamps_ns, np.int64)
        steps = np.diff(stamps)
        if np.all(steps >= 0) and 2 * np.count_nonzero(steps) >= len(steps):
            return stamps
        self._bag.note("The header stamps stand still or go back, so time is when each message was recorded.")
        return np.frombuffer(self.received_ns, np.int64)

    def columns(self) -> dict[str, NDArray[Any]]:
        """`time_s` from the first message, then JOINT/QUANTITY, with NaN where a message lacks it."""
        times = self._times_ns()
        columns: dict[str, NDArray[Any]] = {"time_s": (times - times[0]) / 1e9} | dict.fromkeys(
            self._names, times[:0]
        )
        for names, rows, numbers in self._forms.values():
            table = np.frombuffer(numbers).reshape(len(rows), len(names))
            for name, values in zip(names, table.T, strict=True):
                if len(rows) == len(times):
                    columns[name] = values
                    continue
                if not len(columns[name]):
                    columns[name] = np.full(len(times), np.nan)
                columns[name][np.frombuffer(rows, np.int64)] = values
        return columns


def read_joint_tables(bag: Bag, topic: str | None) -> dict[str, JointTable]:
    """By topic: all that have messages, or only `topic`."""
    codec, tables, unreadable = Codec(JOINT_STATES.type), dict[str, JointTable](), 0
    for channel, received_ns, data in bag.messages(
        lambda channel: channel.type == JOINT_STATES.type and topic in (None, channel.topic)
    ):
        if (message := codec.decode(data)) is None:
            unreadable += 1
            continue
        if channel.topic not in tables:
            tables[channel.topic] = JointTable(bag)
        tables[channel.topic].add(message, received_ns)
    if unreadable:
        bag.note(f"{unreadable} JointState messages could not be decoded, and were left out.")
    return tables
