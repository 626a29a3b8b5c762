"""What the readers of both storage formats give."""

from collections.abc import Callable
from dataclasses import dataclass

# The most that one record, chunk or message may take, unpacked.
MAX_RECORD_BYTES = 256 * 2**20


@dataclass(frozen=True)
class Channel:
    """`topic` starts with a slash. `definition` is the embedded .msg text, or empty."""

    topic: str
    type: str
    definition: str

    @property
    def namespace(self) -> str:
        return self.topic.rpartition("/")[0]

    @property
    def name(self) -> str:
        return self.topic.rpartition("/")[2]


# Its channel, when it was received (ns), and its bytes.
Message = tuple[Channel, int, bytes]
# Is asked once for each channel of a file whether its messages are wanted.
Wanted = Callable[[Channel], bool]
# Is told what part of a file could not be read.
Warn = Callable[[str], None]


def channel_from(topic: str, type_name: str, encoding: str, definition: str) -> Channel:
    return Channel("/" + topic.lstrip("/"), type_name, definition if encoding == "ros2msg" else "")
