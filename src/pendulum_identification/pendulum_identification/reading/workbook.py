"""Excel workbooks: one table for each sheet."""

import datetime
import warnings
import zipfile
from pathlib import Path

import openpyxl

from pendulum_common.errors import InputError
from pendulum_identification.reading.grid import build_table
from pendulum_identification.reading.size_limits import check_size
from pendulum_identification.reading.table import Table


def read_workbook(path: Path) -> list[Table]:
    try:
        with zipfile.ZipFile(path) as archive:
            check_size(path, sum(member.file_size for member in archive.infolist()))
        with path.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and charts, which are not read
            tables = []
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some writers state them wrongly
                rows = ([_text(cell) for cell in row] for row in sheet.iter_rows(values_only=True))
                tables.append(build_table(rows, sheet.title))
            return tables
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML and openpyxl layers alike
        raise InputError(
            f"{path} is not a readable .xlsx workbook: it is damaged, or an archive of another kind. "
            "Unpack a .zip first, and save any other sheet as .xlsx or CSV."
        ) from error


def _text(cell: object) -> str:
    if isinstance(cell, datetime.timedelta):
        return f"{cell.total_seconds()} s"
    if isinstance(cell, float):
        return f"{cell:.17e}"  # never mistaken for grouped digits, as 1.234 could be
    return "" if cell is None else str(cell)
