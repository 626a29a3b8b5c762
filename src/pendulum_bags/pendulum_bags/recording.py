"""A bag as named columns: one of ours, or any that holds JointState."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pendulum_bags.contents import JOINT_STATES
from pendulum_bags.decoding.joint_states import read_joint_tables
from pendulum_bags.decoding.lab_columns import Columns, Mark, lab_columns, lab_marks
from pendulum_bags.decoding.lab_topics import LabTopics, choose_topic, read_labs
from pendulum_bags.decoding.timeline import Timeline
from pendulum_bags.storage.reader import Bag
from pendulum_description.rig import Rig

__all__ = ["Mark", "Recording", "read_recording"]


@dataclass(frozen=True)
class Recording:
    """`columns` are equally long and start with `time_s`; docs/formats.md lists them.

    `rig` is None for JointState. `parameters` are by node, as the first snapshot of each has them.
    `notes` are sentences for the user, about damage and the like.
    """

    path: Path
    topic: str
    columns: Columns
    received_ns: NDArray[np.uint64]
    notes: list[str]
    rig: Rig | None = None
    marks: list[Mark] = field(default_factory=list)
    parameters: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def taps(self) -> list[Mark]:
        """Those that the rig really delivered."""
        return [mark for mark in self.marks if mark.kind == "tap"]


def _parameters_at_start(lab: LabTopics) -> dict[str, dict[str, Any]]:
    found = {node: snapshot.get("parameters") for node, snapshot in lab.first_snapshots.items()}
    return {node: values for node, values in found.items() if isinstance(values, dict) and node != "recorder"}


def _lab_recording(lab: LabTopics, rig: Rig) -> Recording:
    bag, received_ns = lab.bag, np.frombuffer(lab.received_ns, np.uint64)
    timeline = Timeline(lab.states, received_ns, rig.rate_hz)
    if timeline.restarts:
        bag.note(f"The rig restarted {timeline.restarts} time(s); time carries on across each restart.")
    if np.any(lab.states["rig_id"] != rig.rig_id):
        bag.note(f"Some states are not from a rig built for the file of '{rig.name}', so units may be wrong.")
    columns = lab_columns(lab, rig, timeline)
    marks = lab_marks(lab, rig, timeline, columns)
    parameters = _parameters_at_start(lab)
    first = timeline.ticks[0]
    # A recorder that starts late hears old snapshots first, and then the changes since.
    for event in lab.events:
        if event.kind == "change" and timeline.place([event.states_before], [event.tick])[0] < first:
            parameters.get(event.node, {}).update(event.data())
    return Recording(
        bag.path, lab.topic, columns, received_ns[timeline.rows], bag.notes, rig, marks, parameters
    )


def read_recording(path: str | Path, topic: str | None = None, rig: Rig | None = None) -> Recording:
    """The bag's EncoderState if it has any, or else its JointState; or the `topic` of either type.

    `rig` decodes states that were recorded without the events that hold their rig file.
    """
    bag = Bag(path)
    labs = read_labs(bag)
    joint_topics = sorted({channel.topic for channel in bag.channels if channel.type == JOINT_STATES.type})
    if topic is not None and (labs or joint_topics):
        topic = choose_topic(bag, [*labs, *joint_topics], topic)
    if labs and topic not in joint_topics:
        lab = labs[choose_topic(bag, list(labs), topic)]
        if rig := lab.rig() or rig:
            return _lab_recording(lab, rig)
        if topic or not joint_topics:
            raise bag.lacks("rig file for its encoder states", "Name it with --rig, or record `events` too.")
    del labs
    if not (tables := read_joint_tables(bag, topic) if joint_topics else {}):
        raise bag.lacks("EncoderState or JointState message", "Record `encoder_state` or `joint_states`.")
    usual = f"/{JOINT_STATES.name}"
    topic = choose_topic(bag, list(tables), topic or (usual if usual in tables else None))
    table = tables[topic]
    return Recording(bag.path, topic, table.columns(), np.frombuffer(table.received_ns, np.uint64), bag.notes)
