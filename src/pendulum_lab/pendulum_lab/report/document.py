"""Sets a report's plots and tables into one HTML page, which loads nothing and runs nothing."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from pendulum_lab.report import charts, tables
from pendulum_lab.report.digest import Digest
from pendulum_lab.report.metrics import SETTLING_BAND_RAD, SETTLING_HOLD_S

MAX_TABLE_ROWS = 500
HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 60rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; break-after: avoid }
svg { width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { text-align: left; padding: .15rem 1.6rem .15rem 0; border-bottom: 1px solid #e6e6e6 }
summary { cursor: pointer; margin-top: .5rem }
.scrolls { overflow-x: auto }
.small { color: #555; font-size: .9rem }
.key span { margin-right: 1.2rem; display: inline-block }
.note { background: #fff4d6; padding: .4rem .7rem }
</style>"""


def html_table(rows: tables.Rows) -> str:
    def line(cell: str, texts: list[str]) -> str:
        return "<tr>" + "".join(f"<{cell}>{escape(text)}</{cell}>" for text in texts) + "</tr>"

    lines = [line("th", rows[0]), *(line("td", row) for row in rows[1 : MAX_TABLE_ROWS + 1])]
    more = len(rows) - len(lines)
    return (
        '<div class="scrolls"><table>'
        + "\n".join(lines)
        + "</table></div>"
        + (small_print(f"And {more} more.") if more else "")
    )


def small_print(text: str) -> str:
    return f'<p class="small">{escape(text)}</p>'


def _key(entries: Iterable[tuple[str, str]]) -> str:
    spans = (f'<span><b style="color: {colour}">━</b> {escape(name)}</span>' for name, colour in entries)
    return f'<p class="key">{"".join(spans)}</p>'


def _lab_sections(coloured: charts.Coloured) -> Iterator[str]:
    bags = [bag for bag, _ in coloured]
    key = _key((bag.label, colour) for bag, colour in coloured) if len(bags) > 1 else ""
    yield f"<h2>Motion</h2>{key}{charts.motion(coloured)}"
    yield small_print(
        f"▼ tap, ◆ parameter change, ✖ fault: the first {charts.MAX_MARKS} of each. "
        "A dashed line is the reference. Angles are as the encoders read them, 0 upright. Time is the rig's"
        + (", from the second in which each bag starts." if any(bag.origin_s for bag in bags) else ".")
    )
    yield f"<h2>Figures</h2>{html_table(tables.summary(bags))}"
    yield small_print(
        "* While in balance; of the whole run if it never was. Settling time runs from a tap "
        f"until the pole stays within {math.degrees(SETTLING_BAND_RAD):g}°, up to the next tap "
        f"and for at least {SETTLING_HOLD_S:g} s."
    )
    for title, rows in (("Taps", tables.taps(bags)), ("Changes and events", tables.events(bags))):
        if len(rows) > 1:
            yield f"<h2>{title}</h2>{html_table(rows)}"
    yield f"<h2>Phase portrait</h2>{key}{charts.portrait(coloured)}"
    yield small_print(
        "The controller's estimate, where recorded. Of a long run, the stretches with the most motion."
    )
    header, *values = tables.parameters(bags)
    yield "<h2>Parameters at the start</h2>"
    if differing := [row for row in values if len(set(row[1:])) > 1]:
        yield small_print("Those that differ:") + html_table([header, *differing])
    yield f"<details><summary>All {len(values)}</summary>{html_table([header, *values])}</details>"


def _joint_sections(bags: Sequence[Digest]) -> Iterator[str]:
    joints = [
        (bag, joint)
        for bag in bags
        for joint in dict.fromkeys(name.rpartition("/")[0] for name in bag.curves if "/" in name)
    ]
    lines = [(bag, colour, joint) for (bag, joint), colour in zip(joints, itertools.cycle(charts.COLOURS))]
    key = _key((f"{bag.label}: {joint}" if len(bags) > 1 else joint, colour) for bag, colour, joint in lines)
    if lines:
        yield f"<h2>Joints</h2>{key}{charts.joint_motion(lines)}"
        yield small_print("From sensor_msgs/JointState, in its units: rad or m, per second, and N·m or N.")
    yield f"<h2>Figures of the joints</h2>{html_table(tables.signals(bags))}"
    if loops := [
        (b, colour, name) for b, colour, joint in lines if (name := f"{joint}/portrait") in b.curves
    ]:
        yield f"<h2>Phase portrait of the joints</h2>{key}{charts.joint_portrait(loops)}"


def render(bags: Sequence[Digest]) -> str:
    title = escape(", ".join(bag.label for bag in bags))
    coloured = list(zip(bags, charts.COLOURS, strict=False))
    parts = [HEAD, f"<title>Pendulum report: {title}</title></head><body>", f"<h1>{title}</h1>"]
    parts += [
        f'<p class="note">{escape(f"{bag.label}: {note}")}</p>'
        for bag in bags
        for note in bag.figures["notes"]
    ]
    if ours := [(bag, colour) for bag, colour in coloured if bag.rig]:
        parts += _lab_sections(ours)
    if others := [bag for bag in bags if not bag.rig]:
        parts += _joint_sections(others)
    key = _key((bag.label, colour) for bag, colour in coloured) if len(bags) > 1 else ""
    parts.append(f"<h2>Loop timing</h2>{key}{charts.timing(coloured)}")
    round_trip = "The round trip is what the rig counted from a state to its plan. " if ours else ""
    parts.append(small_print(f"{round_trip}The time between samples is by the recorder's clock."))
    # A path need not be UTF-8.
    return "\n".join([*parts, "</body></html>\n"]).encode(errors="replace").decode()
