"""Messages on a byte stream: a zero, the message and its CRC with their zeros replaced (COBS), and a zero."""

from binascii import crc_hqx

_CRC_BYTES = 2
_CRC_START = 0xFFFF
# A message with its CRC. So short a frame needs none of COBS's blocks of 254.
CAPACITY = 160
_LONGEST_CODED = CAPACITY + 1


def _crc(message: bytes) -> bytes:
    return crc_hqx(message, _CRC_START).to_bytes(_CRC_BYTES, "little")


def frame(message: bytes) -> bytes:
    """`message` is a type's byte and its payload."""
    coded = bytearray(1)
    for block in (message + _crc(message)).split(b"\0"):
        coded.append(len(block) + 1)
        coded += block
    coded.append(0)
    return bytes(coded)


def _message_in(coded: bytes) -> bytes | None:
    size = len(coded)
    if not _CRC_BYTES + 1 < size <= _LONGEST_CODED:
        return None
    plain, place = bytearray(coded), 0
    while place < size:
        plain[place] = 0
        place += coded[place]
    message = bytes(plain[1:-_CRC_BYTES])
    return message if place == size and plain[-_CRC_BYTES:] == _crc(message) else None


class FrameReader:
    """`bad` counts the frames that it has dropped."""

    def __init__(self) -> None:
        self.bad = 0
        self._unfinished = b""

    def feed(self, data: bytes) -> list[bytes]:
        """The messages that `data` completes."""
        *frames, rest = (self._unfinished + data).split(b"\0")
        # One byte more than a frame can hold is enough to refuse it.
        self._unfinished = rest[: _LONGEST_CODED + 1]
        read = [_message_in(coded) for coded in frames if coded]
        self.bad += read.count(None)
        return [message for message in read if message]
