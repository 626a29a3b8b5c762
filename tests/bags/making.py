"""Makes bags for the tests: by our recorder, and by other libraries."""

import dataclasses
import math

import numpy as np
from mcap.reader import make_reader
from mcap.writer import Writer as McapWriter
from mcap_ros2.decoder import DecoderFactory
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from pendulum_lab.running.batch_recording import record_session
from pendulum_sim.taps import Tap
from support import session

STORE = get_typestore(Stores.ROS2_JAZZY)
JOINT_STATE = "sensor_msgs/msg/JointState"
EPOCH_NS = 1_700_000_000 * 10**9


def record(folder, seconds=3.0, settings=None, **more):
    """Returns the run's true state."""
    run = session(settings, **more)
    with record_session(run, folder):
        run.advance(seconds)
    return run.result()


def record_eventful(folder, settings=None, **more):
    """Four seconds with two taps, three changes, a stop and an enable."""
    run = session(settings, **more)
    with record_session(run, folder):
        run.advance(0.5)
        run.tap(Tap(math.radians(30)))
        run.advance(0.8)
        run.change({"controller": "pole_placement", "reference": 0.05})
        run.advance(0.9)
        run.change({"estimator": "derivative"})
        run.tap(Tap(math.radians(-20)))
        run.advance(1.0)
        run.change({"link.delay_ms": 10})
        run.stop()
        run.advance(0.02)
        run.enable()
        run.advance(0.78)
    return run.result()


def mcap_of(folder):
    (file,) = folder.glob("*.mcap")
    return file


def decoded(folder):
    """By topic, as the mcap project's own reader and ROS 2 decoder see the bag."""
    by_topic = {}
    with mcap_of(folder).open("rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        for _, channel, _, message in reader.iter_decoded_messages():
            by_topic.setdefault(channel.topic, []).append(message)
    return by_topic


@dataclasses.dataclass
class Stored:
    topic: str
    type: str
    definition: str
    time_ns: int
    data: bytes

    def number(self, index):
        """The message's `index`th leading uint32."""
        return int.from_bytes(self.data[4 + 4 * index : 8 + 4 * index], "little")

    def set_number(self, index, value):
        self.data = (
            self.data[: 4 + 4 * index] + (value % 2**32).to_bytes(4, "little") + self.data[8 + 4 * index :]
        )


def stored(folder):
    with mcap_of(folder).open("rb") as file:
        return [
            Stored(channel.topic, schema.name, schema.data.decode(), message.log_time, message.data)
            for schema, channel, message in make_reader(file).iter_messages(log_time_order=False)
        ]


def write_mcap(path, messages, version=None, **options):
    with path.open("wb") as file:
        writer, channels = McapWriter(file, **options), {}
        writer.start("ros2")
        if version:
            writer.add_metadata("pendulum_lab", {"format_version": version})
        for message in messages:
            if message.topic not in channels:
                schema = writer.register_schema(message.type, "ros2msg", message.definition.encode())
                channels[message.topic] = writer.register_channel(message.topic, "cdr", schema)
            writer.add_message(channels[message.topic], message.time_ns, message.data, message.time_ns)
        writer.finish()
    return path


def joint_state(seconds, names, position, velocity=(), effort=(), topic="/joint_states", stamp_s=None):
    stamp_ns = round((seconds if stamp_s is None else stamp_s) * 1e9)
    stamp = STORE.types["builtin_interfaces/msg/Time"](*divmod(stamp_ns, 10**9))
    arrays = [np.array(values, float) for values in (position, velocity, effort)]
    message = STORE.types[JOINT_STATE](STORE.types["std_msgs/msg/Header"](stamp, ""), list(names), *arrays)
    data = bytes(STORE.serialize_cdr(message, JOINT_STATE))
    return Stored(topic, JOINT_STATE, "", EPOCH_NS + round(2 * seconds * 1e9), data)


def sine(rows):
    """A joint at 100 Hz, in a simulation that runs at half the speed of the recorder's clock."""
    return [joint_state(row / 100, ["hinge"], [math.sin(row / 100)], [math.cos(row / 100)]) for row in rows]


def write_rosbag2(folder, messages, storage="SQLITE3", compression=None):
    """By the rosbags library."""
    writer = Writer(folder, version=9, storage_plugin=StoragePlugin[storage])
    if compression:
        from rosbags.rosbag2 import CompressionFormat, CompressionMode

        writer.set_compression(CompressionMode[compression], CompressionFormat.ZSTD)
    with writer:
        connections = {}
        for message in messages:
            if message.topic not in connections:
                own = {"msgdef": message.definition, "rihs01": "RIHS01_" + "0" * 64}
                known = own if message.definition else {"typestore": STORE}
                connections[message.topic] = writer.add_connection(message.topic, message.type, **known)
            writer.write(connections[message.topic], message.time_ns, message.data)
    return folder
