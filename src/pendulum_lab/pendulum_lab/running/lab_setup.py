"""Settings for a whole lab: read from flags and files, checked once, and dealt out to the nodes."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameter_files import LabValues, ParameterFile
from pendulum_common.parameters import EVERY_NODE, Schema, Values
from pendulum_control.analysis import closed_loop
from pendulum_control.controller import design_rig_for
from pendulum_control.controller_schema import controller_schema
from pendulum_control.design import UnstableDesignError, design_gains
from pendulum_control.laws.catalogue import VARIABLE, add_law_file, is_law_file
from pendulum_description.plausibility import rig_warnings
from pendulum_description.rig import Rig, rig_from
from pendulum_sim.simulation_schema import simulation_schema
from pendulum_sim.taps import parse_schedule, tapper_schema

_TOLD_THE_RIG = ("controller", "simulation", "tapper", "joints", "bridge")
NODES = (*_TOLD_THE_RIG, "recorder", "player", "page")
_TO_STUDY_IT = "To study it as it is, add --allow-unstable (the parameter allow_unstable=true)."


@dataclass(frozen=True)
class Setup:
    """`given` holds what the user set, checked and typed, but for `ros_own`: what any ROS node takes.

    That and `schemas` are by node name. `notes` are sentences about the parameter file.
    """

    rig: Rig
    design_rig: Rig
    schemas: dict[str, Schema]
    given: Values
    ros_own: dict[str, Values] = field(default_factory=lambda: {node: {} for node in NODES})
    notes: list[str] = field(default_factory=list)
    law_files: str = field(default_factory=lambda: os.environ.get(VARIABLE, ""))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A worker of a sweep may have been started before a law was added."""
        vars(self).update(state)
        os.environ[VARIABLE] = self.law_files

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

    def warnings(self) -> list[str]:
        """Sentences about a rig file or a design that is legal, yet likely to be a mistake."""
        found = rig_warnings(self.rig, self.design_rig)
        values = self.values_of("controller")
        design = design_gains(self.design_rig, values)
        if design.stability == "marginal" and design.is_the_laws:
            loop = closed_loop(design, self.design_rig, self.design_rig, values)
            found.append(marginal_in_words(loop.drifting))
        return found

    def check_taps_fit(self) -> None:
        """A tap after the end would silently never happen."""
        end, schedule = self.given.get("duration_s", 0.0), parse_schedule(self.given.get("tap.schedule", ""))
        if end and schedule and (last := schedule[-1][0]) >= end:
            raise InputError(f"The tap at {last:g} s is not before the end at {end:g} s. Raise the duration.")


def marginal_in_words(drifting: Sequence[str]) -> str:
    if any(state.startswith("base_") for state in drifting):
        effect = "Nothing brings the base back, so the base will drift until it runs out of travel"
    else:
        effect = "A disturbance never dies away"
    return f"This loop is marginal: it has an eigenvalue on the imaginary axis. {effect}."


def _check_design(setup: Setup, is_simulated: bool) -> None:
    try:
        design_gains(setup.design_rig, setup.values_of("controller"))
    except InputError as error:
        if suspects := rig_warnings(setup.rig, setup.design_rig):
            raise InputError(
                f"No gains can be designed. {' '.join(suspects)} The refusal was: {error}"
            ) from None
        if isinstance(error, UnstableDesignError) and is_simulated:
            raise UnstableDesignError(f"{error} {_TO_STUDY_IT}") from None
        raise


@contextlib.contextmanager
def _blaming(origin: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {error}" if origin else str(error)) from None


def with_law_added(flags: Mapping[str, Any]) -> dict[str, Any]:
    """Where `controller` is a file, loads it and gives its name. Never for what a file or a bag says."""
    law = flags.get("controller", "")
    return {**flags, "controller": add_law_file(law)} if is_law_file(law) else dict(flags)


def _bare_setup(settings: Mapping[str, Any], origins: Mapping[str, str]) -> Setup:
    with _blaming(origins.get("rig")):
        rig = rig_from(settings)
    with _blaming(origins.get("design_rig")):
        design_rig = design_rig_for(rig, settings)
    return _setup_of(rig, design_rig)


def _setup_of(rig: Rig, design_rig: Rig) -> Setup:
    schemas = {
        "simulation": simulation_schema(rig),
        "controller": controller_schema(rig, design_rig),
        "tapper": tapper_schema(rig),
    }
    return Setup(rig, design_rig, schemas, {})


def prepare(
    settings: Mapping[str, Any], origins: Mapping[str, str] | None = None, is_simulated: bool = True
) -> Setup:
    """Checks `settings`, by the nodes' parameter names. `origins` names the file that a setting came from."""
    origins = origins or {}
    setup = _bare_setup(settings, origins)
    schema = Schema([*setup.schema.values(), *EVERY_NODE.values()])
    for name, value in settings.items():
        with _blaming(origins.get(name)):
            checked = schema.check({name: value})
        for values in setup.ros_own.values() if name in EVERY_NODE else [setup.given]:
            values.update(checked)
    _check_design(setup, is_simulated)
    parse_schedule(setup.given.get("tap.schedule", ""))
    return setup


def prepare_for(rig: Rig, settings: Mapping[str, Any], design_rig: Rig | None = None) -> Setup:
    """For batch runs on a rig that has no file yet."""
    setup = _setup_of(rig, design_rig or rig)
    setup.given.update(setup.schema.check(settings))
    _check_design(setup, is_simulated=False)
    return setup


def read_parameter_file(
    path: str, flags: Mapping[str, Any] | None = None, namespace: str | None = None, at_root: bool = False
) -> LabValues:
    """One lab's values. Which parameters there are depends on the rig, which the file or `flags` name."""
    file, flags = ParameterFile(path), flags or {}
    of_rigs: dict[str, tuple[str, ...]] = dict.fromkeys(NODES, ()) | dict.fromkeys(_TOLD_THE_RIG, ("rig",))
    of_rigs["controller"] = ("rig", "design_rig")
    rigs = file.only(of_rigs["controller"]).for_lab(of_rigs, namespace, at_root).settings
    origins = {name: path for name in rigs if name not in flags}
    setup = _bare_setup(rigs | dict(flags), origins)
    names = dict.fromkeys(NODES, ()) | dict.fromkeys(_TOLD_THE_RIG, ("rig", "rate_hz"))
    return file.for_lab({**names, **setup.schemas}, namespace, at_root)


def prepare_over_file(
    path: str | None,
    flags: Mapping[str, Any],
    defaults: Mapping[str, Any] | None = None,
    namespace: str | None = None,
    at_root: bool = False,
    is_simulated: bool = True,
) -> Setup:
    """`defaults`, then the parameter file at `path` if there is one, then `flags`."""
    flags = with_law_added(flags)
    lab = read_parameter_file(path, flags, namespace, at_root) if path else LabValues()
    origins = {name: str(path) for name in lab.settings if name not in flags}
    setup = prepare({**(defaults or {}), **lab.settings, **flags}, origins, is_simulated)
    for node, values in lab.ros_own.items():
        with _blaming(path):
            from_file = EVERY_NODE.check({name: values[name] for name in values if name in EVERY_NODE})
        setup.ros_own[node] = from_file | setup.ros_own[node]
    setup.notes.extend(lab.notes)
    return setup


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    """From NAME=VALUE or NAME:=VALUE. The last of a name wins."""
    settings = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"'{assignment:.60}' is not NAME=VALUE. Write it like link.delay_ms=20.")
        settings[name.strip().removesuffix(":")] = value.strip()
    return settings
