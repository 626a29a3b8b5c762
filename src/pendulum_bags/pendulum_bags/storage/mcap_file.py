"""Reads an MCAP file from the front, so that it needs no index and no end.

The mcap library decodes the records. Stepping from one to the next is done here, because its reader gives up
at the first damaged chunk, and builds an object for every message, wanted or not.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import IO

import lz4.frame
import zstandard
from mcap import records
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.writer import MCAP0_MAGIC

from pendulum_bags.contents import FORMAT_RECORD, FORMAT_VERSION
from pendulum_bags.storage.channels import MAX_RECORD_BYTES, Channel, Message, Wanted, Warn, channel_from
from pendulum_common.errors import InputError

_RECORD_HEAD = struct.Struct("<BQ")
_MESSAGE_HEAD = struct.Struct("<H4xQ8x")
_MESSAGE = int(Opcode.MESSAGE)
_DAMAGE = (McapError, struct.error, zstandard.ZstdError, UnicodeDecodeError, RuntimeError, OverflowError)


class _BadChunkError(McapError):
    pass


def _fields(body: bytes) -> ReadDataStream:
    return ReadDataStream(io.BytesIO(body))


def _unpacked(body: bytes, is_whole: bool) -> bytes:
    """A chunk's records. Of a chunk that is cut short, those before the cut."""
    chunk = records.Chunk.read(_fields(body))
    size, data = min(chunk.uncompressed_size, MAX_RECORD_BYTES), chunk.data
    if chunk.compression == "zstd":
        data = zstandard.ZstdDecompressor().stream_reader(data).read(size)
    elif chunk.compression == "lz4":
        data = lz4.frame.LZ4FrameDecompressor().decompress(data, max_length=size)
    elif chunk.compression:
        raise _BadChunkError
    if is_whole and (
        len(data) != chunk.uncompressed_size or chunk.uncompressed_crc not in (0, zlib.crc32(data))
    ):
        raise _BadChunkError
    return bytes(data)


def _check_version(metadata: records.Metadata) -> None:
    version = metadata.metadata.get("format_version", "")
    if metadata.name == FORMAT_RECORD and version not in map(str, range(1, FORMAT_VERSION + 1)):
        raise InputError(
            f"The bag has format version {version!r:.20}, and this release reads up to {FORMAT_VERSION}. "
            "Update pendulum."
        )


class _Records:
    """The schemas and wanted channels that a file has declared so far."""

    def __init__(self, wanted: Wanted) -> None:
        self._wanted = wanted
        self._schemas: dict[int, records.Schema] = {}
        self._channels: dict[int, Channel] = {}

    def messages(self, data: bytes) -> Iterator[Message]:
        channels, place, size = self._channels, 0, len(data)
        while place + _RECORD_HEAD.size <= size:
            opcode, length = _RECORD_HEAD.unpack_from(data, place)
            start = place + _RECORD_HEAD.size
            if (place := start + length) > size:
                return
            if opcode == _MESSAGE:
                number, received_ns = _MESSAGE_HEAD.unpack_from(data, start)
                if number in channels:
                    yield channels[number], received_ns, data[start + _MESSAGE_HEAD.size : place]
            else:
                self._declare(opcode, data[start:place])

    def _declare(self, opcode: int, body: bytes) -> None:
        if opcode == Opcode.METADATA:
            _check_version(records.Metadata.read(_fields(body)))
        elif opcode == Opcode.SCHEMA:
            declared = records.Schema.read(_fields(body))
            self._schemas[declared.id] = declared
        elif opcode == Opcode.CHANNEL:
            record = records.Channel.read(_fields(body))
            if (schema := self._schemas.get(record.schema_id)) and record.message_encoding == "cdr":
                channel = channel_from(
                    record.topic, schema.name, schema.encoding, schema.data.decode(errors="replace")
                )
                if self._wanted(channel):
                    self._channels[record.id] = channel


def read_mcap(file: IO[bytes], wanted: Wanted, warn: Warn) -> Iterator[Message]:
    """The wanted messages, in the order in which they were written."""
    reader = _Records(wanted)
    file.read(len(MCAP0_MAGIC))
    while len(head := file.read(_RECORD_HEAD.size)) == _RECORD_HEAD.size:
        opcode, length = _RECORD_HEAD.unpack(head)
        if opcode in (Opcode.DATA_END, Opcode.FOOTER):
            return
        if opcode == 0 or length > MAX_RECORD_BYTES:
            warn(f"is damaged, or has a record above {MAX_RECORD_BYTES >> 20} MiB; the rest was not read")
            return
        body = file.read(length)
        is_whole = len(body) == length
        try:
            yield from reader.messages(_unpacked(body, is_whole) if opcode == Opcode.CHUNK else head + body)
        except _DAMAGE:
            if is_whole:
                warn("has a damaged part, which was left out")
    warn("was not closed by its recorder, so its last moment may be missing")
