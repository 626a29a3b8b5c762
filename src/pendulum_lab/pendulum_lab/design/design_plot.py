"""A design as a picture: poles, the loop's frequency response, and the response to a tap."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pendulum_common.output.images import save_figure
from pendulum_control.analysis import ClosedLoop
from pendulum_lab.design.designed import Designed

_TAP_DEG_S = 40.0
_SAMPLES = 1500


def _draw_poles(axes: Axes, loop: ClosedLoop) -> None:
    open_loop, closed_loop = np.linalg.eigvals(loop.linear.a), loop.poles()
    axes.plot(open_loop.real, open_loop.imag, "o", mfc="none", color="0.5", ms=9, label="open loop")
    axes.plot(closed_loop.real, closed_loop.imag, "x", color="C0", ms=9, mew=2, label="closed loop")
    axes.axvline(0, color="0.3", lw=0.8)
    axes.set_xscale("symlog", linthresh=1)
    height = max(1.0, 1.4 * float(np.abs(closed_loop.imag).max()))
    axes.set(title="Poles", xlabel="real part (1/s)", ylabel="imaginary part (rad/s)", ylim=(-height, height))
    axes.margins(x=0.08)
    axes.legend()


def _draw_response(gain: Axes, phase: Axes, loop: ClosedLoop) -> None:
    omega = np.geomspace(0.05, 2000, 800)
    response = loop.loop_response(omega)
    degrees = np.degrees(np.unwrap(np.angle(response[::-1]))[::-1])
    gain.semilogx(omega, 20 * np.log10(np.abs(response)))
    gain.axhline(0, color="0.3", lw=0.8)
    phase.semilogx(omega, degrees)
    phase.axhline(-180, color="0.3", lw=0.8)
    for crossover in loop.crossovers():
        for axes in (gain, phase):
            axes.axvline(crossover, color="C1", ls="--", lw=1)
    verdict = f"delay margin {1000 * loop.delay_margin():.1f} ms" if loop.stable else "unstable"
    gain.set(title=f"Loop broken at the input: {verdict}", ylabel="gain (dB)")
    phase.set(xlabel="frequency (rad/s)", ylabel="phase (°)")


def _draw_tap(angle: Axes, other: Axes, designed: Designed) -> None:
    loop, rig = designed.loop, designed.setup.rig
    decays = [abs(pole.real) for pole in loop.poles() if abs(pole.real) > 0.01]
    span = min(10.0, 4 / min(decays, default=1.0)) if loop.stable else 3 / loop.poles().real.max()
    time = np.linspace(0, span, _SAMPLES)
    states = loop.tap_response(math.radians(_TAP_DEG_S), time[1], _SAMPLES)
    named = dict(zip(loop.linear.states, states.T, strict=True))
    angle.plot(time, np.degrees(named["pole_angle"]))
    angle.set(title=f"After a tap of {_TAP_DEG_S:g} °/s (linear, no limits)", ylabel="pole angle (°)")
    if "base_position" in named:
        other.plot(time, named["base_position"])
        other.set(ylabel=f"base position ({rig.base_unit})")
    else:
        other.plot(time, -states @ loop.gains)
        other.set(ylabel=f"input ({rig.input_unit})")
    other.set(xlabel="time (s)")


def write_design_plot(designed: Designed, path: str | Path) -> None:
    figure = Figure(figsize=(14, 5.5), layout="constrained")
    layout = [["poles", "gain", "angle"], ["poles", "phase", "other"]]
    axes: dict[str, Axes] = figure.subplot_mosaic(layout)  # type: ignore[arg-type]
    _draw_poles(axes["poles"], designed.loop)
    _draw_response(axes["gain"], axes["phase"], designed.loop)
    _draw_tap(axes["angle"], axes["other"], designed)
    for each in axes.values():
        each.grid(alpha=0.3)
    figure.suptitle(f"{designed.setup.rig.name} under {designed.values['controller']}", parse_math=False)
    save_figure(figure, path, dpi=110)
