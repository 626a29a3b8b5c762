"""Settings for a whole lab: read from flags and files, checked once, and dealt out to the nodes."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pendulum_common.errors import InputError, suggest
from pendulum_common.files import flatten, parse_yaml, read_text
from pendulum_common.parameters import ROS_OWN_PARAMETERS, Schema, Values
from pendulum_control.controller import design_rig_for
from pendulum_control.controller_schema import controller_schema
from pendulum_control.design import design_gains
from pendulum_description.rig import Rig, rig_from
from pendulum_sim.simulation_schema import simulation_schema
from pendulum_sim.taps import parse_schedule, tapper_schema


@dataclass(frozen=True)
class Setup:
    """`schemas` are by node name. `given` holds what the user set, checked and typed."""

    rig: Rig
    design_rig: Rig
    schemas: dict[str, Schema]
    given: Values

    @property
    def schema(self) -> Schema:
        """Every node's parameters. No name means two things."""
        return Schema(parameter for schema in self.schemas.values() for parameter in schema.values())

    def given_to(self, node: str) -> Values:
        return {name: value for name, value in self.given.items() if name in self.schemas[node]}

    def values_of(self, node: str) -> Values:
        return self.schemas[node].resolve(self.given_to(node))

    def without_effect(self) -> dict[str, str]:
        """By name, a sentence for each given value that the other settings leave unused."""
        schema = self.schema
        values = schema.resolve(self.given)
        changed = [name for name, value in self.given.items() if value != schema[name].default]
        return {name: note for name in changed if (note := schema[name].why_unused(values))}

    def check_taps_fit(self) -> None:
        """A tap after the end would silently never happen."""
        end, schedule = self.given.get("duration_s", 0.0), parse_schedule(self.given.get("tap.schedule", ""))
        if end and schedule and (last := schedule[-1][0]) >= end:
            raise InputError(f"The tap at {last:g} s is not before the end at {end:g} s. Raise the duration.")


@contextlib.contextmanager
def _blaming(origin: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {error}" if origin else str(error)) from None


def prepare(settings: Mapping[str, Any], origins: Mapping[str, str] | None = None) -> Setup:
    """Checks `settings`, by the nodes' parameter names. `origins` names the file that a setting came from."""
    origins = origins or {}
    with _blaming(origins.get("rig")):
        rig = rig_from(settings)
    with _blaming(origins.get("design_rig")):
        design_rig = design_rig_for(rig, settings)
    schemas = {
        "simulation": simulation_schema(rig),
        "controller": controller_schema(rig, design_rig),
        "tapper": tapper_schema(rig),
    }
    setup = Setup(rig, design_rig, schemas, {})
    schema = setup.schema
    for name, value in settings.items():
        with _blaming(origins.get(name)):
            setup.given.update(schema.check({name: value}))
    design_gains(design_rig, setup.values_of("controller"))
    parse_schedule(setup.given.get("tap.schedule", ""))
    return setup


def prepare_over_file(
    path: str | None, flags: Mapping[str, Any], defaults: Mapping[str, Any] | None = None
) -> Setup:
    """`defaults`, then the parameter file at `path` if there is one, then `flags`."""
    from_file = read_parameter_file(path) if path else {}
    origins = {name: str(path) for name in from_file if name not in flags}
    return prepare({**(defaults or {}), **from_file, **flags}, origins)


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    """From NAME=VALUE or NAME:=VALUE. The last of a name wins."""
    settings = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"'{assignment:.60}' is not NAME=VALUE. Write it like link.delay_ms=20.")
        settings[name.strip().removesuffix(":")] = value.strip()
    return settings


def read_parameter_file(path: str) -> dict[str, Any]:
    """A ROS parameter file, as `ros2 param dump` writes it, or plain `name: value` lines."""
    flat = flatten(parse_yaml(read_text(path), path))
    if "format_version" in flat:
        raise InputError(f"{path} is a rig or experiment file, not a parameter file. A rig goes in --rig.")
    settings = {}
    in_ros_form = any("ros__parameters." in key for key in flat)
    for key, value in flat.items():
        _, marker, name = key.rpartition("ros__parameters.")
        if not marker and (in_ros_form or "ros_" in key):
            nearest = suggest(next(iter(key.split(".")[1:]), key), ["ros__parameters"])
            raise InputError(f"{path}: '{key}' is not under a node's 'ros__parameters'. {nearest}")
        if not name.startswith(ROS_OWN_PARAMETERS):
            settings[name] = value
    return settings
