"""Reports of bags, as self-contained HTML pages."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.files import check_new
from pendulum_common.output.text_files import whole_file
from pendulum_description.rig import Rig

# As many as there are colours that can be told apart.
MAX_BAGS = 10


def write_report(
    bags: Sequence[str | Path], path: str | Path, topic: str | None = None, rig: Rig | None = None
) -> list[dict[str, Any]]:
    """Writes a new page with `bags` overlaid, and returns each one's figures. See also `read_recording`."""
    # Imported here, so that `metrics` can be had without the libraries for bags and plots.
    from pendulum_bags.recording import read_recording
    from pendulum_lab.report.digest import digest, labels_for
    from pendulum_lab.report.document import render

    if not 1 <= len(bags) <= MAX_BAGS:
        raise InputError(f"A report shows 1 to {MAX_BAGS} bags, not {len(bags)}. Choose which.")
    check_new(path)
    digests = [
        digest(read_recording(bag, topic, rig), label, from_zero=len(bags) > 1)
        for bag, label in zip(bags, labels_for(bags), strict=True)
    ]
    page = render(digests)
    with whole_file(path) as file:
        file.write(page)
    return [each.figures for each in digests]
