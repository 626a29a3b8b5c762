"""A sample rate among the settings that a logger wrote above its numbers."""

import itertools
import re
from collections.abc import Sequence

from pendulum_identification.reading.cells import parse_cell

_RATE_NAME = (
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|frame[ _-]?rate|fs|fps|rate)(?:[ _(\[]*hz[)\]]?)?"
)
_STATEMENT = re.compile(
    rf"(?<![\w ]\w )\b{_RATE_NAME}[\s:=]+(\d+(?:[.,]\d+)?) ?(k?)(?:hz|fps|$|\s)", re.IGNORECASE
)


def names_a_rate(name: str) -> bool:
    return re.fullmatch(_RATE_NAME, name.strip("#% "), re.IGNORECASE) is not None


def stated_rate(rows: Sequence[Sequence[str]]) -> float | None:
    """From 'Sample rate: 100 Hz', or from a cell 'sample_rate' with a number below it."""
    for row in rows:
        if found := _STATEMENT.search(" ".join(row)):
            return float(found[1].replace(",", ".")) * (1000 if found[2] else 1) or None
    pieces = [re.split(r"[,;\t]\s*", "\t".join(row).replace(",\t", "\t")) for row in rows]
    for names, cells in itertools.pairwise(pieces):
        for name, cell in zip(names, cells, strict=False):
            if names_a_rate(name) and (parsed := parse_cell(cell)) and parsed[0] > 0:
                return parsed[0]
    return None
