"""Reads rosbag2's sqlite3 storage, without writing to the bag."""

import contextlib
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pendulum_bags.storage.channels import Message, Wanted, Warn, channel_from


@contextlib.contextmanager
def _connection(path: Path) -> Iterator[sqlite3.Connection]:
    journals = [file for end in ("-wal", "-journal") if (file := path.with_name(path.name + end)).is_file()]
    with contextlib.ExitStack() as stack:
        address = f"{path.absolute().as_uri()}?immutable=1"
        if any(journal.stat().st_size for journal in journals):
            # The recorder was killed. SQLite mends that by writing, so it gets a copy.
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pendulum-")))
            for file in (path, *journals):
                shutil.copyfile(file, folder / file.name)
            address = (folder / path.name).as_uri()
        database = stack.enter_context(contextlib.closing(sqlite3.connect(address, uri=True)))
        # Without this, SQLite refuses the whole of a file that is cut short.
        database.execute("PRAGMA writable_schema = ON")
        yield database


def _messages(database: sqlite3.Connection, wanted: Wanted) -> Iterator[Message]:
    tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    if not {"topics", "messages"} <= tables:
        raise sqlite3.DatabaseError("it has no tables of topics and messages")
    definitions = {}
    if "message_definitions" in tables:
        rows = database.execute(
            "SELECT topic_type, encoding, encoded_message_definition FROM message_definitions"
        )
        definitions = {type_name: (str(encoding), str(text)) for type_name, encoding, text in rows}
    channels = {}
    for number, topic, type_name in database.execute("SELECT id, name, type FROM topics").fetchall():
        channel = channel_from(str(topic), str(type_name), *definitions.get(type_name, ("", "")))
        if wanted(channel):
            channels[number] = channel
    query = (
        f"SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({','.join('?' * len(channels))})"
    )
    for number, received_ns, data in database.execute(f"{query} ORDER BY id", list(channels)):
        if isinstance(data, bytes) and isinstance(received_ns, int):
            yield channels[number], max(0, received_ns), data


def read_sqlite(path: Path, wanted: Wanted, warn: Warn) -> Iterator[Message]:
    """The wanted messages, in the order in which they were written."""
    try:
        with _connection(path) as database:
            yield from _messages(database, wanted)
    except (sqlite3.Error, UnicodeDecodeError):
        warn("could not be read to its end: it is damaged, or is no database of rosbag2's")
