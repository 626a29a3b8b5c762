"""One swing, saved in the ways that people and their programs save it."""

import datetime
import math
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io

from bags.making import joint_state, write_rosbag2
from identification.truth import free_swing, write_csv
from pendulum_common.errors import InputError
from pendulum_identification import identify
from pendulum_identification.reading import size_limits as limits
from pendulum_identification.reading.cells import parse_cell
from pendulum_identification.reading.formats import read_tables

TIME = np.arange(0, 8, 0.02)
RAD = free_swing(TIME, viscous=0.3, start=1.5)
DEG = np.degrees(RAD)
RATE = np.gradient(RAD, TIME)
COUNTS = np.round(RAD * 2400 / math.tau)


def rows(pattern, *columns, comma=False):
    text = "".join(pattern.format(*row) + "\n" for row in zip(*columns, strict=True))
    return text.replace(".", ",") if comma else text


def clock(start, pattern):
    return [(start + datetime.timedelta(seconds=seconds)).strftime(pattern) for seconds in TIME]


def assert_is_the_swing(result):
    assert result.natural_frequency_rad_s.value == pytest.approx(6.0, rel=0.002)
    assert result.coulomb_rad_s2.value == pytest.approx(0.15, rel=0.2)  # wrong with a wrong unit of angle
    assert result.viscous_per_s.value == pytest.approx(0.3, rel=0.05)


PLAIN = rows("{:.2f},{:.4f}", TIME, RAD)
LINES = PLAIN.splitlines(keepends=True)
BEFORE_MIDNIGHT = datetime.datetime(2024, 2, 1, 23, 59, 57)
TEXTS = {
    "no header": PLAIN,
    "semicolons and decimal commas": "Zeit [s];Winkel [°]\n" + rows("{:.3f};{:.3f}", TIME, DEG, comma=True),
    "tabs and decimal commas": rows("{:.3f}\t{:.3f}", TIME, RAD, comma=True),
    "blanks and decimal commas": rows("{:.2f} {:.2f}", TIME, DEG, comma=True),
    "commas both ways": "t, angle\n" + rows("{:.2f}# {:.2f}", TIME, DEG, comma=True).replace("#", ","),
    "quoted decimal commas": "t,angle\n" + rows('"{:.2f}"#"{:.2f}"', TIME, DEG, comma=True).replace("#", ","),
    "aligned, names with units": "# time (ms)   angle (deg)\n" + rows("{:10.0f} {:12.4e}", TIME * 1e3, DEG),
    "bars": "| t | theta |\n|---|---|\n" + rows("| {:.2f} | {:.4f} |", TIME, RAD),
    "titles, units, footer": f"Lab 3\nDate,2024-02-01\nMass,0.2\n\ntime,angle\ns,rad\n{PLAIN}\nMean,0.01\n",
    "blank rows and gaps": "t,angle\n"
    + "\n,\n".join(LINES[:50])
    + "1.00,NaN\n1.02,#N/A\n"
    + "".join(LINES[52:]),
    "junk among the first rows": "t,angle\n" + "".join(LINES[:2]) + "sensor ready\n" + "".join(LINES[2:]),
    "header repeated": "t,angle\n" + "".join(LINES[:200]) + "t,angle\n" + "".join(LINES[200:]),
    "torn first and last rows": "21,1.4\n" + "".join(LINES[2:]) + "8",
    "newest first": "t,angle\n" + "".join(reversed(LINES)),
    "every row twice": "t,angle\n" + "".join(line * 2 for line in LINES),
    "rows out of order": "t,angle\n"
    + "".join(LINES[index ^ (index % 50 < 2)] for index in range(len(LINES))),
    "two recordings joined": "t,angle\n" + "".join(LINES[:90]) + PLAIN,
    "angle before time": rows("{:.4f},{:.2f}", RAD, TIME),
    "index, text and trailing commas": ",t,state,theta,\n"
    + rows("{},{:.2f},free,{:.4f},", range(400), TIME, RAD),
    "milliseconds unnamed": rows("{:.0f},{:.2f}", TIME * 1e3 + 5000, DEG),
    "microseconds unnamed": rows("{:.0f},{:.2f}", TIME * 1e6 + 9e8, DEG),
    "grouped digits": "time_us\tangle\n" + rows("{:,.0f}\t{:.2f}", TIME * 1e6, DEG),
    "epoch seconds": rows("{:.3f},{:.4f}", TIME + 1.7e9, RAD),
    "epoch nanoseconds": "%time,field.position0\n" + rows("{:.0f},{:.4f}", (TIME + 1.7e9) * 1e9, RAD),
    "sec and nanosec": "sec,nanosec,angle\n" + rows("{:.0f},{:.0f},{:.4f}", TIME // 1, TIME % 1 * 1e9, RAD),
    "ISO times over midnight": rows("{},{:.4f}", clock(BEFORE_MIDNIGHT, "%Y-%m-%dT%H:%M:%S.%fZ"), RAD),
    "local times": "time (h:m:s);angle\n"
    + rows("{};{:.4f}", clock(BEFORE_MIDNIGHT, "%d/%m/%Y %I:%M:%S.%f %p"), RAD),
    "times to the second only": rows(
        "{},{:.4f}", clock(BEFORE_MIDNIGHT.replace(microsecond=1), "%H:%M:%S"), RAD
    ),
    "serial monitor": rows("{:.12} -> {:.2f}", clock(BEFORE_MIDNIGHT, "%H:%M:%S.%f"), DEG),
    "labelled values": "boot ok\n" + rows("Time: {:.0f} ms, Angle: {:.2f}", TIME * 1e3, DEG),
    "JSON lines": rows('{{"t": {:.2f}, "theta": {:.4f}}}', TIME, RAD),
    "units in the cells": rows("{:.0f} ms,{:.2f}°", TIME * 1e3, DEG).replace("-", "−"),
    "rate in the title": "Sample rate: 50 Hz\nangle\n" + rows("{:.2f}", DEG),
    "rate in a table of settings": "gain, sample_rate\n2, 50\n" + rows("{:.2f}", DEG),
    "one column of decimal commas": "fs = 50\n" + rows("{:.2f}", DEG, comma=True),
    "one signal to a row": "t," + ",".join(map(str, TIME)) + "\nangle," + ",".join(map(str, RAD)),
    "rate beside the angle, unnamed": rows("{:.2f},{:.4f},{:.4f}", TIME, RATE, RAD),
    "rate and acceleration, unnamed": rows(
        "{:.2f},{:.4f},{:.4f},{:.4f}", TIME, RAD, RATE, np.gradient(RATE, TIME)
    ),
    "one angle in two units": "t,angle_deg,angle_rad\n" + rows("{:.2f},{:.2f},{:.4f}", TIME, DEG, RAD),
    "a sample index called time": "Time,Amplitude,\n" + rows("{},{:.4f},{:.2f}", range(400), RAD, TIME),
    "0 to 360": rows("{:.2f},{:.2f}", TIME, DEG % 360),
    "whole degrees": rows("{:.2f},{:.0f}", TIME, DEG),
    "counts that wrap": "ms,raw\n"
    + rows("{:.0f},{:.0f}", TIME * 1e3, np.round(RAD * 4096 / math.tau) % 4096),
    "counts of unknown size": "ms,counts\n" + rows("{:.0f},{:.0f}", TIME * 1e3, COUNTS),
    "counts with grouped digits": rows("{:.0f}\t{:,.0f}", TIME * 1e3 + 500, COUNTS + 1000),
    "counts in an unsigned register": rows("{:.2f},{:.0f}", TIME, COUNTS % 65536),
    "a tracked point": "t,x,y\n"
    + rows("{:.2f},{:.1f},{:.1f}", TIME, 320 + 300 * np.sin(RAD), 40 + 300 * np.cos(RAD)),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_needs_no_flags(tmp_path, name):
    (tmp_path / "swing.txt").write_text(TEXTS[name], encoding="utf-8")
    result = identify(tmp_path / "swing.txt")
    if name == "whole degrees":
        assert result.natural_frequency_rad_s.value == pytest.approx(6.0, rel=0.002)
    else:
        assert_is_the_swing(result)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    (tmp_path / "swing.csv").write_bytes(
        f"durée (µs),angle (°)\n{PLAIN}".replace("\n", line_end).encode(encoding)
    )
    (table,) = read_tables(tmp_path / "swing.csv")
    assert [column.name for column in table.columns] == ["durée (µs)", "angle (°)"]
    assert table.columns[1].values == pytest.approx(RAD, abs=1e-4)


@pytest.mark.parametrize(
    ("cell", "decimal", "value"),
    [("1,234.5", ".", 1234.5), ("1.234,5", ",", 1234.5), ("1 234,5", ",", 1234.5), ("1'234.5", ".", 1234.5),
     ("1,234", ",", 1.234), ("1,234", ".", 1234), ("-,5", ",", -0.5), ("1,5E-3", ",", 0.0015),
     ("(1.5)", ".", -1.5), ("1,5-", ",", -1.5), ("1.5D+2", ".", 150),
     ("01:02.5", ".", 62.5), ("2024-02-01 01:00:02,25+01:00", ",", 2.25)],
)  # fmt: skip
def test_spellings_of_numbers(cell, decimal, value):
    assert parse_cell(cell, decimal)[0] == value


@pytest.mark.parametrize("cell", ["Run 1", "1st", "2024-02-01", "1.2.3", "theta2", "3 apples"])
def test_words_are_no_numbers(cell):
    assert parse_cell(cell) is None


SMALL = free_swing(TIME, viscous=0.3, coulomb=0.0, start=0.1)
OTHER = free_swing(TIME, 8.0)
AMBIGUOUS = {
    "no time": (rows("{:.4f}", RAD), "--rate HZ", {"rate_hz": 50}),
    "only an index": ("time,angle\n" + rows("{},{:.4f}", range(400), RAD), "--rate HZ", {"rate_hz": 50}),
    "two swings": (
        "t,a,b\n" + rows("{:.2f},{:.4f},{:.4f}", TIME, OTHER, RAD),
        "2 'a', 3 'b'.*--angle",
        {"angle": "b"},
    ),
    "runs side by side": (
        "t,θ,t,θ\n" + rows("{:.2f},{:.4f},{:.2f},{:.4f}", TIME / 2, OTHER, TIME, RAD),
        "--angle",
        {"angle": 4},
    ),
    "two clocks": (rows("{:.2f},{:.3f},{:.4f}", TIME, TIME * 1.5, RAD), "1, 2|2, 1.*--time", {"time": 1}),
    "an odd unit": (
        rows("{:.2f},{:.4f}", TIME, RAD * 10),
        "--counts-per-rev",
        {"counts_per_rev": 10 * math.tau},
    ),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_ambiguity_asks_for_the_flag_that_settles_it(tmp_path, name):
    text, message, flags = AMBIGUOUS[name]
    (tmp_path / "swing.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        identify(tmp_path / "swing.csv")
    assert_is_the_swing(identify(tmp_path / "swing.csv", **flags))


def test_a_small_swing_cannot_tell_the_size_of_a_count(tmp_path):
    path = write_csv(tmp_path / "swing.csv", {"t": TIME, "encoder": np.round(SMALL * 4000 / math.tau)})
    with pytest.raises(InputError, match="--counts-per-rev N, or --angle-unit deg"):
        identify(path)
    assert identify(path, counts_per_rev=4000).curves.recording_angle[0] == pytest.approx(0.1, abs=0.001)


def test_every_inference_is_reported(tmp_path):
    (tmp_path / "swing.csv").write_text(TEXTS["milliseconds unnamed"])
    source = identify(tmp_path / "swing.csv").source
    assert (source.time_column, source.angle_column) == ("1", "2")
    assert source.time_unit.startswith("ms (inferred")
    assert source.angle_unit.startswith("deg (inferred")


def test_degrees_called_radians_are_refused(tmp_path):
    with pytest.raises(InputError, match="no pendulum can"):
        identify(write_csv(tmp_path / "swing.csv", {"t": TIME, "angle": DEG}), angle_unit="rad")


def test_a_misspelt_column_lists_the_columns(tmp_path):
    with pytest.raises(InputError, match="1 't', 2 'angle'"):
        identify(write_csv(tmp_path / "swing.csv", {"t": TIME, "angle": DEG}), angle="angel")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "nothing here"])
    for title, angle in sheets.items():
        sheet = book.create_sheet(title)
        sheet.append([None, None, "Pendulum"])
        sheet.append([None, "t", "θ", "ω", "mass", 0.2])
        for row in zip(TIME, np.degrees(angle).round(3), RATE, strict=True):
            sheet.append([None, *row])
            sheet.append([None, row[0] + 0.01])
    book.save(path)
    return path


def test_workbook_with_titles_side_notes_and_sparse_rows(tmp_path):
    assert_is_the_swing(identify(workbook(tmp_path / "book.xlsx", data=RAD)))


def test_sheets_with_different_pendulums_are_not_guessed_between(tmp_path):
    path = workbook(tmp_path / "book.xlsx", short=OTHER, long=RAD)
    with pytest.raises(InputError, match="'short!θ', 'long!θ'"):
        identify(path)
    assert_is_the_swing(identify(path, angle="long!θ"))


def cells(*parts):
    array = np.empty(len(parts), dtype=object)
    for index, part in enumerate(parts):
        array[index] = part
    return array


STATES = np.array([RAD, RATE])
MATLAB = {
    "vectors": {"t": TIME, "theta": RAD, "mass": 0.2, "note": "text"},
    "matrix": {"data": np.column_stack([TIME, DEG, RATE])},
    "rows": {"data": np.array([TIME, RAD], dtype=np.float32)},
    "Simulink structure": {"scope": {"time": TIME, "signals": {"values": STATES.T, "label": "x"}}},
    "cells of pieces": {"T": cells(TIME[:150], TIME[150:]), "Y": cells(STATES[:, :150], STATES[:, 150:])},
    "cells of signals": {"log": cells(TIME, RAD)},
    "step and no time": {"dt": 0.02, "angle": DEG},
}


@pytest.mark.parametrize("name", MATLAB)
def test_matlab_files(tmp_path, name):
    scipy.io.savemat(tmp_path / "swing.mat", MATLAB[name], do_compression=True)
    assert_is_the_swing(identify(tmp_path / "swing.mat"))


def test_matlab_version_4(tmp_path):
    scipy.io.savemat(tmp_path / "swing.mat", MATLAB["matrix"], format="4")
    assert_is_the_swing(identify(tmp_path / "swing.mat"))


def test_matlab_version_7_3(tmp_path):
    path = tmp_path / "swing.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        file["run/t"] = TIME[None]
        file["#refs#/a"] = RAD[None]
        file.create_dataset("run/theta", data=[[file["#refs#/a"].ref]], dtype=h5py.ref_dtype)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")
    assert_is_the_swing(identify(path))


def test_any_bag_with_joint_states(tmp_path):
    messages = [
        joint_state(seconds, ["j0", "j1"], [0.4, angle], [0.0, rate])
        for seconds, angle, rate in zip(TIME.tolist(), RAD, RATE, strict=True)
    ]
    result = identify(write_rosbag2(tmp_path / "bag", messages))
    assert_is_the_swing(result)
    assert result.source.angle_column == "j1/position"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no table"),
        (b"t,angle\n0,1\n", "no table"),
        (b"just some words\n" * 50, "no table"),
        (bytes(range(256)) * 20, "not text"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as plain .xlsx"),
        (
            b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\x01IM" + b"\x0e\0\0\0\xff\0\0\0cut",
            "not a readable MATLAB",
        ),
    ],
    ids=range(7),
)
def test_unreadable_files_are_named_as_such(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=message):
        identify(tmp_path / "file")


def test_oversized_files_are_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    (tmp_path / "big.csv").write_bytes(b"0" * 2**21)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "big.csv", "sheet.xml")
    for name in ("big.csv", "big.xlsx"):
        with pytest.raises(InputError, match="the limit is 1 MB"):
            identify(tmp_path / name)


def test_damaged_text_never_ends_in_a_traceback(tmp_path):
    random = np.random.default_rng(4)
    outcomes = set()
    for text in list(TEXTS.values())[::2]:
        data = np.frombuffer(text.encode(), dtype=np.uint8).copy()
        places = random.choice(data.size, random.choice([5, 50, 500]))
        data[places] = random.choice(list(b'0123456789,;.-e "\n\xff'), places.size)
        (tmp_path / "damaged.csv").write_bytes(data.tobytes())
        try:
            outcomes.add(identify(tmp_path / "damaged.csv").quality)
        except InputError:
            outcomes.add("refused")
    assert {"good", "refused"} <= outcomes
