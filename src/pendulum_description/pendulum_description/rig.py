"""Finding, reading and copying rig files."""

import functools
import io
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError, suggest
from pendulum_common.files import open_new, parse_yaml, read_text
from pendulum_common.parameters import Parameter
from pendulum_common.sections import check_format_version, read_section
from pendulum_description.kinds import KINDS, Rig
from pendulum_description.kinds.rig_base import MAX_RATE_HZ, MIN_RATE_HZ

__all__ = [
    "Rig",
    "built_in_rigs",
    "load_rig",
    "parse_rig",
    "rig_copy",
    "rig_from",
    "rig_parameters",
    "write_rig_copy",
]

FORMAT_VERSION = 1
DEFAULT_RIG = "furuta"
_FOLDER = Path(__file__).parent / "rigs"
_BUILT_IN = sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def built_in_rigs() -> list[str]:
    return list(_BUILT_IN)


def _with_source(rig: Rig, text: str, origin: str) -> Rig:
    object.__setattr__(rig, "origin", origin)
    object.__setattr__(rig, "text", text)
    return rig


@functools.lru_cache(maxsize=16)  # reading YAML costs as much as a ten-second trial
def parse_rig(text: str, origin: str = "the rig file") -> Rig:
    document = parse_yaml(text, origin)
    try:
        if "ros__parameters:" in text and "kind" not in document:
            raise InputError("this is a parameter file, not a rig file. It goes in --params.")
        check_format_version(document, FORMAT_VERSION)
        if "kind" not in document:
            raise InputError(f"kind is missing. Add one of: {', '.join(KINDS)}.")
        kind = Parameter("kind", "", "", choices=tuple(KINDS)).check(document["kind"])
        return _with_source(read_section(KINDS[str(kind)], document), text, origin)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def load_rig(name_or_path: str | Path) -> Rig:
    """A built-in rig by name, or a rig file."""
    name = str(name_or_path)
    if name in built_in_rigs():
        return parse_rig(read_text(_FOLDER / f"{name}.yaml"), name)
    if "/" not in name and "." not in name and not Path(name[:200]).is_file():
        raise InputError(f"There is no built-in rig or file '{name:.60}'. {suggest(name, built_in_rigs())}")
    return parse_rig(read_text(name), name)


def rig_parameters(rig: Rig) -> list[Parameter]:
    """The parameters by which every node is told its rig."""
    rate = "Ticks per second; the default is the rig file's."
    return [
        Parameter("rig", DEFAULT_RIG, "A built-in rig's name, or the path of a rig file.", read_only=True),
        Parameter("rate_hz", rig.rate_hz, rate, MIN_RATE_HZ, MAX_RATE_HZ, read_only=True, unit="Hz"),
    ]


def rig_from(settings: Mapping[str, Any], text: str | None = None) -> Rig:
    """The rig that `rig` and `rate_hz` among `settings` describe. `text` stands in for the file."""
    name = Parameter("rig", DEFAULT_RIG, "").check(settings.get("rig", DEFAULT_RIG))
    rig = load_rig(str(name)) if text is None else parse_rig(text)
    rate = rig_parameters(rig)[1].check(settings.get("rate_hz", rig.rate_hz))
    return _with_source(replace(rig, rate_hz=float(rate)), rig.text, rig.origin)


def rig_copy(
    rig: Rig,
    changes: Mapping[str, Any],
    heading: str | None = None,
    comments: Mapping[str, str] | None = None,
    origin: str = "the rig file",
) -> Rig:
    """`rig` with dotted keys changed, or removed where the value is None. `comments` go beside those keys.

    The file's own comments stay, except beside a changed value, which they no longer describe.
    """
    from ruamel.yaml import YAML
    from ruamel.yaml.comments import CommentedMap

    yaml = YAML()
    yaml.indent(sequence=4, offset=2)
    yaml.width = 120
    document = yaml.load(rig.text)
    for name, value in changes.items():
        *parents, key = name.split(".")
        section = document
        for parent in parents:
            if not isinstance(section.get(parent), CommentedMap):
                section[parent] = CommentedMap(section.get(parent) or {})
            section = section[parent]
        section.ca.items.pop(key, None)
        if value is None:
            section.pop(key, None)
            continue
        section[key] = value
        if comments and name in comments:
            section.fa.set_block_style()
            section.yaml_add_eol_comment(comments[name], key, column=0)
    if heading is None:
        heading = f"A copy with new values for: {', '.join(changes)}. The other notes are the original's."
    text = io.StringIO()
    text.writelines(f"# {line}\n" for line in heading.splitlines())
    yaml.dump(document, text)
    # The blank line that ends a section belongs to its last key, and so may have gone with it or got ahead.
    spaced = re.sub(r"(?m)^( +\S.*\n)\n*(?=\S)", r"\1\n", re.sub(r"\n\n+(?= )", "\n", text.getvalue()))
    return parse_rig(spaced, origin)


def write_rig_copy(rig: Rig, changes: Mapping[str, Any], path: str | Path) -> Rig:
    """Writes a `rig_copy` to a new file."""
    copy = rig_copy(rig, changes, origin=str(path))
    with open_new(path) as file:
        file.write(copy.text)
    return copy
