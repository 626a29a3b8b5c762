"""A law's own memory: copied for each prediction, and written as JSON into snapshots."""

import copy
from collections import deque
from typing import Any

import numpy as np

_PLAIN = (float, int, str, type(None))


def copied(kept: dict[str, Any]) -> dict[str, Any]:
    return {key: item if isinstance(item, _PLAIN) else copy.deepcopy(item) for key, item in kept.items()}


def to_json(value: Any) -> Any:
    """Containers carry their type, so that a replay gets them back as they were."""
    if isinstance(value, _PLAIN):
        return value
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf":
        return {"array": value.tolist(), "dtype": str(value.dtype), "scalar": isinstance(value, np.generic)}
    if isinstance(value, dict):
        return {"dict": [[to_json(key), to_json(item)] for key, item in value.items()]}
    if isinstance(value, list | tuple | deque):
        items = [to_json(item) for item in value]
        if isinstance(value, deque):
            return {"deque": items, "maxlen": value.maxlen}
        return items if isinstance(value, list) else {"tuple": items}
    raise TypeError(
        f"a law's memory holds numbers, text, arrays, lists and dicts, not a {type(value).__name__}"
    )


def from_json(value: Any) -> Any:
    if isinstance(value, list):
        return [from_json(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "array" in value:
        array = np.array(value["array"], np.dtype(value["dtype"]))
        return array[()] if value["scalar"] else array
    if "deque" in value:
        return deque(from_json(value["deque"]), value["maxlen"])
    return tuple(from_json(value["tuple"])) if "tuple" in value else dict(from_json(value["dict"]))
