"""Fills dataclasses from a file's mappings, naming any key that is wrong."""

import dataclasses
import types
import typing
from typing import Any, TypeVar

from pendulum_common.errors import InputError, suggest
from pendulum_common.parameters import Parameter

Section = TypeVar("Section")


def number(low: float, high: float, default: Any = dataclasses.MISSING, unit: str = "") -> Any:
    """A numeric field with its range."""
    return dataclasses.field(default=default, metadata={"low": low, "high": high, "unit": unit})


def choice(*choices: str) -> Any:
    return dataclasses.field(metadata={"choices": choices})


def check_format_version(document: dict[Any, Any], newest: int) -> None:
    if "format_version" not in document:
        raise InputError(f"format_version is missing. Add the line 'format_version: {newest}'.")
    version = Parameter("format_version", 1, "", 1, 1e9).check(document["format_version"])
    if int(version) > newest:
        raise InputError(f"format_version {version} is newer than this release reads ({newest}). Upgrade it.")


def read_section(section: type[Section], mapping: object, prefix: str = "") -> Section:
    """Builds `section`. Fields may be scalars, dicts, other sections, tuples of those, or optional."""
    if not isinstance(mapping, dict):
        raise InputError(f"{prefix.rstrip('.')} must hold 'key: value' lines, not {mapping!r:.60}.")
    fields = {field.name: field for field in dataclasses.fields(section) if field.init}  # type: ignore[arg-type]
    for key in mapping:
        if key not in fields:
            known = [prefix + name for name in fields]
            raise InputError(f"There is no key '{prefix}{key}'. {suggest(f'{prefix}{key}', known)}")
    hints = typing.get_type_hints(section)
    values = {}
    for name, field in fields.items():
        has_default = (
            field.default is not dataclasses.MISSING or field.default_factory is not dataclasses.MISSING
        )
        if mapping.get(name) is not None:
            values[name] = _read_value(hints[name], mapping[name], prefix + name, dict(field.metadata))
        elif not has_default:
            raise InputError(f"{prefix}{name} is missing. Add it.")
    return section(**values)


def _read_value(hint: Any, value: object, name: str, limits: dict[str, Any]) -> Any:
    origin = typing.get_origin(hint)
    if origin is types.UnionType:
        return _read_value(typing.get_args(hint)[0], value, name, limits)
    if origin is tuple:
        if not isinstance(value, list):
            raise InputError(f"{name} must be a list, with '- ' before each item.")
        item_hint = typing.get_args(hint)[0]
        return tuple(_read_value(item_hint, item, f"{name}[{i}]", limits) for i, item in enumerate(value))
    if origin is dict:
        if not isinstance(value, dict):
            raise InputError(f"{name} must hold 'key: value' lines, not {value!r:.60}.")
        return value
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return read_section(hint, value, f"{name}.")
    return Parameter(name, hint(), "", **limits).check(value)
