"""The checks in their order."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

from pendulum_description.rig import Rig
from pendulum_hardware.doctor.directions import check_directions
from pendulum_hardware.doctor.encoder_checks import (
    check_base_zero,
    check_pole_zero,
    check_turn,
    take_zeros,
)
from pendulum_hardware.doctor.findings import CheckError, Finding
from pendulum_hardware.doctor.link_checks import check_alone, check_firmware, check_link, check_wiring
from pendulum_hardware.doctor.probe import Line, Probe
from pendulum_hardware.doctor.user import User


@dataclass(frozen=True)
class Visit:
    """Unless it is `complete`, the last finding says why it ended."""

    findings: list[Finding]
    complete: bool
    bridged: bool = False


def _checks(probe: Probe, rig: Rig, user: User) -> Iterator[Finding]:
    yield check_link(probe, rig)
    yield check_wiring(probe, user)
    centre = ", with the base at the centre of its travel" if rig.base_unit else ""
    question = f"Face the pole, with the rest of the rig behind it. Let it hang still{centre}."
    if user.choose(question, ("done", "quit")) == "quit":
        raise CheckError("You ended the checks.")
    rest = take_zeros(probe, rig, user)
    yield check_pole_zero(rig, rest)
    yield from check_base_zero(rig, rest)
    findings, pole_direction = check_turn(probe, rig, user, rest)
    yield from findings
    yield from check_directions(probe, rig, user, pole_direction)


def _examine(line: Line, rig: Rig, user: User) -> Iterator[Finding]:
    probe = Probe(line)
    check_alone(probe)
    yield check_firmware(probe, rig)
    try:
        yield from _checks(probe, rig, user)
    except KeyboardInterrupt:
        # The rig would stop by itself, but it would keep the motor powered.
        with contextlib.suppress(CheckError):
            probe.release()
        raise


def visit(line: Line, rig: Rig, user: User) -> Visit:
    findings = []
    try:
        for finding in _examine(line, rig, user):
            user.tell(str(finding))
            findings.append(finding)
    except CheckError as error:
        return Visit([*findings, Finding("stopped", "failed", str(error))], complete=False)
    return Visit(findings, complete=True, bridged=line.is_bridged())
