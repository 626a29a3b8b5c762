"""Refuses, before anything moves, what nodes that are already running cannot do."""

from collections.abc import Mapping, Sequence
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameters import Values
from pendulum_control.controller import Controller
from pendulum_lab.experiments.conditions import Condition

# These say how a trial begins, which is arranged for on any rig.
_ARRANGED = ("start", "seed", "initial.scatter_deg")
# Trials start from here, as simulated ones do.
HOME = {"mode": "position", "reference": 0.0}


def tuning_of(condition: Condition) -> Values:
    """The controller's parameters that the condition sets and that can change while it runs."""
    schema = condition.setup.schemas["controller"]
    given = condition.setup.given_to("controller")
    return HOME | {name: value for name, value in given.items() if not schema[name].read_only}


def check_possible_on_a_rig(conditions: Sequence[Condition]) -> None:
    for condition in conditions:
        known = (*condition.setup.schemas["controller"], *_ARRANGED)
        if simulated := [name for name in condition.final_settings if name not in known]:
            raise InputError(
                f"The condition '{condition.name}' sets {simulated[0]}, which only a simulation has. "
                "Choose others with --condition, or remove it from a copy of the file."
            )
        if not (condition.is_controlled or condition.starts_hanging):
            raise InputError(
                f"The condition '{condition.name}' starts upright without control, which only a simulation "
                "can. Give it 'start: hanging'."
            )


def _check_same_rigs(condition: Condition, running: Controller) -> None:
    for name, wanted, found in (
        ("rig", condition.rig, running.rig),
        ("design_rig", condition.setup.design_rig, running.design_rig),
    ):
        if (wanted.name, wanted.kind, wanted.rate_hz) != (found.name, found.kind, found.rate_hz):
            raise InputError(
                f"It needs the {name} '{wanted.name}' at {wanted.rate_hz:g} Hz, but the controller has "
                f"'{found.name}' at {found.rate_hz:g} Hz. Start the nodes with that {name}, choose other "
                f"conditions with --condition, or name the running one with --set {name}=FILE."
            )


def check_running_controller(conditions: Sequence[Condition], snapshot: Mapping[str, Any]) -> None:
    """Rehearses every change on a copy of the controller, whose rig file and tuning may be the user's own."""
    for condition in conditions:
        copy = Controller.from_snapshot(snapshot)
        try:
            _check_same_rigs(condition, copy)
            tuning = tuning_of(condition)
            for changes in (tuning | HOME, tuning, *(event.changes for event in condition.events)):
                copy.change(changes)
        except InputError as error:
            raise InputError(f"The condition '{condition.name}': {error}") from None


def check_leave_to_enable(conditions: Sequence[Condition], is_enabled: bool) -> None:
    """For a user who has not given --enable."""
    if not any(condition.is_controlled for condition in conditions):
        return
    if not is_enabled:
        raise InputError("The rig is not enabled. Stand clear, then enable it yourself or add --enable.")
    if any(condition.starts_hanging for condition in conditions):
        raise InputError("These trials stop the rig and start it again. Stand clear, and add --enable.")
