"""What passed between rig and controller, in the form that a replay needs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pendulum_bags.codec import Layout
from pendulum_bags.contents import PLANS, TAKEN_COMMANDS
from pendulum_bags.decoding.lab_topics import STATE_FIELDS, Event, LabTopics
from pendulum_bags.storage.channels import Channel
from pendulum_common.wire import EncoderState


class RecordedPlan(NamedTuple):
    """As pendulum_msgs/Plan. `inputs` holds only the inputs in use."""

    state_tick: int
    boot_id: int
    step: int
    controller_id: int
    command: int
    inputs: NDArray[np.float32]


def recorded_plans(lab: LabTopics) -> Iterator[RecordedPlan]:
    """Read anew from the bag, of which they are the bulk."""
    layouts: dict[Channel, Layout] = {}
    for channel, _, data in lab.bag.messages(
        lambda it: (it.type, it.namespace) == (PLANS.type, lab.namespace)
    ):
        if (layout := layouts.get(channel)) is None:
            layout = layouts[channel] = Layout(
                channel.type, channel.definition, (*RecordedPlan._fields, "length")
            )
        if layout.fits(data):
            tick, boot_id, step, sender, command, inputs, length = layout.table(data[: layout.size]).item()
            yield RecordedPlan(tick, boot_id, step, sender, command, inputs[:length])


def taken_commands(lab: LabTopics) -> dict[tuple[int, int], float]:
    """Those of an external node, by the controller and the step that took each."""
    layouts: dict[Channel, Layout] = {}
    taken = {}
    for channel, _, data in lab.bag.messages(
        lambda it: (it.type, it.namespace) == (TAKEN_COMMANDS.type, lab.namespace)
    ):
        if (layout := layouts.get(channel)) is None:
            layout = layouts[channel] = Layout(
                channel.type, channel.definition, ("controller_id", "step", "value")
            )
        if layout.fits(data):
            sender, step, value = layout.table(data[: layout.size]).item()
            taken[sender, step] = value
    return taken


class StateIndex:
    def __init__(self, states: NDArray[Any]) -> None:
        self._states = states
        keys = states["boot_id"].astype(np.uint64) << np.uint64(32) | states["tick"].astype(np.uint64)
        self._keys, self._rows = np.unique(keys, return_index=True)

    def find(self, boot_id: int, tick: int) -> EncoderState | None:
        key = np.uint64(boot_id << 32 | tick)
        place = self._keys.searchsorted(key)
        if place == len(self._keys) or self._keys[place] != key:
            return None
        state = EncoderState()
        for name, value in zip(STATE_FIELDS, self._states[self._rows[place]].item(), strict=True):
            setattr(state, name, value)
        return state


def _sender(snapshot: Event) -> int | None:
    try:
        return int(snapshot.data()["state"]["loop"]["controller_id"])
    except (LookupError, TypeError, ValueError, OverflowError):
        return None


def events_by_controller(lab: LabTopics) -> dict[int, list[Event]]:
    """Only a snapshot names its controller.

    Any other event is from the one that spoke last, unless it follows a step of another: two may run at once.
    """
    events = [event for event in lab.events if event.node == "controller"]
    senders = [_sender(event) if event.kind == "snapshot" else None for event in events]
    took_step: dict[tuple[int, int], set[int]] = {}
    if len(set(senders) - {None}) > 1:
        took_step = {(event.tick, event.step - 1): set() for event in events if event.kind != "snapshot"}
        for plan in recorded_plans(lab):
            took_step.get((plan.state_tick, plan.step), set()).add(plan.controller_id)
    by_controller: dict[int, list[Event]] = {}
    latest = None
    for event, sender in zip(events, senders, strict=True):
        latest = owner = sender or latest
        if sender is None and (candidates := took_step.get((event.tick, event.step - 1))):
            owner = latest if latest in candidates else min(candidates)
        if owner is not None:
            by_controller.setdefault(owner, []).append(event)
    return by_controller
