"""The laws that a study compares, each with its settings."""

from collections.abc import Sequence
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.output.terminal import print_notes, print_warnings
from pendulum_common.parameter_files import LabValues
from pendulum_control.laws.catalogue import laws
from pendulum_lab.running.lab_setup import Setup, prepare, read_parameter_file, with_law_added

# A trial's start, taps and end are the search's own.
_OWN = ("start", "start_enabled", "interlock", "duration_s", "csv", "initial.pole_", "tap.")


def setups_by_law(
    asked: Sequence[str], params: str | None, flags: dict[str, Any], namespace: str | None = None
) -> dict[str, Setup]:
    """`flags` win over the parameter file. With no law `asked` for, all that can be designed."""
    flags = with_law_added(flags)
    asked = [with_law_added({"controller": law})["controller"] for law in asked]
    lab = read_parameter_file(params, flags, namespace) if params else LabValues()
    from_file = lab.settings
    if own := [name for name in flags if name.startswith(_OWN)]:
        raise InputError(f"{own[0]} is set by each search. Leave it out.")
    origins = {name: str(params) for name in from_file if name not in flags}
    settings = {name: value for name, value in from_file.items() if not name.startswith(_OWN)} | flags
    asked = asked or ([flags["controller"]] if "controller" in flags else [])
    setups, refusals = {}, {}
    for law in asked or [name for name in laws() if name not in ("manual", "external")]:
        try:
            setups[law] = prepare(settings | {"controller": law}, origins, is_simulated=False)
        except InputError as error:
            refusals[law] = error
    if refusals and (asked or not setups):
        raise next(iter(refusals.values()))
    print_warnings(dict.fromkeys(text for setup in setups.values() for text in setup.warnings()))
    print_notes([*lab.notes, *(f"{law} is left out. {refusal}" for law, refusal in refusals.items())])
    return setups
