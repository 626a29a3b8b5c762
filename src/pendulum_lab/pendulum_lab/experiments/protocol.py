"""The experiment file: its keys, and finding and reading one."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError, suggest
from pendulum_common.files import parse_yaml, read_text
from pendulum_common.sections import check_format_version, number, read_section
from pendulum_sim.taps import MAX_RATE_DEG_S

FORMAT_VERSION = 1
MAX_TRIALS = 1000
MAX_TRIAL_S = 3600.0
_FOLDER = Path(__file__).parent / "protocols"


@dataclass(frozen=True, kw_only=True)
class EventSection:
    at_s: float = number(0, MAX_TRIAL_S)
    tap_deg_s: float | None = number(-MAX_RATE_DEG_S, MAX_RATE_DEG_S, None)
    tap_sd_deg_s: float = number(0, MAX_RATE_DEG_S, 0.0)
    reference: float | None = number(-1e6, 1e6, None)
    set: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class ConditionSection:
    name: str
    panel: str = ""
    may_fall: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    events: tuple[EventSection, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class ProtocolSection:
    format_version: int = number(1, FORMAT_VERSION)
    description: str = ""
    trials: int = number(1, MAX_TRIALS, 1)
    duration_s: float = number(0.1, MAX_TRIAL_S)
    align_s: float | None = number(0, MAX_TRIAL_S, None)
    rest_s: float = number(1, 600, 5.0)
    settings: dict[str, Any] = field(default_factory=dict)
    events: tuple[EventSection, ...] | None = None
    conditions: tuple[ConditionSection, ...] | None = None


@dataclass(frozen=True)
class Protocol:
    """`origin` names the file in messages, and `text` is the file as it was read."""

    origin: str
    path: Path
    text: str
    keys: ProtocolSection

    @property
    def name(self) -> str:
        return self.path.stem


def shipped_protocols() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def load_protocol(name_or_path: str) -> Protocol:
    """A shipped experiment by name, or an experiment file."""
    path = Path(name_or_path)
    if name_or_path in shipped_protocols():
        path = _FOLDER / f"{name_or_path}.yaml"
    elif "/" not in name_or_path and "." not in name_or_path and not Path(name_or_path[:200]).is_file():
        nearest = suggest(name_or_path, shipped_protocols())
        raise InputError(f"There is no shipped experiment or file '{name_or_path:.60}'. {nearest}")
    text = read_text(path)
    document = parse_yaml(text, name_or_path)
    try:
        check_format_version(document, FORMAT_VERSION)
        return Protocol(name_or_path, path.expanduser(), text, read_section(ProtocolSection, document))
    except InputError as error:
        raise InputError(f"{name_or_path}: {error}") from None
