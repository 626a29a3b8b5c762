"""Bags that the release recorded open whole, export the same rows and replay to the same commands."""

import csv
import lzma

import numpy as np
import pytest

from release.pinned import BAGS, EXPECTED, FILES, expected
from support import command

REPLAYS = expected("replays")
# Of the largest command. It allows for another machine's rounding, and no more.
TOLERANCE = 1e-5


def columns(text):
    return {name: cells for name, *cells in zip(*csv.reader(text.splitlines()), strict=True)}


def numbers(cells):
    return np.array([cell or "nan" for cell in cells], float)


@pytest.mark.parametrize("name", REPLAYS)
def test_a_bag_exports_the_same_rows(name, capsys, tmp_path):
    status, data, errors = command(capsys, "export", BAGS / name, "--csv", tmp_path / "rows.csv")
    assert (status, data.get("notes")) == (0, []), errors
    released = columns(lzma.decompress((EXPECTED / f"rows/{name}.csv.xz").read_bytes()).decode())
    present = columns((tmp_path / "rows.csv").read_text())
    assert list(present)[: len(released)] == list(released), "new columns go last"
    assert present["phase"] == released.pop("phase")
    for column, cells in released.items():
        np.testing.assert_allclose(numbers(present[column]), numbers(cells), 1e-12, 1e-12, err_msg=column)


@pytest.mark.parametrize("name", REPLAYS)
def test_a_bag_replays_to_the_same_commands(name, capsys, monkeypatch):
    if name == "own_law":
        monkeypatch.setenv("PENDULUM_LAWS", str(FILES / "own_law.py"))
    status, data, errors = command(capsys, "replay", BAGS / name)
    assert (status, data.get("reproduced")) == (0, True), (data, errors)
    assert {key: data[key] for key in REPLAYS[name]} == REPLAYS[name]
    assert data["max_command_difference"] <= TOLERANCE * REPLAYS[name]["max_command"]
