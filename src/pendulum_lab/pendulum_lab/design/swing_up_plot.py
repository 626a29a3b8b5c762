"""A planned swing-up, beside what the simulated rig makes of it."""

import numpy as np
from matplotlib.axes import Axes

from pendulum_common.output.images import DISTINCT_COLOURS
from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_lab.design.designed import Designed
from pendulum_lab.design.tap_responses import undisturbed_session

_BLUE, _, _GREEN = DISTINCT_COLOURS[:3]
_AFTER_THE_CATCH_S = 1.0


def draw_swing_up(panels: list[Axes], designed: Designed) -> None:
    """Into three panels. Angles run on from hanging, so that no line jumps at the wrap."""
    rig, session = designed.setup.rig, undisturbed_session(designed, "hanging")
    trajectory, model = session.controller.trajectory, session.controller.loop.planner.model
    if not (trajectory and trajectory.knots):
        panels[0].set(title="No trajectory was found: it swings up by energy")
        return
    session.advance(trajectory.duration_s + _AFTER_THE_CATCH_S)
    run, (states, efforts) = session.result(), trajectory.path(model)
    position, angle, _, _ = np.array(states).T
    planned = (angle, position, [model.input_for(*each) for each in zip(efforts, states, strict=False)])
    simulated = (np.unwrap(run.pole_angle_rad % (2 * np.pi)), run.base_position, run.input)
    factor, unit = base_scale(rig)
    labels = ("pole angle (°)", f"base position ({unit})" if unit else "no base", f"input ({rig.input_unit})")
    for axes, label, scale, wanted, got in zip(
        panels, labels, (DEGREES_PER_RAD, factor, 1), planned, simulated, strict=True
    ):
        axes.plot(run.time_s, scale * got, color=_GREEN, lw=1.2, label="simulated")
        time_s = trajectory.span * np.arange(len(wanted))
        axes.plot(time_s, scale * np.array(wanted), "--", color=_BLUE, lw=1.2, label="planned")
        axes.set(ylabel=label, xlim=(0, run.time_s[-1]))
    panels[0].set(title=f"Planned swing-up of {trajectory.duration_s:.2f} s; upright is 0° or 360°")
    panels[0].legend(fontsize="small")
    panels[-1].set(xlabel="time (s)")
