"""Which of a bag's messages viewers are shown, and when."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pendulum_bags.codec import Codec
from pendulum_bags.contents import EVENTS, JOINT_STATES, PLANS, RECORDED, STATES, TAKEN_COMMANDS, BagTopic
from pendulum_bags.decoding.lab_topics import choose_topic, parse_data, rig_in
from pendulum_bags.storage.channels import Channel
from pendulum_bags.storage.reader import Bag
from pendulum_common.parameters import Parameter
from pendulum_common.wire import signed32
from pendulum_description.rig import Rig

PARAMETERS = [
    Parameter("bag", "", "The bag to play: its folder, or its .mcap or .db3 file.", read_only=True),
    Parameter("topic", "", "Which states to play, if the bag holds several topics of them.", read_only=True),
    Parameter("rate", 1.0, "Seconds of the bag per second.", 0.01, 100),
    Parameter("loop", False, "Start again at the end."),
]
# Never plans, nor taps, which are not among the recorded: a rig would act on them.
PLAYED = tuple(topic for topic in RECORDED if topic not in (PLANS, TAKEN_COMMANDS))
_LONGEST_PAUSE_S = 2.0


class Cue(NamedTuple):
    """`content` is the fields of one of our messages, or the bytes of a standard one."""

    pause_s: float
    topic: BagTopic
    content: dict[str, Any] | bytes


class Playback:
    """One lab's topics, without their namespace; or the JointState of any other bag."""

    def __init__(self, path: str, topic: str = "") -> None:
        self.bag = bag = Bag(path)
        self._codecs: dict[Channel, Codec] = {}
        rigs: dict[str, Rig] = {}
        for channel, _, data in bag.messages(lambda channel: channel.type == EVENTS.type):
            event = None if channel.namespace in rigs else self._fields(channel, data)
            if (
                event
                and event.get("kind") == "snapshot"
                and (rig := rig_in(parse_data(event.get("data", ""))))
            ):
                rigs[channel.namespace] = rig
        states, joints = (
            {it.topic for it in bag.channels if it.type == of.type} for of in (STATES, JOINT_STATES)
        )
        if not states | joints:
            raise bag.lacks("EncoderState or JointState message", "There is nothing to show.")
        usual = joints & {f"/{JOINT_STATES.name}"}
        self._main = choose_topic(
            bag, list(states | joints if topic else states or usual or joints), topic or None
        )
        self._namespace = self._main.rpartition("/")[0]
        self.rig = rigs.get(self._namespace)

    def _fields(self, channel: Channel, data: bytes) -> dict[str, Any] | None:
        if channel not in self._codecs:
            self._codecs[channel] = Codec(channel.type, channel.definition)
        message = self._codecs[channel].decode(data)
        return None if message is None else vars(message)

    def _played_as(self, channel: Channel) -> BagTopic | None:
        return next(
            (
                topic
                for topic in PLAYED
                if topic.type == channel.type
                and channel.topic in (self._main, f"{self._namespace}/{topic.name}")
            ),
            None,
        )

    def cues(self) -> Iterator[Cue]:
        """Paced by the rig's ticks, so that lockstep plays in real time too; or else by the bag's clock."""
        topics = {channel: topic for channel in self.bag.channels if (topic := self._played_as(channel))}
        rig = self.rig if STATES in topics.values() else None
        newest: int | None = None
        for channel, received_ns, data in self.bag.messages(topics.__contains__):
            topic, pause_s = topics[channel], 0.0
            content = self._fields(channel, data) if topic.type.startswith("pendulum_msgs/") else data
            if not content or (isinstance(content, dict) and _is_not_for_viewers(topic, content)):
                continue
            if rig is None:
                pause_s, newest = (received_ns - (newest or received_ns)) * 1e-9, received_ns
            elif topic is STATES and isinstance(content, dict):
                ticks = 0 if newest is None else signed32(content.get("tick", 0) - newest)
                # A state that was overtaken does not turn the clock back, but a restart does.
                if not -_LONGEST_PAUSE_S < ticks * rig.period < 0:
                    pause_s, newest = ticks * rig.period, content.get("tick", 0)
            yield Cue(min(max(pause_s, 0.0), _LONGEST_PAUSE_S), topic, content)


def _is_not_for_viewers(topic: BagTopic, fields: dict[str, Any]) -> bool:
    """A waiting simulation would take `ready` for news, and the page would show a recording under way."""
    return topic is EVENTS and (fields.get("kind") == "ready" or fields.get("node") == "recorder")
