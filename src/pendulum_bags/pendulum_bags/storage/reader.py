"""Opens any rosbag2 bag: MCAP or sqlite3, split or compressed, a folder or a bare file, whole or not.

metadata.yaml is never read. A crash leaves none, and the storage files hold all that is needed.
"""

import io
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import zstandard
from mcap.writer import MCAP0_MAGIC

from pendulum_bags.storage.channels import MAX_RECORD_BYTES, Channel, Message, Wanted, Warn
from pendulum_bags.storage.mcap_file import read_mcap
from pendulum_bags.storage.sqlite_file import read_sqlite
from pendulum_common.errors import InputError

_SQLITE_MAGIC = b"SQLite format 3\0"
_ROS1_MAGIC = b"#ROSBAG V"
_ZSTD_MAGIC = zstandard.FRAME_HEADER
_STORAGE_NAME = re.compile(r"([^.].*?)(?:_(\d+))?\.(?:mcap|db3)(?:\.zstd)?", re.IGNORECASE)
_BLOCK_BYTES = 2**20


def _first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MAGIC))


def _unpacked_message(data: bytes) -> bytes:
    """Empty, which no decoder accepts, if it is damaged."""
    try:
        size = zstandard.frame_content_size(data)
        return zstandard.decompress(data, MAX_RECORD_BYTES) if size <= MAX_RECORD_BYTES else b""
    except zstandard.ZstdError:
        return b""


class Bag:
    """`channels` and `notes`, which tell of damage, fill as the bag is read."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path).expanduser()
        if self.path.name == "metadata.yaml" and self.path.is_file():
            self.path = self.path.parent
        self.channels: set[Channel] = set()
        self.notes: list[str] = []
        if not (self.path.is_dir() or self.path.is_file()):
            raise InputError(f"There is no bag at {path}. Give a bag's folder, or its .mcap or .db3 file.")
        self.files = self._files_in_folder() if self.path.is_dir() else [self.path]

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _files_in_folder(self) -> list[Path]:
        parts: dict[tuple[str, int], Path] = {}
        # Sorted, so that a file wins over its half-written compressed copy.
        for file in sorted(self.path.iterdir()):
            if (match := _STORAGE_NAME.fullmatch(file.name)) and file.is_file():
                parts.setdefault((match[1], int(match[2] or 0)), file)
        if not parts:
            inner = next(iter(sorted(self.path.glob("*/metadata.yaml"))), None)
            example = f", such as {inner.parent}" if inner else ""
            raise InputError(f"{self.path} holds no .mcap or .db3 file. Give a bag's own folder{example}.")
        names, numbers = zip(*sorted(parts), strict=True)
        if names[0] != names[-1]:
            raise InputError(f"{self.path} holds several bags ({names[0]}, {names[-1]}). Give one's file.")
        if numbers[-1] - numbers[0] >= len(numbers):
            self.note("A file from the middle of this split bag is missing.")
        return [parts[key] for key in sorted(parts)]

    def messages(self, wanted: Wanted) -> Iterator[Message]:
        """The messages of the channels that `wanted` accepts, as they were written. Memory does not grow."""

        def noting(channel: Channel) -> bool:
            self.channels.add(channel)
            return wanted(channel)

        for file in self.files:
            for message in self._read(file, noting):
                is_packed = message[2].startswith(_ZSTD_MAGIC)
                yield (message[0], message[1], _unpacked_message(message[2])) if is_packed else message

    def _read(self, file: Path, wanted: Wanted) -> Iterator[Message]:
        def warn(text: str) -> None:
            self.note(f"{file.name} {text}.")

        start = _first_bytes(file)
        if start.startswith(_ZSTD_MAGIC):
            yield from _read_packed(file, wanted, warn)
        elif start.startswith(MCAP0_MAGIC):
            with file.open("rb") as stream:
                yield from read_mcap(stream, wanted, warn)
        elif start == _SQLITE_MAGIC:
            yield from read_sqlite(file, wanted, warn)
        elif start.startswith(_ROS1_MAGIC):
            raise InputError(
                f"{file} is a ROS 1 bag. Convert it first: rosbags-convert --src FILE --dst FOLDER"
            )
        elif start.startswith(b"version https:"):
            raise InputError(f"{file} is only a Git LFS pointer. Fetch the bag itself with `git lfs pull`.")
        else:
            warn("is neither MCAP nor sqlite3" if start else "is empty")

    def lacks(self, what: str, fix: str) -> InputError:
        """The error for a bag that does not hold `what`. It says what the bag does hold."""
        topics = sorted({f"{channel.topic!r:.60} ({channel.type!r:.60})" for channel in self.channels})
        listed = ", ".join(topics[:8]).replace("'", "") + (", ..." if len(topics) > 8 else "")
        held = f"Its topics: {listed}." if topics else "It has no topic at all."
        return InputError(" ".join([f"{self.path} holds no {what}.", held, *self.notes, fix]))


def _read_packed(file: Path, wanted: Wanted, warn: Warn) -> Iterator[Message]:
    """A storage file that rosbag2 compressed whole. SQLite needs it unpacked on disk."""
    try:
        with io.BufferedReader(zstandard.open(file, "rb")) as stream:
            if stream.peek(len(MCAP0_MAGIC)).startswith(MCAP0_MAGIC):
                yield from read_mcap(stream, wanted, warn)
                return
            with tempfile.NamedTemporaryFile(prefix="pendulum-") as unpacked:
                while block := stream.read(_BLOCK_BYTES):
                    if shutil.disk_usage(unpacked.name).free < MAX_RECORD_BYTES:
                        raise InputError(f"There is no room to unpack {file}. Set TMPDIR to a larger disk.")
                    unpacked.write(block)
                unpacked.flush()
                yield from read_sqlite(Path(unpacked.name), wanted, warn)
    except zstandard.ZstdError:
        warn("is damaged, so it could not be unpacked to its end")
