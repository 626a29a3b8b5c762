"""Which parameters the page offers, in which groups, and on what kind of slider."""

from collections.abc import Mapping
from typing import Any

from pendulum_common.parameters import Parameter, Schema, Values

# (sheet, title, keys), in the page's order. A key is the first word of a name, or the parameter that
# switches a parameter on. The group without a sheet is always in view.
_GROUPS = (
    ("", "Reference", ("mode", "reference")),
    ("Law", "Control law", ("controller", "integral")),
    ("Estimator", "Estimator", ("estimator", "base_observer")),
    ("Estimator", "Sensors", ("sensors",)),
    ("Motion", "Swing-up", ("swing_up",)),
    ("Motion", "Moves", ("move",)),
    ("Motion", "Plans and drive", ("",)),
    ("Disturb", "Taps", ("tap",)),
    ("Disturb", "Simulated link", ("link",)),
    ("Disturb", "Simulated plant", ("plant",)),
    ("Disturb", "Simulated encoders", ("encoder",)),
)
_TITLES = {key: title for _, title, keys in _GROUPS for key in keys}
_WIDE_RANGE = 20


def _group(parameter: Parameter) -> str:
    keys = [parameter.name.partition(".")[0], *(name for name, _ in reversed(parameter.when)), ""]
    return next(_TITLES[key] for key in keys if key in _TITLES)


def slider_knee(parameter: Parameter) -> float:
    """The slider is linear below this size and logarithmic above it, so that decades get equal room."""
    most = max(abs(parameter.low), abs(parameter.high))
    if 0 < _WIDE_RANGE * parameter.low <= most:
        return parameter.low / 10
    if 0 < _WIDE_RANGE * abs(float(parameter.default)) <= most:
        return abs(float(parameter.default)) / _WIDE_RANGE
    if parameter.low == parameter.default == 0:
        return most / 100
    return 100 * most


def _control(node: str, parameter: Parameter, value: Any) -> dict[str, Any]:
    control: dict[str, Any] = {"node": node, "name": parameter.name, "description": parameter.description}
    control |= {"value": value, "default": parameter.default, "unit": parameter.unit}
    if isinstance(parameter.default, bool):
        return control | {"form": "switch"}
    if isinstance(parameter.default, str):
        return control | {"form": "choice" if parameter.choices else "text", "choices": parameter.choices}
    slider = {"low": parameter.low, "high": parameter.high, "knee": slider_knee(parameter)}
    return control | slider | {"form": "number", "whole": isinstance(parameter.default, int)}


def control_groups(schemas: Mapping[str, Schema], values: Mapping[str, Values]) -> list[dict[str, Any]]:
    """Both are by node. What is fixed, or has no effect under these values, is left out."""
    groups: dict[str, list[dict[str, Any]]] = {title: [] for title in _TITLES.values()}
    for node, schema in schemas.items():
        for name, parameter in schema.items():
            is_fixed = parameter.read_only or len(parameter.choices) == 1
            if name in values[node] and not (is_fixed or parameter.why_unused(values[node])):
                groups[_group(parameter)].append(_control(node, parameter, values[node][name]))
    return [
        {"sheet": sheet, "title": title, "controls": groups[title]}
        for sheet, title, _ in _GROUPS
        if groups[title]
    ]
