"""What the checks find, and what that changes in the rig file."""

from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["ok", "changed", "skipped", "failed"]


@dataclass(frozen=True)
class Finding:
    """`changes` holds dotted keys of the rig file."""

    check: str
    status: Status
    detail: str
    changes: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"[{self.status}] {self.check}: {self.detail}"


def setting(check: str, key: str, in_file: int, found: int) -> Finding:
    if found == in_file:
        return Finding(check, "ok", f"{key} is {in_file}, as in the rig file.")
    return Finding(check, "changed", f"{key} is {found}, not {in_file}.", {key: found})


class CheckError(Exception):
    """After this, the other checks would be unsafe or meaningless. It names the cause and the fix."""
