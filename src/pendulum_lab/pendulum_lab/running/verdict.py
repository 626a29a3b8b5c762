"""How a run or a replay went, in words, and whether it counts as done."""

import math
from typing import Any

from pendulum_common.output.outcome import Outcome
from pendulum_common.output.terminal import with_notes, with_warnings
from pendulum_description.display_units import base_scale
from pendulum_description.rig import Rig
from pendulum_lab.running.causes import TIME_TO_SWING_UP_S
from pendulum_lab.running.replaying import Comparison

# A balancing base that ends this far out is leaning on the rig's own brake.
_AT_ITS_LIMIT = 0.87


def _base_in_words(position: float, rig: Rig) -> str:
    factor, unit = base_scale(rig)
    return f"{position * factor:.1f}°" if unit == "°" else f"{position:.3f} {unit}"


def summary_lines(summary: dict[str, Any], verdict: str, rows: dict[str, Any]) -> list[str]:
    """`rows`, and after them what every kind of run tells."""
    if summary.get("round_trip_median_ms") is not None:
        rate = f"{summary['achieved_rate_hz']:.0f} Hz, " if "achieved_rate_hz" in summary else ""
        rows["loop"] = (
            f"{rate}{summary['lost_ticks']} states skipped, round trip "
            f"{summary['round_trip_median_ms']:g} ms median and {summary['round_trip_max_ms']:g} ms worst"
        )
    if summary["falls"] and not summary["cause"]:
        first, more = summary["falls"][0], len(summary["falls"]) - 1
        rows["lost"] = f"at {first['time_s']:.2f} s: {first['cause']}" + (
            f" (and {more} more)" if more else ""
        )
    rows |= {"cause": summary["cause"]} if summary["cause"] else {}
    rows |= {"fault": summary["fault"]} if summary["fault"] not in ("", summary["cause"]) else {}
    rows |= {name: summary[name] for name in ("bag", "csv", "report") if summary.get(name)}
    heading = f"{summary['rig']} under {summary['controller']}: {verdict}"
    return [heading, *(f"  {name:<11} {text}" for name, text in rows.items())]


def pole_in_words(summary: dict[str, Any]) -> str:
    rms, peak = (math.degrees(summary[f"{kind}_pole_angle_rad"]) for kind in ("rms", "peak"))
    return f"{rms:.2f}° RMS, {peak:.2f}° peak"


def run_outcome(rig: Rig, summary: dict[str, Any]) -> Outcome:
    if summary["fell"]:
        verdict = f"fell at {summary['fell_time_s']:.2f} s"
    elif summary["balanced"]:
        verdict = (
            f"up after {summary['up_time_s']:.2f} s, and stayed up" if summary["up_time_s"] else "balanced"
        )
    else:
        verdict = "not up"
    rows = {"duration": f"{summary['duration_s']:g} s, {summary['ticks']} ticks", "taps": summary["taps"]}
    if summary["balanced"]:
        rows["pole angle"] = pole_in_words(summary)
        rows["input"] = f"{summary['rms_input']:.3g} {rig.input_unit} RMS"
    if rig.base_unit:
        peak_base, final = (
            _base_in_words(summary[f"{kind}_base_position"], rig) for kind in ("peak", "final")
        )
        rows["base"] = f"{peak_base} peak, {final} at the end"
    lines = summary_lines(summary, verdict, rows)
    never_up = summary["phase"] == "swing_up" and summary["duration_s"] >= TIME_TO_SWING_UP_S
    failed = bool(summary["fell"] or summary["fault"] or never_up)
    is_parked = 0 < _AT_ITS_LIMIT * rig.actuator().travel < abs(summary["final_base_position"])
    if is_parked and summary["balanced"]:
        lines.append("The base ended at the limit of its travel, where it cannot answer a push.")
    text = with_warnings("\n".join(lines), summary["warnings"] if failed or is_parked else ())
    return Outcome(summary, text, ok=not failed)


def replay_in_words(result: Comparison) -> str:
    if not result.differing_steps:
        lines = [f"All {result.compared_steps} replayed commands are exactly as recorded."]
    else:
        count = f"{result.differing_steps} of {result.compared_steps}"
        sizes = f"{result.max_command_difference:.3g} at most and {result.rms_command_difference:.3g} RMS"
        lines = [
            f"{count} commands differ, from {result.first_difference_s:g} s on.",
            f"They differ by {sizes}; recorded inputs reach {result.max_command:.3g} {result.input_unit}.",
        ]
        if result.overrides:
            lines.append("The states stay as recorded; `pendulum simulate` shows how the rig would move.")
        elif result.reproduced:
            lines.append("That is rounding, as between two machines.")
        else:
            lines.append("Is this the release, and any law of your own, that made the recording?")
    if result.skipped_steps:
        lines.append(
            f"{result.skipped_steps} steps were skipped, before the first snapshot or for a hole in the bag. "
            f"The replay resumed at a later snapshot {result.resumptions} time(s)."
        )
    if result.controllers > 1:
        lines.append(f"The bag holds {result.controllers} controllers, each replayed from its own snapshot.")
    return with_notes("\n".join(lines), result.notes)
