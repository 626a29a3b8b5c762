"""A study's ranking and limits, for people."""

from collections.abc import Mapping
from typing import Any

from pendulum_common.output.terminal import table


def _cell(found: Mapping[str, Any]) -> str:
    if found["limit"] is None:
        return "none"
    return f"{found['limit']:g}" + ("*" if found["fails_at"] is None else " ")


def ranking_in_words(result: Mapping[str, Any]) -> str:
    ranking = result["ranking"]
    rows = [["last level survived", *(f"{law} " for law in ranking)]]
    rows += [
        [f"{each['title']} ({each['unit']})", *(_cell(each["laws"][law]) for law in ranking)]
        for each in result["limits"].values()
    ]
    if recovery := result["map"]:
        rows.append(["starts that recover", *(f"{recovery['laws'][law]['share']:.0%} " for law in ranking)])
    rows.append(["mean rank", *(f"{result['mean_rank'][law]:.2f} " for law in ranking)])
    lines = [f"{result['rig']}, best first: {', '.join(ranking)}", table(rows)]
    if "*" in lines[-1]:
        lines.append("* It survived to the end of the search.")
    if lost := [law for law, survived in result["survives_baseline"].items() if not survived]:
        lines.append(
            f"Lost the pole with nothing but a {result['probe']['tap_deg_s']:g} °/s tap: {', '.join(lost)}"
        )
    return "\n".join([*lines, *([f"Map: {result['plot']}"] if result["plot"] else [])])
