"""ROS parameter files: which of a file's values each node of one lab gets.

As in rcl and rclpy, a section names its nodes by a pattern, in which * is one name and ** any number of them.
Of the sections that match a node the last wins, however specific the others are.
"""

import difflib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pendulum_common.errors import InputError, suggest
from pendulum_common.files import flatten, parse_yaml, read_text
from pendulum_common.parameters import ROS_OWN_PARAMETERS, Values

MAX_SECTIONS = 200
_MARKER = "ros__parameters"
_WILDCARDS = ("*", "**")
# The names of each node's parameters, by the node's name.
Nodes = Mapping[str, Collection[str]]


def _matches(pattern: Sequence[str], names: Sequence[str]) -> bool:
    reached = {0}
    for part in pattern:
        if part == "**":
            reached = set(range(min(reached, default=len(names) + 1), len(names) + 1))
        else:
            reached = {at + 1 for at in reached if at < len(names) and part in ("*", names[at])}
    return len(names) in reached


def _parts(name: str) -> tuple[str, ...]:
    return tuple(part for part in name.split("/") if part)


@dataclass(frozen=True)
class Section:
    name: str
    values: Values

    @property
    def node(self) -> str:
        return _parts(self.name)[-1]

    @property
    def lab(self) -> str | None:
        """The namespace that it names, or None if it suits them all."""
        parts = _parts(self.name)
        named = [part for part in parts[:-1] if part != "**"]
        return "/".join(named) if named or "**" not in parts else None

    def reaches(self, namespace: str) -> bool:
        """Whether it is for some node there."""
        return _matches(_parts(self.name), (*_parts(namespace), self.node))


@dataclass
class LabValues:
    """`settings` are the lab's parameters, and `ros_own` is by node. `notes` are sentences for the user."""

    settings: Values = field(default_factory=dict)
    ros_own: dict[str, Values] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def _sections(flat: Mapping[str, Any], path: str) -> list[Section]:
    in_ros_form = any(_MARKER in key.split(".") for key in flat)
    found: dict[str, Values] = {}
    for key, value in flat.items():
        node, marker, name = f".{key}.".rpartition(f".{_MARKER}.")
        if not marker and (in_ros_form or "ros_" in key):
            nearest = suggest(next(iter(key.split(".")[1:]), key), [_MARKER])
            raise InputError(f"{path}: '{key:.100}' is not under a node's '{_MARKER}'. {nearest}")
        if not name and value is not None:
            raise InputError(f"{path}: '{key:.100}' must hold 'name: value' lines, indented below it.")
        values = found.setdefault(re.sub(r"/*\./*", "/", node[1:]) if node.strip("./") else "/**", {})
        values.update({name.strip("."): value} if name else {})
    if len(found) > MAX_SECTIONS:
        raise InputError(f"{path} has more than {MAX_SECTIONS} sections. Split it.")
    return [Section(name, values) for name, values in found.items()]


def _is_ros_own(name: str) -> bool:
    return name.startswith(ROS_OWN_PARAMETERS)


def _listed(sections: Sequence[Section]) -> str:
    return ", ".join(f"{section.name:.60}" for section in sections[:6]) + (", ..." if sections[6:] else "")


class ParameterFile:
    """As `ros2 param dump` writes it, or plain `name: value` lines, which are for every node."""

    def __init__(self, path: str) -> None:
        flat = flatten(parse_yaml(read_text(path), path))
        if "format_version" in flat:
            raise InputError(
                f"{path} is a rig or experiment file, not a parameter file. A rig goes in --rig."
            )
        self.path = path
        self.sections = _sections(flat, path)

    def only(self, names: Collection[str]) -> "ParameterFile":
        """A copy in which the sections hold no other parameters."""
        copy = object.__new__(ParameterFile)
        copy.path = self.path
        copy.sections = [
            Section(section.name, {name: value for name, value in section.values.items() if name in names})
            for section in self.sections
        ]
        return copy

    def for_lab(self, nodes: Nodes, namespace: str | None, at_root: bool = False) -> LabValues:
        """With no `namespace`, the one lab that the file describes. `at_root` prefers the root to that."""
        lab = LabValues()
        sections = [section for section in self.sections if self._is_for_a_lab(section, nodes, lab.notes)]
        if namespace is None and at_root and any(section.reaches("") for section in sections):
            namespace = ""
        if was_chosen := namespace is None:
            namespace = self._only_lab(sections, nodes)
            if namespace and at_root:
                lab.notes.append(f"{self.path} is for the namespace /{namespace}, and is used all the same.")
        reaching = [section for section in sections if section.reaches(namespace or "")]
        others = [section for section in sections if section not in reaching]
        # That another lab's sections are skipped is no news.
        if (
            not was_chosen
            and others
            and (not (reaching and namespace) or any(each.lab == "" for each in others))
        ):
            lab.notes.append(
                f"{self.path}: the lab in the namespace /{namespace} takes nothing from {_listed(others)}. "
                "A section such as /**/controller is for every namespace."
            )
        self._deal(reaching, nodes, lab)
        return lab

    def _is_for_a_lab(self, section: Section, nodes: Nodes, notes: list[str]) -> bool:
        """One file may also serve a camera or rviz."""
        if section.node in _WILDCARDS or nodes.get(section.node):
            return True
        names = [name for name in section.values if not _is_ros_own(name)]
        all_ours = all(any(name in known for known in nodes.values()) for name in names)
        if section.node in nodes:
            is_ours = all_ours
        else:
            is_ours = bool(names) and (
                all_ours or bool(difflib.get_close_matches(section.node, nodes, 1, 0.8))
            )
        if names and not is_ours:
            notes.append(
                f"{self.path}: {section.name:.60} is left out, as the lab sets no such node from a file."
            )
        return is_ours

    def _only_lab(self, sections: Sequence[Section], nodes: Nodes) -> str:
        def settings_in(namespace: str) -> Values:
            lab = LabValues()
            self._deal([section for section in sections if section.reaches(namespace)], nodes, lab)
            return lab.settings

        labs = {each.lab: settings_in(each.lab) for each in sections if each.lab is not None}
        chosen, first = next(iter(labs.items()), ("", {}))
        rivals = [*labs.values(), first | settings_in("")] if labs else []
        for name in dict.fromkeys(name for settings in rivals for name in settings):
            if any(settings.get(name) != first.get(name) for settings in rivals):
                involved = [each for each in sections if name in each.values or each.lab is not None]
                example = next((lab for lab in labs if lab and "*" not in lab), "left")
                raise InputError(
                    f"{self.path}: the sections {_listed(involved)} disagree on {name:.60}. "
                    f"Choose a lab, as in --namespace {example:.60}, or a launch file's namespace:=."
                )
        return chosen

    def _deal(self, sections: Sequence[Section], nodes: Nodes, lab: LabValues) -> None:
        """A value under a node that lacks it goes to the node that has it, unless that has its own."""
        by_node: dict[str, dict[str, tuple[Section, Any]]] = {node: {} for node in nodes}
        for section in sections:
            if section.node not in (*nodes, *_WILDCARDS):
                tunable = [node for node in nodes if nodes[node]]
                nearest = difflib.get_close_matches(section.node[:60], tunable, 1, 0)[0]
                lab.notes.append(
                    f"{self.path}: no node is named '{section.node:.60}', so ROS itself would skip that "
                    f"section. It is used here. Did you mean '{nearest}'?"
                )
            for node in [section.node] if section.node in nodes else nodes:
                by_node[node] |= {name: (section, value) for name, value in section.values.items()}
        for node, values in by_node.items():
            lab.ros_own[node] = {name: value for name, (_, value) in values.items() if _is_ros_own(name)}
        names = (name for section in sections for name in section.values if not _is_ros_own(name))
        for name in dict.fromkeys(names):
            owners = [node for node in nodes if name in nodes[node]]
            offers = [by_node[node][name] for node in owners if name in by_node[node]]
            if not offers:
                offers = [(each, each.values[name]) for each in sections if name in each.values][-1:]
                if owners:
                    lab.notes.append(
                        f"{self.path}: {name} is a parameter of {owners[0]}, so ROS itself would skip it "
                        f"under {offers[0][0].name:.60}. It is used here."
                    )
            lab.settings[name] = self._agreed(name, offers)

    def _agreed(self, name: str, offers: Sequence[tuple[Section, Any]]) -> Any:
        (first, value), *others = offers
        for section, other in others:
            if section is not first and other != value:
                raise InputError(
                    f"{self.path}: the sections {_listed([first, section])} disagree on {name}, which all "
                    "nodes of a lab share. Give it once, under /**."
                )
        return value
