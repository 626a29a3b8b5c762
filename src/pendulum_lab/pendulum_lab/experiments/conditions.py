"""From an experiment file to conditions that are known to run, with their events in ticks."""

import fnmatch
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pendulum_common.errors import InputError, suggest
from pendulum_common.files import flatten
from pendulum_common.parameters import Values
from pendulum_description.rig import Rig, built_in_rigs
from pendulum_lab.experiments.protocol import ConditionSection, EventSection, Protocol
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import Setup, prepare
from pendulum_sim.assembly import ticks_in

MAX_CONDITIONS = 100
MAX_EVENTS = 200
MAX_NAME_LENGTH = 60
# Of one trial of each condition together, whose means are in memory until they are drawn.
MAX_TICKS = 4_000_000
_NOT_SETTINGS = {
    "duration_s": "Give duration_s at the top of the file.",
    "csv": "Each trial's CSV is written anyway.",
    "lockstep": "Use --live.",
    "wait_for": "Remove it.",
    "tap": "Give taps as events.",
}


@dataclass(frozen=True)
class Event:
    tick: int
    changes: Values
    tap_deg_s: float | None = None
    tap_sd_deg_s: float = 0.0


@dataclass(frozen=True)
class Condition:
    """`number` is its place in the file. `align_tick` is time 0 of the plot, and where the figures start."""

    number: int
    name: str
    panel: str
    may_fall: bool
    setup: Setup
    events: tuple[Event, ...]
    ticks: int
    align_tick: int

    @property
    def rig(self) -> Rig:
        return self.setup.rig

    @property
    def starts_hanging(self) -> bool:
        return self.setup.given.get("start") == "hanging"

    @property
    def is_controlled(self) -> bool:
        return bool(self.setup.given.get("start_enabled", True))

    @property
    def final_settings(self) -> Values:
        """Those that are given, as the last event leaves them."""
        return self.setup.given | {name: v for event in self.events for name, v in event.changes.items()}

    def notes(self) -> list[str]:
        """A sentence for each setting that has no effect from start to end."""
        at_end = replace(self.setup, given=self.final_settings).without_effect()
        return [
            f"{self.name}: {note}" for name, note in self.setup.without_effect().items() if name in at_end
        ]


def _settings(tree: Mapping[str, Any], protocol: Protocol | None = None) -> dict[str, Any]:
    """With dotted names. A rig file that `protocol` names is looked for beside it."""
    settings = flatten(dict(tree))
    for name, value in settings.items():
        if fix := _NOT_SETTINGS.get(name.partition(".")[0]):
            raise InputError(f"An experiment cannot set {name}. {fix}")
        if protocol and name in ("rig", "design_rig") and isinstance(value, str):
            beside = protocol.path.parent / value
            is_path = ("/" in value or "." in value) and not value.startswith("~")
            if value not in built_in_rigs() and (is_path or beside.is_file()):
                settings[name] = str(beside)
    return settings


def _event(section: EventSection, setup: Setup, ticks: int) -> Event:
    changes = _settings(section.set)
    if section.reference is not None:
        changes["reference"] = section.reference
    if section.tap_deg_s is None and section.tap_sd_deg_s:
        raise InputError("tap_sd_deg_s needs tap_deg_s. Add it.")
    if section.tap_deg_s is None and not changes:
        raise InputError("It does nothing. Add tap_deg_s, reference or set.")
    if (tick := round(section.at_s * setup.rig.rate_hz)) >= ticks:
        raise InputError("It is not before the end. Raise duration_s.")
    return Event(tick, setup.schema.check_change(changes), section.tap_deg_s, section.tap_sd_deg_s)


def _events(sections: Sequence[EventSection], setup: Setup, ticks: int) -> tuple[Event, ...]:
    """In order of time. Each change is rehearsed, so that no trial ends on gains that are refused."""
    if len(sections) > MAX_EVENTS:
        raise InputError(f"A condition has at most {MAX_EVENTS} events. Split it.")
    rehearsal, events = Session(setup), []
    for section in sorted(sections, key=lambda section: section.at_s):
        try:
            events.append(_event(section, setup, ticks))
            rehearsal.change(events[-1].changes)
        except InputError as error:
            raise InputError(f"The event at {section.at_s:g} s: {error}") from None
    return tuple(events)


def _condition(protocol: Protocol, number: int, own: ConditionSection, overrides: Values) -> Condition:
    keys = protocol.keys
    setup = prepare(_settings(keys.settings, protocol) | _settings(own.settings, protocol) | overrides)
    ticks = ticks_in(keys.duration_s, setup.rig)
    events = _events([*(keys.events or ()), *(own.events or ())], setup, ticks)
    taps = [event for event in events if event.tap_deg_s is not None]
    align_tick = next((event.tick for event in taps or events), 0)
    if keys.align_s is not None:
        align_tick = round(keys.align_s * setup.rig.rate_hz)
    if align_tick >= ticks:
        raise InputError("align_s is not before the end. Lower it.")
    return Condition(number, own.name, own.panel, own.may_fall, setup, events, ticks, align_tick)


def _check_names(sections: Sequence[ConditionSection]) -> None:
    if len(sections) > MAX_CONDITIONS:
        raise InputError(f"An experiment has at most {MAX_CONDITIONS} conditions. Split the file.")
    names = [section.name for section in sections]
    for section in sections:
        labels = section.name, section.panel
        if not section.name.strip() or not all(t.isprintable() and len(t) <= MAX_NAME_LENGTH for t in labels):
            raise InputError(
                f"The name and panel of {section.name!r:.70} must each be one line of at most "
                f"{MAX_NAME_LENGTH} characters, and the name not empty."
            )
        if names.count(section.name) > 1:
            raise InputError(f"Two conditions are named '{section.name}'. Rename one.")


def _chosen(names: Sequence[str], patterns: Sequence[str]) -> set[str]:
    chosen = set()
    for pattern in patterns or ["*"]:
        if not (matches := [pattern] if pattern in names else fnmatch.filter(names, pattern)):
            raise InputError(f"There is no condition '{pattern:.60}'. {suggest(pattern, names)}")
        chosen.update(matches)
    return chosen


def conditions_of(
    protocol: Protocol, overrides: Mapping[str, Any] | None = None, patterns: Sequence[str] = ()
) -> list[Condition]:
    """Those whose names match any of `patterns`, or all. `overrides` win over the file's settings."""
    sections = protocol.keys.conditions or (ConditionSection(name="default"),)
    overrides, conditions = _settings(overrides or {}), []
    where = protocol.origin + (" with the command's settings" if overrides else "")
    try:
        _check_names(sections)
        chosen = _chosen([section.name for section in sections], patterns)
    except InputError as error:
        raise InputError(f"{protocol.origin}: {error}") from None
    for number, section in enumerate(sections, 1):
        try:
            conditions += [_condition(protocol, number, section, overrides)] if section.name in chosen else []
        except InputError as error:
            which = f", condition '{section.name}'" if protocol.keys.conditions else ""
            raise InputError(f"{where}{which}: {error}") from None
    if sum(condition.ticks for condition in conditions) > MAX_TICKS:
        raise InputError(
            f"{where}: one trial of each condition comes to more than {MAX_TICKS:,} ticks. "
            "Lower duration_s, or choose fewer with --condition."
        )
    return conditions
