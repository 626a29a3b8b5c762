"""A recording as a looping GIF: the rig in motion, beside its signals."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from pendulum_bags.recording import Recording
from pendulum_common.errors import InputError
from pendulum_common.output.text_files import whole_file
from pendulum_control.memory import PHASES
from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_description.markers import TAP_SHOWN_S
from pendulum_description.rig import Rig
from pendulum_lab.report.charts import plain_style
from pendulum_lab.report.digest import thinned, without_wraps
from pendulum_lab.report.metrics import between
from pendulum_lab.report.rig_picture import BASE_COLOUR, POLE_COLOUR, TAP_COLOUR, RigPicture

LONGEST_S = 30.0
_FRAME_MS = 40
_COLOURS = 48
_PHASE_WORDS = {"swing_up": "swinging up", "balance": "balancing", "fault": "fault"}


def _rows(recording: Recording, start_s: float | None) -> slice:
    time_s = recording.columns["time_s"]
    start_s = float(time_s[0]) if start_s is None else start_s
    rows = between(time_s, start_s, max(start_s, time_s[0]) + LONGEST_S)
    if rows.stop - rows.start < 2:
        raise InputError(
            f"There is nothing to animate from {start_s:g} s on: "
            f"the bag runs from {time_s[0]:g} s to {time_s[-1]:g} s."
        )
    return rows


class _Film:
    def __init__(self, recording: Recording, rig: Rig, rows: slice) -> None:
        self._columns = columns = {name: np.nan_to_num(v[rows]) for name, v in recording.columns.items()}
        self._taps = recording.taps
        time_s = columns["time_s"]
        figure = Figure(figsize=(8, 3.4), dpi=90, layout="constrained")
        self._canvas: Any = FigureCanvasAgg(figure)
        panels = figure.subplot_mosaic("ab;ac")
        self._picture = RigPicture(panels["a"], rig, columns["base_position"])
        self._caption = figure.text(0.015, 0.03, "", color="0.3", animated=True)
        law = recording.parameters.get("controller", {}).get("controller")
        title = f"{rig.name:.40}" + (f" under {law!s:.30}" if law else "")
        figure.suptitle(title, x=0.015, ha="left", parse_math=False)
        factor, unit = base_scale(rig)
        when, angle = thinned(time_s, columns["pole_angle_rad"] * DEGREES_PER_RAD)
        second = (f"Base ({unit})", columns["base_position"] * factor)
        label, values = second if unit else (f"Input ({rig.input_unit})", columns["input"])
        self._lines = []
        for axes, name, curve, colour in (
            (panels["b"], "Pole angle (°)", without_wraps(when, angle, angle), POLE_COLOUR),
            (panels["c"], label, thinned(time_s, values), BASE_COLOUR),
        ):
            self._lines.append((axes.plot(*curve, color=colour, lw=1.5, animated=True)[0], curve))
            axes.set(ylabel=name, xlim=(time_s[0], time_s[-1]))
            for tap in self._taps:
                axes.axvline(tap.time_s, color=TAP_COLOUR, ls=":")
        panels["b"].tick_params(labelbottom=False)
        panels["c"].set_xlabel("Time (s)")
        figure.align_ylabels()
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

    def _frame(self, now_s: float) -> Image.Image:
        columns, figure = self._columns, self._canvas.figure
        row = int(np.searchsorted(columns["time_s"], now_s + 1e-9)) - 1
        self._canvas.restore_region(self._background)
        for line, (time_s, values) in self._lines:
            past = np.fmax.accumulate(time_s) <= now_s
            line.set_data(time_s[past], values[past])
            figure.draw_artist(line)
        recent = [tap for tap in self._taps if 0 <= now_s - tap.time_s < TAP_SHOWN_S]
        direction = math.copysign(1, recent[-1].data.get("rate_change_rad_s") or 1) if recent else 0
        self._picture.draw(columns["base_position"][row], columns["pole_angle_rad"][row], direction)
        phase = int(columns["phase"][row])
        words = "tap" if recent else _PHASE_WORDS.get(PHASES[phase], "") if phase >= 0 else ""
        self._caption.set_text(f"{now_s:.1f} s   {words}")
        figure.draw_artist(self._caption)
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def frames(self) -> Iterator[Image.Image]:
        """In one palette, so that the file holds only what changes from frame to frame."""
        first_s, last_s = self._columns["time_s"][[0, -1]]
        palette = self._frame(last_s).quantize(_COLOURS, Image.Quantize.FASTOCTREE)
        for now_s in np.arange(first_s, last_s, _FRAME_MS / 1000):
            yield self._frame(float(now_s)).quantize(palette=palette, dither=Image.Dither.NONE)


def write_animation(recording: Recording, path: str | Path, start_s: float | None = None) -> list[str]:
    """Up to LONGEST_S of it, at its true speed. Returns notes for the user."""
    if recording.rig is None:
        raise InputError(
            f"{recording.path} holds no rig file, so there is no rig to animate. Leave --animation out."
        )
    rows = _rows(recording, start_s)
    with plain_style("animation"), whole_file(path, "xb") as file:
        frames = _Film(recording, recording.rig, rows).frames()
        next(frames).save(file, "GIF", save_all=True, append_images=frames, duration=_FRAME_MS, loop=0)
    if rows.stop < len(recording.columns["time_s"]):
        return [f"The animation holds {LONGEST_S:g} s of the bag. --animation-start chooses which."]
    return []
