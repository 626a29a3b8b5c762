"""A design as a picture: poles and root locus, Bode and Nyquist plots, and the response to a tap."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pendulum_common.output.images import DISTINCT_COLOURS, save_figure
from pendulum_control.analysis import ClosedLoop
from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_lab.design.designed import Designed
from pendulum_lab.design.margins import margins_of, polynomials, root_locus
from pendulum_lab.design.swing_up_plot import draw_swing_up
from pendulum_lab.design.tap_responses import TAP_DEG_S, linear_response, simulated_response

_BLUE, _RED, _GREEN = DISTINCT_COLOURS[:3]


def _draw_poles(axes: Axes, loop: ClosedLoop) -> None:
    open_loop, closed_loop = np.linalg.eigvals(loop.linear.a), loop.poles()
    axes.plot(open_loop.real, open_loop.imag, "x", color="0.3", ms=8, label="open loop")
    axes.plot(closed_loop.real, closed_loop.imag, "s", color=_RED, ms=6, label="closed loop")
    axes.axvline(0, color="0.3", lw=0.8)
    axes.set_xscale("symlog", linthresh=1)
    height = max(1.0, 1.4 * float(np.abs(closed_loop.imag).max()))
    axes.set(
        title="Eigenvalues", xlabel="real part (1/s)", ylabel="imaginary part (rad/s)", ylim=(-height, height)
    )
    axes.margins(x=0.08)
    axes.legend()


def _draw_locus(axes: Axes, loop: ClosedLoop) -> None:
    open_loop, closed_loop = np.linalg.eigvals(loop.linear.a), loop.poles()
    numerator = polynomials(loop)[0]
    zeros = np.roots(np.where(np.abs(numerator) > 1e-12 * np.abs(numerator).max(), numerator, 0))
    branches = root_locus(loop)
    axes.plot(branches.real, branches.imag, color=_BLUE, lw=1.2)
    axes.plot(open_loop.real, open_loop.imag, "x", color="0.3", ms=8, label="no gain")
    axes.plot(closed_loop.real, closed_loop.imag, "s", color=_RED, ms=6, label="this design")
    axes.plot(zeros.real, zeros.imag, "o", mfc="none", color="0.3", ms=8, label="infinite gain")
    axes.axvline(0, color="0.3", lw=0.8)
    # A far faster pole would shrink all that is worth seeing.
    near = float(np.abs(open_loop).max())
    reach = 1.2 * max(abs(point) for point in (*open_loop, *closed_loop, *zeros) if abs(point) <= 3 * near)
    height = max(0.1 * reach, 1.3 * float(np.abs(branches.imag[np.abs(branches) < reach]).max()))
    axes.set(
        title="Root locus, as all gains are scaled together", xlim=(-reach, reach), ylim=(-height, height)
    )
    axes.set(xlabel="real part (1/s)", ylabel="imaginary part (rad/s)")
    axes.legend(loc="upper right")


def _draw_bode(gain: Axes, phase: Axes, designed: Designed) -> None:
    loop, omega = designed.loop, np.geomspace(0.05, 2000, 800)
    response = loop.loop_response(omega)
    gain.semilogx(omega, 20 * np.log10(np.maximum(np.abs(response), 1e-12)), color=_BLUE)
    gain.axhline(0, color="0.3", lw=0.8)
    phase.semilogx(omega, np.degrees(np.unwrap(np.angle(response[::-1]))[::-1]), color=_BLUE)
    phase.axhline(-180, color="0.3", lw=0.8)
    for crossover in loop.crossovers():
        for axes in (gain, phase):
            axes.axvline(crossover, color=_RED, ls="--", lw=1)
    verdict = f"delay margin {1000 * loop.delay_margin():.1f} ms"
    verdict = "unstable" if designed.stability == "unstable" else verdict
    gain.set(title=f"Loop broken at the input: {verdict}", ylabel="gain (dB)")
    phase.set(xlabel="frequency (rad/s)", ylabel="phase (°)")


def _draw_nyquist(axes: Axes, designed: Designed) -> None:
    loop = designed.loop
    response = loop.loop_response(np.geomspace(1e-2, 1e5, 4000))
    margins = None if designed.stability == "unstable" else margins_of(loop)
    reach = 1.3 * min(12.0, max(2.0, 1 / margins.lowest_factor if margins and margins.lowest_factor else 0))
    axes.plot(response.real, response.imag, color=_BLUE, label="ω > 0")
    axes.plot(response.real, -response.imag, color=_BLUE, ls="--", lw=1, label="ω < 0")
    circle = np.exp(1j * np.linspace(0, math.tau, 100))
    axes.plot(circle.real, circle.imag, color="0.5", ls=":", lw=1)
    axes.plot(-1, 0, "+", color=_RED, ms=12, mew=2)
    if len(in_view := np.flatnonzero((np.abs(response[:-1]) < 0.6 * reach) & (np.abs(response[:-1]) > 0.2))):
        tail, head = response[in_view[0] : in_view[0] + 2]
        arrow = {"arrowstyle": "-|>", "color": _BLUE, "mutation_scale": 18}
        axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=arrow)
    title = "Nyquist plot"
    if margins and margins.phase_deg is not None:
        title += f": phase margin {margins.phase_deg:.0f}°, gains × {margins.lowest_factor:.2g} to "
        title += f"{margins.highest_factor:.2g}".replace("inf", "∞")
    axes.set(title=title, xlabel="real part of L(jω)", ylabel="imaginary part of L(jω)")
    axes.set(xlim=(-1.15 * reach, 0.65 * reach), ylim=(-0.65 * reach, 0.65 * reach), aspect="equal")
    axes.legend(loc="upper right")


def _draw_tap(panels: list[Axes], designed: Designed) -> None:
    rig = designed.setup.rig
    factor, unit = base_scale(rig)
    second = ("base_position", factor, f"base position ({unit})")
    if not unit:
        second = ("pole_rate", DEGREES_PER_RAD, "pole rate (°/s)")
    elif designed.values["mode"] == "velocity":
        second = ("base_velocity", factor, f"base velocity ({unit}/s)")
    signals = [
        ("pole_angle", DEGREES_PER_RAD, "pole angle (°)"),
        second,
        ("input", 1, f"input ({rig.input_unit})"),
    ]
    responses = [
        ("simulated, with estimator and limits", _GREEN, "-", simulated_response(designed)),
        ("linear, with the state known", _BLUE, "--", linear_response(designed)),
    ]
    for words, colour, style, response in responses:
        peak = math.degrees(np.abs(response["pole_angle"]).max(initial=0.0))
        for axes, (name, scale, label) in zip(panels, signals, strict=True):
            axes.set(ylabel=label)
            if name in response:
                line = {"color": colour, "ls": style, "lw": 1.2, "label": f"{words}: peak {peak:.2f}°"}
                axes.plot(response["time_s"], scale * response[name], **line)  # type: ignore[arg-type]
    for axes in panels[1:]:
        axes.sharex(panels[0])
    panels[0].set(title=f"After a tap of {TAP_DEG_S:g} °/s")
    panels[0].legend(fontsize="small")
    panels[-1].set(xlabel="time (s)")


def write_design_plot(designed: Designed, path: str | Path) -> None:
    count = 4 if designed.values["swing_up.method"] == "planned" else 3
    figure = Figure(figsize=(16 * count / 3, 9), layout="constrained")
    grid = figure.add_gridspec(1, count)
    columns = [figure.add_subfigure(grid[column]) for column in range(count)]
    poles, locus = columns[0].subplots(2)
    gain, phase, nyquist = columns[1].subplots(3, height_ratios=(1, 1, 2.2))
    tap = list(columns[2].subplots(3))
    _draw_poles(poles, designed.loop)
    _draw_locus(locus, designed.loop)
    _draw_bode(gain, phase, designed)
    _draw_nyquist(nyquist, designed)
    _draw_tap(tap, designed)
    for column in columns[3:]:
        draw_swing_up(list(column.subplots(3)), designed)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    verdict = "" if designed.stability == "stable" else f": {designed.stability}"
    title = f"{designed.setup.rig.name} under {designed.values['controller']}{verdict}"
    figure.suptitle(title, parse_math=False)
    save_figure(figure, path, dpi=100)
