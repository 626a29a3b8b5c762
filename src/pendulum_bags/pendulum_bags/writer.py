"""Writes a new rosbag2 folder: one MCAP file, and metadata.yaml once that is whole."""

import contextlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from mcap.writer import Writer

from pendulum_bags.contents import FORMAT_RECORD, FORMAT_VERSION, BagTopic
from pendulum_bags.definitions import installed_definition, installed_hash
from pendulum_common.errors import InputError
from pendulum_common.files import check_new

# Half of the one second that a crash may cost.
FLUSH_PERIOD_S = 0.5
# The newest that Humble can read too.
_ROSBAG2_VERSION = 8


def _offered_qos(topic: BagTopic) -> str:
    """Policies are rmw's numbers, as rosbag2 has them up to version 8."""
    durations = ("deadline", "lifespan", "liveliness_lease_duration")
    profile = {
        "history": 1,
        "depth": 100,
        "reliability": 1 if topic.reliable else 2,
        "durability": 1 if topic.latched else 2,
        "liveliness": 1,
        **{name: {"sec": 9223372036, "nsec": 854775807} for name in durations},
        "avoid_ros_namespace_conventions": False,
    }
    return yaml.safe_dump([profile], sort_keys=False)


@dataclass
class _Channel:
    number: int
    metadata: dict[str, str]
    count: int = 0


class BagWriter:
    """Call `flush` every FLUSH_PERIOD_S, and end with `close`; or, after an OSError, with `abandon`."""

    def __init__(self, directory: str | Path, namespace: str = "/") -> None:
        self.directory = check_new(directory).absolute()
        self.count = 0
        self._prefix = namespace.rstrip("/") + "/"
        self._file_name = f"{self.directory.name[:60]}_0.mcap"
        self._channels: dict[str, _Channel] = {}
        self._first_ns = self._last_ns = 0
        try:
            self.directory.mkdir(parents=True)
            self._file = (self.directory / self._file_name).open("xb")
        except OSError as error:
            raise InputError(f"Cannot write {directory}: {error.strerror}. Choose another path.") from None
        self._mcap = Writer(self._file)
        self._mcap.start(profile="ros2")
        self._mcap.add_metadata(FORMAT_RECORD, {"format_version": str(FORMAT_VERSION)})

    def _open_channel(self, topic: BagTopic) -> _Channel:
        name, qos, type_hash = self._prefix + topic.name, _offered_qos(topic), installed_hash(topic.type)
        schema = self._mcap.register_schema(topic.type, "ros2msg", installed_definition(topic.type).encode())
        number = self._mcap.register_channel(
            name, "cdr", schema, {"offered_qos_profiles": qos, "topic_type_hash": type_hash}
        )
        metadata = {
            "name": name,
            "type": topic.type,
            "serialization_format": "cdr",
            "offered_qos_profiles": qos,
            "type_description_hash": type_hash,
        }
        return self._channels.setdefault(topic.name, _Channel(number, metadata))

    def add(self, topic: BagTopic, data: bytes, received_ns: int, sent_ns: int) -> None:
        channel = self._channels.get(topic.name) or self._open_channel(topic)
        self._mcap.add_message(channel.number, received_ns, data, sent_ns)
        self._first_ns = min(self._first_ns, received_ns) if self.count else received_ns
        self._last_ns = max(self._last_ns, received_ns)
        channel.count += 1
        self.count += 1

    def flush(self, to_disk: bool = False) -> None:
        """What was added now outlives this process, and with `to_disk` a power cut."""
        self._mcap.flush()
        if to_disk:
            os.fsync(self._file.fileno())

    def _metadata(self) -> dict[str, Any]:
        def extent() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": self._first_ns},
                "duration": {"nanoseconds": self._last_ns - self._first_ns},
                "message_count": self.count,
            }

        return {
            "version": _ROSBAG2_VERSION,
            "storage_identifier": "mcap",
            **extent(),
            "topics_with_message_count": [
                {"topic_metadata": channel.metadata, "message_count": channel.count}
                for channel in self._channels.values()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._file_name],
            "files": [{"path": self._file_name, **extent()}],
            "custom_data": {f"{FORMAT_RECORD}_format_version": str(FORMAT_VERSION)},
            "ros_distro": os.environ.get("ROS_DISTRO", "jazzy"),
        }

    def close(self) -> None:
        self._mcap.finish()
        self._file.close()
        # Half a metadata.yaml would stop rosbag2 from opening a whole MCAP file.
        draft = self.directory / "metadata.yaml.part"
        try:
            draft.write_text(
                yaml.safe_dump({"rosbag2_bagfile_information": self._metadata()}, sort_keys=False)
            )
            draft.rename(self.directory / "metadata.yaml")
        finally:
            draft.unlink(missing_ok=True)

    def abandon(self, error: OSError) -> str:
        """Leaves what was flushed, and says what happened."""
        with contextlib.suppress(OSError):
            self._file.close()
        return (
            f"Cannot write more of the bag {self.directory}: {error.strerror}. "
            "What it holds so far can be read. Make room before the next recording."
        )
