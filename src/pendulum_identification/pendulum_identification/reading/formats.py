"""Recordings as tables of numbers. A file's content decides its format, not its ending."""

from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_identification.reading.numpy_file import is_archive_of_arrays, read_numpy
from pendulum_identification.reading.size_limits import check_size
from pendulum_identification.reading.table import MIN_ROWS, Table

_BAG_SIGNATURES = (b"\x89MCAP", b"SQLite format 3", b"#ROSBAG")
_BAG_ENDINGS = ("metadata.yaml", ".mcap", ".db3", ".zstd")
_HDF5_SIGNATURE = b"\x89HDF"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_tables(path: Path, topic: str | None = None, rig: Rig | None = None) -> list[Table]:
    """The tables long enough to hold a swing; at least one. `topic` and `rig` are for bags."""
    tables = [
        table
        for table in _read(path, topic, rig)
        if table.columns and table.columns[0].values.size >= MIN_ROWS
    ]
    if not tables:
        raise InputError(
            f"{path} has no table with at least {MIN_ROWS} rows of numbers. "
            "Give a recording of the pole's angle, one sample to a row."
        )
    return tables


def _read(path: Path, topic: str | None, rig: Rig | None) -> list[Table]:
    if not path.exists():
        raise InputError(f"There is no file {path}. Check the path.")
    if not path.is_dir() and not path.is_file():
        raise InputError(f"{path} is a pipe or a device. Save the recording to a file first.")
    head = b""
    if path.is_file():
        try:
            with path.open("rb") as stream:
                head = stream.read(128)
        except PermissionError:
            raise InputError(f"You may not read {path}. Change its permissions, or use a copy.") from None
    # Each reader is imported on demand, since their libraries are slow to load.
    if path.is_dir() or path.name.endswith(_BAG_ENDINGS) or head.startswith(_BAG_SIGNATURES):
        from pendulum_identification.reading.bag import read_bag

        return read_bag(path, topic, rig)
    if topic is not None:
        raise InputError(f"{path} is not a bag, so it has no topics. Leave out --topic.")
    check_size(path, path.stat().st_size)
    if head.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError(f"{path} is an old or password-protected Excel file. Save it as plain .xlsx or CSV.")
    is_zip = head.startswith(b"PK\x03\x04")
    if head.startswith(b"\x93NUMPY") or (is_zip and is_archive_of_arrays(path)):
        return read_numpy(path)
    if is_zip:
        from pendulum_identification.reading.workbook import read_workbook

        return read_workbook(path)
    is_version_4 = path.suffix.lower() == ".mat" and b"\0" in head[:4]
    if (
        is_version_4
        or head.startswith(_HDF5_SIGNATURE)
        or (head[126:] in (b"IM", b"MI") and b"MAT-file" in head)
    ):
        from pendulum_identification.reading.matlab.tables import read_matlab

        return read_matlab(path)
    from pendulum_identification.reading.text import read_text

    return read_text(path)
