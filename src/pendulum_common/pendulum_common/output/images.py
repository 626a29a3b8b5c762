"""Plots' colours and files. It does not import matplotlib, so a path is quick to check."""

from pathlib import Path
from typing import TYPE_CHECKING

from pendulum_common.errors import InputError
from pendulum_common.files import check_new
from pendulum_common.output.text_files import whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's, which colour-blind readers can tell apart.
DISTINCT_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot_path(path: str | Path) -> Path:
    target = check_new(path)
    if target.suffix.lower() not in _SUFFIXES:
        raise InputError(f"Cannot tell the format of {path}. End its name in {', '.join(_SUFFIXES)}.")
    return target


def save_figure(figure: "Figure", path: str | Path, dpi: float | None = None) -> None:
    """To a new file, in the format that its name ends in."""
    suffix = check_plot_path(path).suffix
    with whole_file(path, "xb") as file:
        figure.savefig(file, format=suffix[1:].lower(), dpi=dpi)
