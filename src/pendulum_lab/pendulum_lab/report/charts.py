"""A report's plots, as SVG to be set into the page. Names from a bag are left to the page's own text."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from pendulum_bags.decoding.joint_states import QUANTITIES
from pendulum_common.output.images import DISTINCT_COLOURS
from pendulum_control.memory import PHASES
from pendulum_description.display_units import base_scale
from pendulum_lab.report.digest import Digest

COLOURS = (*DISTINCT_COLOURS, "#6a3d9a", "#8c564b", "#444444", "#9a9a00")
MAX_MARKS = 200
# What each kind of mark is drawn as, in the order of the page's key.
MARKERS = {"tap": "v", "change": "D", "fault": "X"}
Coloured = Sequence[tuple[Digest, str]]
# A label, and (digest, colour, name of the curve) for each line.
Panel = tuple[str, list[tuple[Digest, str, str]]]
_WIDTH_IN = 10.0
_STYLE: Any = {
    "svg.fonttype": "none",
    "font.size": 10,
    "axes.grid": True,
    "grid.color": "#e6e6e6",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0.005,
    "lines.linewidth": 1.0,
}


def plain_style(name: str) -> Any:
    """Whatever the user's matplotlibrc says. The salt keeps the ids of one page's plots apart."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return mpl.rc_context(defaults | _STYLE | {"svg.hashsalt": name})


def _svg(figure: Figure, description: str) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = text.getvalue()
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    width, height = figure.get_size_inches() * 72
    # Groups are numbered anew in each plot, and two decimals of a point are finer than any screen.
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    body = re.sub(r"([ML] -?\d+\.\d\d)\d* (-?\d+\.\d\d)\d* ?\n?", r"\1 \2 ", body)
    return f'<svg viewBox="0 0 {width:g} {height:g}" role="img" aria-label="{description}">{body}'


def _draw_marks(axes: Sequence[Any], bags: Coloured) -> None:
    for row, (bag, colour) in enumerate(bags):
        for kind, marker in MARKERS.items():
            if times := [mark.time_s for mark in bag.marks if mark.kind == kind][:MAX_MARKS]:
                for ax in axes:
                    ax.vlines(times, 0, 1, colour, ":", lw=0.7, alpha=0.7, transform=ax.get_xaxis_transform())
                above = {"transform": axes[0].get_xaxis_transform(), "clip_on": False}
                axes[0].plot(times, [1.05 + 0.08 * row] * len(times), marker, color=colour, ms=5, **above)


def _over_time(panels: Sequence[Panel], marked: Coloured, description: str) -> str:
    heights = [0.6 if label == "Phase" else 1.0 for label, _ in panels]
    with plain_style(description):
        figure = Figure(figsize=(_WIDTH_IN, 0.6 + 1.7 * sum(heights)), layout="constrained")
        axes = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
        for ax, (label, lines) in zip(axes, panels, strict=True):
            ax.set_ylabel(label)
            for bag, colour, name in lines:
                steps = {"phase": "steps-post", "interval": "steps-pre"}.get(name, "default")
                ax.plot(*bag.curves[name], color=colour, drawstyle=steps)
                if reference := bag.curves.get(f"{name}_reference"):
                    ax.plot(*reference, "--", color=colour)
            if label == "Phase":
                ax.set_yticks(range(len(PHASES)), PHASES)
                ax.set_ylim(-0.4, len(PHASES) - 0.6)
            elif label.endswith("(ms)"):
                ax.set_ylim(0, 1.1 * max(1.0, ax.get_ylim()[1]))
        _draw_marks(list(axes), marked)
        axes[-1].set_xlabel("Time (s)")
        figure.align_ylabels()
        return _svg(figure, description)


def _balance_is_dwarfed(bags: Coloured) -> bool:
    """Beside a swing-up or a fall, balancing is a flat line."""
    near, far = (
        max(float(np.abs(np.nan_to_num(bag.curves[name][1])).max()) for bag, _ in bags)
        for name in ("angle_in_balance", "angle")
    )
    return 0 < 2 * near < far


def _lab_panels(bags: Coloured) -> Iterator[Panel]:
    def lines(name: str) -> list[tuple[Digest, str, str]]:
        return [(bag, colour, name) for bag, colour in bags]

    yield "Pole angle (°)", lines("angle")
    if _balance_is_dwarfed(bags):
        yield "Pole angle\nin balance (°)", lines("angle_in_balance")
    by_unit: dict[str, list[tuple[Digest, str, str]]] = {}
    for bag, colour in bags:
        if bag.rig and bag.rig.base_unit:
            by_unit.setdefault(f"Base ({base_scale(bag.rig)[1]})", []).append((bag, colour, "base"))
        if bag.rig:
            by_unit.setdefault(f"Input ({bag.rig.input_unit})", []).append((bag, colour, "input"))
    yield from sorted(by_unit.items(), key=lambda panel: panel[0])
    yield "Phase", lines("phase")


def motion(bags: Coloured) -> str:
    return _over_time(list(_lab_panels(bags)), bags, "Pole angle, base, input and phase over time")


def timing(bags: Coloured) -> str:
    names = {"Round trip (ms)": "round_trip", "Between\nsamples (ms)": "interval"}
    panels = [
        (label, [(bag, colour, name) for bag, colour in bags if name in bag.curves])
        for label, name in names.items()
    ]
    return _over_time([panel for panel in panels if panel[1]], [], "Loop timing")


def joint_motion(lines: Sequence[tuple[Digest, str, str]]) -> str:
    """`lines` are (digest, colour, joint)."""
    panels = [
        (
            quantity.capitalize(),
            [(b, c, name) for b, c, joint in lines if (name := f"{joint}/{quantity}") in b.curves],
        )
        for quantity in QUANTITIES
    ]
    return _over_time([panel for panel in panels if panel[1]], [], "Joints over time")


def _portraits(panels: Sequence[Panel], x_label: str, y_label: str) -> str:
    with plain_style(x_label):
        figure = Figure(figsize=(_WIDTH_IN, 4.2), layout="constrained")
        for ax, (title, lines) in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
            for bag, colour, name in lines:
                ax.plot(*bag.curves[name], color=colour, lw=0.8)
            ax.set(title=title, xlabel=x_label, ylabel=y_label)
            ax.margins(0.03)
        return _svg(figure, "Phase portrait")


def portrait(bags: Coloured) -> str:
    both = {"Whole run": "portrait", "In balance": "portrait_in_balance"}
    names = both if _balance_is_dwarfed(bags) else {"": "portrait"}
    panels = [(title, [(bag, colour, name) for bag, colour in bags]) for title, name in names.items()]
    return _portraits(panels, "Pole angle (°)", "Pole rate (°/s)")


def joint_portrait(lines: list[tuple[Digest, str, str]]) -> str:
    return _portraits([("", lines)], "Position", "Velocity")
