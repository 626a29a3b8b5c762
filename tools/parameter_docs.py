"""Write docs/parameters.md from the parameters' schemas: `.venv/bin/python -m tools.parameter_docs`."""

from pathlib import Path

from pendulum_common.parameters import Parameter, Value
from pendulum_hardware.link.bridge_schema import bridge_schema
from pendulum_lab.running.lab_setup import prepare

PAGE = Path(__file__).parent.parent / "docs/parameters.md"
_RIGS = ("furuta", "cart", "dc_motor", "qube_servo2")
_INTRODUCTION = """\
# Parameters

<!-- Written by tools/parameter_docs.py. -->

Set them with `--set NAME=VALUE`, a [parameter file](tuning.md#parameter-files), rqt, the live page or
`ros2 param set /NODE NAME VALUE`. *Fixed* ones are set only at the start.

A value is refused, with a logged reason, if it is out of range, is not finite, or makes the chosen law's loop
unstable. The old value then stays. Another law's values are checked for stability when you switch to it.
The ends of rqt's sliders can lie half a step outside the range, so over ROS exactly those two values are
taken as the range's ends.

Each cell has the default and then the range. Many follow from the rig file. "Same" is as on the Furuta, and
a dash means that the rig has no such parameter. Units in the descriptions are the Furuta's: a cart moves
in metres, and the DC motor's reference is its pole's angle.
"""


def _words(value: Value) -> str:
    if isinstance(value, bool | str):
        return f"`{str(value).lower()}`" if value != "" else "empty"
    return f"{value:.10g}"


def _cell(parameter: Parameter | None) -> str:
    if parameter is None:
        return "–"
    if isinstance(parameter.default, bool | str):
        others = [_words(choice) for choice in parameter.choices if choice != parameter.default]
        return _words(parameter.default) + (f" (or {', '.join(others)})" if others else "")
    return f"{_words(parameter.default)} ({_words(parameter.low)} to {_words(parameter.high)})"


def _in_order(lists: list[list[str]]) -> list[str]:
    """Every name, each after the one that it follows in its own list."""
    merged: list[str] = []
    for names in lists:
        for index, name in enumerate(names):
            if name not in merged:
                merged.insert(merged.index(names[index - 1]) + 1 if index else 0, name)
    return merged


def page() -> str:
    setups = [prepare({"rig": rig}) for rig in _RIGS]
    lines = [_INTRODUCTION]
    for node in ("controller", "simulation", "tapper", "bridge"):
        schemas = [bridge_schema(setup.rig) if node == "bridge" else setup.schemas[node] for setup in setups]
        lines += [
            f"## `{node}`",
            "",
            f"| Name | Meaning | {' | '.join(_RIGS)} |",
            "|---" * (2 + len(_RIGS)) + "|",
        ]
        for name in _in_order([list(schema) for schema in schemas]):
            each = [schema.get(name) for schema in schemas]
            first = next(filter(None, each))
            meaning = first.description + (" *Fixed.*" if first.read_only else "")
            cells = [_cell(parameter) for parameter in each]
            cells[1:] = ["same" if cell == cells[0] != "–" else cell for cell in cells[1:]]
            lines.append(f"| `{name}` | {meaning} | {' | '.join(cells)} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
