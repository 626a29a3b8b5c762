"""What a command has to say."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Outcome:
    """`data` is printed under --json and `text` otherwise. Exit status 1 unless `ok`."""

    data: dict[str, Any]
    text: str
    ok: bool = True
