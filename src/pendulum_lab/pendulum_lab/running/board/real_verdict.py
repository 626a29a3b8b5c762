"""How a run on a real rig went, in words."""

from typing import Any

from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import with_warnings
from pendulum_lab.running.verdict import pole_in_words, summary_lines


def real_outcome(summary: dict[str, Any]) -> Outcome:
    held_s = summary["balance_time_s"]
    rows = {"board": f"{summary['board'] or 'none'} on {summary['device']}"}
    rows["duration"] = f"{summary['duration_s']:.1f} s"
    if held_s:
        rows["pole angle"] = f"{pole_in_words(summary)}, as estimated in balance"
    bad_frames = summary["bad_frames"] + summary["board_bad_frames"]
    if bad_frames or summary["restarts"] or summary["reconnects"]:
        rows["link"] = (
            f"{bad_frames} bad frames, {summary['restarts']} restarts, {summary['reconnects']} reconnects"
        )
    lines = summary_lines(
        summary, f"balanced for {held_s:.1f} s" if held_s else "not balanced at any time", rows
    )
    text = with_warnings("\n".join(lines), summary["warnings"] if summary["fault"] else ())
    return Outcome(summary, text, ok=not summary["fault"])
