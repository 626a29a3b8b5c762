"""The end of a visit: the checked rig file, and what to do next."""

import shlex
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pendulum_common.output.outcome import Outcome
from pendulum_description.rig import Rig, write_rig_copy
from pendulum_hardware.doctor.visit import Visit


def conclude(rig: Rig, result: Visit, output: Path, device: str = "auto") -> Outcome:
    """Writes the copy, unless the visit was cut short."""
    failures = [finding for finding in result.findings if finding.status == "failed"]
    changes = {key: value for finding in result.findings for key, value in finding.changes.items()}
    data: dict[str, Any] = {
        "ok": not failures,
        "checks": [asdict(finding) for finding in result.findings],
        "changes": changes,
        "rig_file": None,
        "needs_flash": False,
    }
    lines = [finding.detail for finding in failures]
    if not result.complete:
        return Outcome(data, "\n".join([*lines, "No rig file was written."]), ok=False)

    needs_flash = write_rig_copy(rig, changes, output).rig_id != rig.rig_id and not result.bridged
    data |= {"rig_file": str(output), "needs_flash": needs_flash}
    changed = ", ".join(f"{key}: {str(value).lower()}" for key, value in changes.items())
    lines.append(f"Wrote {output}, with {changed or 'nothing changed'}.")
    if needs_flash:
        lines.append(
            "The firmware holds some of these values, so build and flash it again with this file. "
            "Until then the controller refuses to drive it with this file."
        )
    if failures:
        lines.append("Mend what failed and run doctor again, before you enable the controller.")
    elif needs_flash:
        lines.append(
            "Flash with the pole hanging still and the base centred, then run doctor with this file."
        )
    elif result.bridged:
        start = shlex.join(["pendulum", "run", "--device", device, "--rig", str(output), "--page"])
        lines.append(f"The rig is ready, and needs no new flash. Centre its base, then: {start}")
    else:
        lines.append("The rig is ready, and needs no new flash. Give real.launch.py this file as its rig.")
    return Outcome(data, "\n".join(lines), ok=not failures)
