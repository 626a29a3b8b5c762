"""Where the release's fixtures are, and what it made of them."""

import json
from pathlib import Path

FILES = Path(__file__).parent / "files"
BAGS = Path(__file__).parent / "bags"
EXPECTED = Path(__file__).parent / "expected"


def expected(name):
    return json.loads((EXPECTED / f"{name}.json").read_text())


def key_paths(value, prefix=""):
    """Every key of a JSON value, as in `bags[].taps[].time_s`."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, f"{prefix}[]")}
    if not isinstance(value, dict):
        return set()
    named = {f"{prefix}.{key}".lstrip("."): item for key, item in value.items()}
    return set(named).union(*(key_paths(item, path) for path, item in named.items()))


def assert_kept(released, present):
    """A released list may only grow."""
    assert released
    assert sorted(set(released) - set(present)) == [], "these were released, and are gone or changed"
