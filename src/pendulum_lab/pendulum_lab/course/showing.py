"""A worksheet's plots, and the command lines that repeat a design live."""

import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_description.rig import load_rig
from pendulum_lab.api import Run


def plot(rig: str | Path, runs: Mapping[str, Run]) -> None:
    """Overlays runs of `rig`, each under its label."""
    from matplotlib import pyplot

    loaded = load_rig(rig)
    signals = {"pole_angle_rad": "pole (°)", "input": f"input ({loaded.input_unit})"}
    if loaded.base:
        signals["base_position"] = f"base ({loaded.base_unit})"
    _, rows = pyplot.subplots(len(signals), sharex=True, figsize=(8, 5), layout="constrained")
    for axes, (signal, title) in zip(rows, signals.items(), strict=True):
        for label, run in runs.items():
            values = getattr(run, signal)
            if signal == "pole_angle_rad":
                # No line is drawn across the wrap at hanging.
                values = np.degrees(
                    np.where(np.abs(np.diff(values, prepend=values[0])) > np.pi, np.nan, values)
                )
            axes.plot(run.time_s, values, linewidth=1, label=label)
        axes.set_ylabel(title)
        axes.grid(alpha=0.3)
    rows[0].legend(loc="upper right")
    rows[-1].set_xlabel("time (s)")
    pyplot.show()


def _text(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value).lower()


def live(rig: str | Path, settings: Mapping[str, Any]) -> None:
    """Prints the commands that start these settings live, with the page and with rqt."""
    path = str(Path(rig).absolute()) if Path(rig).is_file() else str(rig)
    pairs = [f"{name}={_text(value)}" for name, value in settings.items()]
    flags = [word for pair in pairs for word in ("--set", pair)]
    print(shlex.join(["pendulum", "run", "--page", "--rig", path, *flags]), end="\n\n")
    arguments = [f"rig:={path}", "rqt:=true", *[f"set:={' '.join(pairs)}"] * bool(pairs)]
    print(shlex.join(["ros2", "launch", "pendulum_bringup", "sim.launch.py", *arguments]))
