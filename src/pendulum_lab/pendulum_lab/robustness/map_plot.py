"""The maps of the starts that recover, one for each law."""

from collections.abc import Mapping
from typing import Any

from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

_LOST, _RECOVERED = "#eeeeee", "#0072b2"


def map_figure(result: Mapping[str, Any]) -> Figure:
    recovery, laws = result["map"], result["ranking"]
    figure = Figure(figsize=(max(5.5, 1 + 2.4 * len(laws)), 3.2), layout="constrained")
    figure.suptitle(f"{result['rig']}: starts that recover (blue)", parse_math=False)
    panels = figure.subplots(1, len(laws), sharey=True, squeeze=False)[0]
    for axes, law in zip(panels, laws, strict=True):
        own = recovery["laws"][law]
        axes.pcolormesh(
            recovery["angles_deg"],
            recovery["rates_deg_s"],
            own["recovered"],
            cmap=ListedColormap([_LOST, _RECOVERED]),
            vmin=0,
            vmax=1,
            shading="nearest",
        )
        axes.set_title(f"{law}: {own['share']:.0%}", fontsize="medium")
        axes.set_xlabel("pole angle (°)")
    panels[0].set_ylabel("pole rate (°/s)")
    return figure
