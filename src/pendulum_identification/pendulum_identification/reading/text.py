"""CSV, TSV and logs from a serial monitor: the encoding and the separator."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_identification.reading.cells import is_missing, parse_cell
from pendulum_identification.reading.grid import Row, build_table
from pendulum_identification.reading.table import Table

_BLANKS = " "
_SEPARATORS = ("\t", ";", "|", ",", ", ", _BLANKS)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LABELLED = re.compile(
    r"""([^\W\d][\w ()\[\]/°]{0,40}?)["']?\s*[:=]\s*([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)(?![:\d])"""
)
_MONITOR_STAMP = re.compile(r"^(\d\d:\d\d:\d\d[.:]\d+) -> ?")


def read_text(path: Path) -> list[Table]:
    # The garbage collector would walk a list of all lines again and again; a tuple of text it walks once.
    lines = tuple(line for line in _decode(path).splitlines() if line and not line.isspace())
    if sum(bool(_MONITOR_STAMP.match(line)) for line in _sample(lines)) * 2 > len(_sample(lines)):
        return [_stamped_table(lines)]
    return [_table(lines)]


def _decode(path: Path) -> str:
    data = path.read_bytes()
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if encoding is None and head.count(0) * 3 > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8-sig", errors="replace" if encoding else "strict")
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong one can only misspell a name.
        text = data.decode("cp1252", errors="replace")
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", text[:4096])) > 200:
        raise InputError(f"{path} is not text, .xlsx, a MATLAB file or a bag. Export it as CSV.")
    return text.replace("\0", "").replace("\x1a", "")


def _sample(lines: Sequence[str]) -> Sequence[str]:
    # An odd stride does not lock on to rows that alternate.
    return [line[:5000] for line in lines[:: len(lines) // 150 | 1]]


def _table(lines: Sequence[str], stamps: Sequence[str] | None = None) -> Table:
    sample = _sample(lines)
    is_labelled = sum(bool(_LABELLED.search(line)) for line in sample) * 2 > len(sample)
    if is_labelled:
        return build_table(_labelled_rows(lines, stamps))
    separator = _separator(sample)
    rows = (_split(line, separator) for line in lines)
    if stamps is not None:
        return build_table([stamp, *row] for stamp, row in zip(stamps, rows, strict=True))
    return build_table(rows, resplit=lambda row, width: _split_header(row, separator, width))


def _stamped_table(lines: Sequence[str]) -> Table:
    """The Arduino serial monitor puts '12:00:00.123 -> ' before every line, the header too."""
    parts = [_MONITOR_STAMP.split(line) for line in lines]
    rests = [part[-1] for part in parts]
    stamps = [part[1] if len(part) > 1 else "" for part in parts]
    is_header = [not re.search(r"(?<![\w.])\d", rest) for rest in rests]
    return _table(
        rests, ["received" if header else stamp for header, stamp in zip(is_header, stamps, strict=True)]
    )


def _labelled_rows(lines: Sequence[str], stamps: Sequence[str] | None) -> Iterator[Row]:
    """Lines such as 't=120 angle: 3.5'."""
    sample = _sample(lines)
    seen = Counter(name.strip() for line in sample for name, _ in _LABELLED.findall(line))
    names = [name for name, count in seen.items() if count * 10 > len(sample)]
    yield ["received"] * (stamps is not None) + names
    for index, line in enumerate(lines):
        cells = {name.strip(): value for name, value in _LABELLED.findall(line[:5000])}
        yield ([stamps[index]] if stamps else []) + [cells.get(name, "") for name in names]


def _split(line: str, separator: str) -> Row:
    if '"' in line and len(separator) == 1 and len(line) < csv.field_size_limit():
        return next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    return line.split() if separator == _BLANKS else line.split(separator)


def _separator(sample: Sequence[str]) -> str:
    """The one that leaves the most cells readable. Among equals, the earlier."""

    def merit(separator: str) -> tuple[bool, float]:
        rows = [_split(line, separator) for line in sample]
        cells = [cell for row in rows for cell in row if not is_missing(cell)]
        numbers = sum(parse_cell(cell) is not None for cell in cells)
        # '0,01;0,52' cut at its commas also gives some numbers, but leaves a cell such as '01;0'.
        torn = sum(parse_cell(cell) is None and bool(re.search(r"\d[;|\t ]+-?\d+$", cell)) for cell in cells)
        divides = sum(len(row) > 1 for row in rows) * 2 > len(rows)
        if not divides or numbers * 2 < len(rows) or (separator == "," and _commas_are_decimal(rows, torn)):
            return False, 0.0
        return True, 1.0 if separator in "\t;|" else round(numbers / len(cells), 1)

    best = max(_SEPARATORS, key=merit)
    if merit(best)[0]:
        return best
    has_decimal_commas = sum("," in line for line in sample) * 2 > len(sample)
    return ";" if has_decimal_commas else ","


def _commas_are_decimal(rows: Sequence[Row], torn_cells: int) -> bool:
    """Cutting decimals apart leaves whole numbers only, some of which no logger writes: '-0', '05'."""
    cells = [cell for row in rows[len(rows) // 10 :] for cell in row]
    if any("." in cell or ":" in cell for cell in cells):
        return False
    return torn_cells * 2 > len(rows) or any(
        len(row) % 2 == 0 and re.fullmatch(r"0\d+", row[1]) and not re.match(r"0\d", row[0]) for row in rows
    )


def _split_header(row: Row, separator: str, width: int) -> Row:
    """Names may hold blanks, or be separated unlike the numbers below them."""
    line = separator.join(row).lstrip("#% ")
    if separator != _BLANKS and len(row) > 1:
        return row
    for pattern in (r"\s*[\t;,]\s*", r"\s+(?![\s(\[])"):
        cells = re.split(pattern, line.strip())
        if len(cells) == width:
            return cells
    is_title = separator == _BLANKS and len(row) != width
    return [line] if is_title else row
