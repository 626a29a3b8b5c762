"""Gathers one lab's states, statuses and events from a bag, compactly and in one pass."""

import json
from array import array
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from pendulum_bags.codec import Codec, Layout
from pendulum_bags.contents import EVENTS, STATES, STATUSES
from pendulum_bags.storage.channels import Channel
from pendulum_bags.storage.reader import Bag
from pendulum_common.errors import InputError, suggest
from pendulum_control.memory import PHASES
from pendulum_description.rig import Rig, rig_from

# A day at 200 Hz.
MAX_SAMPLES = 20_000_000
# Those of format version 1. A field that is added later must be optional here.
STATE_FIELDS = (
    "tick", "boot_id", "rig_id", "pole_count", "base_count", "index_count", "input", "drive_velocity",
    "controller_id", "round_trip", "index_pulses", "taps", "fault_count", "fault", "flags",
)  # fmt: skip
STATUS_COLUMNS = ("states_before", "tick", "phase", "reference", "pole_angle", "pole_rate")


@dataclass(frozen=True, slots=True)
class Event:
    """As pendulum_msgs/Event. `states_before` is its place among the states, which tells its rig's boot."""

    node: str
    kind: str
    tick: int
    step: int
    text: str
    states_before: int

    def data(self) -> dict[str, Any]:
        """Parsed on demand, because an hour's snapshots would be large."""
        return parse_data(self.text)


def parse_data(text: str) -> dict[str, Any]:
    """An event's data. Empty if it is no JSON object."""
    try:
        parsed = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return parsed if isinstance(parsed, dict) else {}


def rig_in(snapshot: dict[str, Any]) -> Rig | None:
    """The rig of a node's snapshot, always from the text in it and never from a file that it names."""
    text, parameters = snapshot.get("rig_file"), snapshot.get("parameters")
    return rig_from(parameters, text) if isinstance(text, str) and isinstance(parameters, dict) else None


class LabTopics:
    """One namespace. Of the snapshots, it keeps all the controller's and each other node's first."""

    def __init__(self, bag: Bag, namespace: str) -> None:
        self.bag = bag
        self.namespace = namespace
        self.topic = ""
        self.events: list[Event] = []
        self.faults: list[Event] = []
        self.received_ns = array("Q")
        self.statuses = array("d")  # rows of STATUS_COLUMNS
        self.first_snapshots: dict[str, dict[str, Any]] = {}
        self._fault = ""
        self._states = bytearray()
        self._layout: Layout | None = None

    @property
    def states(self) -> NDArray[Any]:
        """Records of STATE_FIELDS, as they arrived."""
        assert self._layout
        return self._layout.table(self._states)

    def rig(self) -> Rig | None:
        """The controller's, whose rig file holds the calibration that was in use; or else any node's."""
        snapshots = self.first_snapshots
        rigs = (rig_in(snapshots[node]) for node in sorted(snapshots, key=lambda node: node != "controller"))
        try:
            return next(filter(None, rigs), None)
        except InputError as error:
            raise InputError(f"In {self.bag.path}, {error}") from None

    def add_state(self, channel: Channel, received_ns: int, data: bytes) -> bool:
        if self._layout is None:
            self.topic, self._layout = channel.topic, Layout(channel.type, channel.definition, STATE_FIELDS)
        if channel.topic != self.topic or not self._layout.fits(data):
            return False
        self._states += data[: self._layout.size]
        self.received_ns.append(received_ns)
        check_sample_count(self.bag, len(self.received_ns))
        return True

    def add_status(self, status: Any) -> None:
        place = len(self.received_ns)
        phase = PHASES.index(status.phase) if status.phase in PHASES else -1
        self.statuses.extend(
            (place, status.tick, phase, status.reference, status.pole_angle, status.pole_rate)
        )
        if status.fault and status.fault != self._fault:
            text = json.dumps({"cause": status.fault})
            self.faults.append(Event("controller", "fault", status.tick, 0, text, place))
        self._fault = status.fault

    def add_event(self, message: Any) -> None:
        event = Event(
            message.node, message.kind, message.tick, message.step, message.data, len(self.received_ns)
        )
        if event.kind == "snapshot" and event.node not in self.first_snapshots:
            self.first_snapshots[event.node] = event.data()
        if event.kind != "snapshot" or event.node == "controller":
            self.events.append(event)


def check_sample_count(bag: Bag, count: int) -> None:
    if count > MAX_SAMPLES:
        raise InputError(
            f"{bag.path} holds more than {MAX_SAMPLES} samples. Split it with `ros2 bag convert`."
        )


def choose_topic(bag: Bag, topics: list[str], asked: str | None) -> str:
    """The one that is `asked` for, or the only one."""
    if asked is None:
        if len(topics) > 1:
            listed = ", ".join(sorted(topics))
            raise InputError(f"{bag.path} holds several topics: {listed:.300}. Choose with --topic.")
        return topics[0]
    if (topic := "/" + asked.lstrip("/")) not in topics:
        raise InputError(f"{bag.path} has no usable topic '{asked:.60}'. {suggest(topic, topics)}")
    return topic


def read_labs(bag: Bag, with_statuses: bool = True) -> dict[str, LabTopics]:
    """Every lab of which the bag holds states, by the topic of those."""
    types = {STATES.type, EVENTS.type, *([STATUSES.type] if with_statuses else [])}
    labs: dict[str, LabTopics] = {}
    known: dict[Channel, tuple[LabTopics, Codec | None]] = {}
    unreadable = 0
    for channel, received_ns, data in bag.messages(lambda channel: channel.type in types):
        if (entry := known.get(channel)) is None:
            lab = labs.setdefault(channel.namespace, LabTopics(bag, channel.namespace))
            codec = None if channel.type == STATES.type else Codec(channel.type, channel.definition)
            entry = known[channel] = lab, codec
        lab, codec = entry
        if codec is None:
            unreadable += not lab.add_state(channel, received_ns, data)
            continue
        try:
            (lab.add_event if channel.type == EVENTS.type else lab.add_status)(codec.decode(data))
        except AttributeError:  # not decoded, or without a field
            unreadable += 1
    if unreadable:
        bag.note(f"{unreadable} messages could not be decoded, and were left out.")
    return {lab.topic: lab for lab in labs.values() if lab.received_ns}
