"""The installed definition of a message type, in the form that rosbag2 embeds in a bag."""

import functools
import importlib.util
import json
import os
import re
from pathlib import Path

from pendulum_common.errors import InputError

_SEPARATOR = "=" * 80
# A field whose type is another message: such a name starts with a capital.
_NESTED_FIELD = re.compile(r"^\s*(?:(\w+)/)?([A-Z]\w*)(?:\[[^\]]*\])?\s+\w", re.MULTILINE)


def _file(package: str, name: str) -> Path:
    spec = importlib.util.find_spec(package)
    prefixes = list(Path(spec.origin).parents) if spec and spec.origin else []
    prefixes += [
        Path(prefix) for prefix in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep) if prefix
    ]
    # The last place is the source tree, for a checkout in which nothing of ROS is built.
    for folder in (*(prefix / "share" for prefix in prefixes), Path(__file__).parents[2]):
        if (file := folder / package / "msg" / f"{name}.msg").is_file():
            return file
    raise InputError(f"The message {package}/{name} is not installed. Start through ./run, or source ROS 2.")


@functools.cache
def installed_definition(type_name: str) -> str:
    """The .msg text, followed by that of every type in it. `type_name` is ours, never a bag's."""
    root_package, _, root_name = type_name.split("/")
    wanted, texts = [(root_package, root_name)], list[str]()
    for package, name in wanted:
        text = _file(package, name).read_text(encoding="utf-8")
        texts.append(f"{_SEPARATOR}\nMSG: {package}/{name}\n{text}" if texts else text)
        for nested_package, nested_name in _NESTED_FIELD.findall(text):
            if (nested := (nested_package or package, nested_name)) not in wanted:
                wanted.append(nested)
    return "\n".join(texts)


def installed_hash(type_name: str) -> str:
    """The type's RIHS01 hash; empty before Iron, which has none."""
    package, _, name = type_name.split("/")
    description = _file(package, name).with_suffix(".json")
    hashes = json.loads(description.read_bytes())["type_hashes"] if description.is_file() else []
    return next((str(entry["hash_string"]) for entry in hashes if entry["type_name"] == type_name), "")
