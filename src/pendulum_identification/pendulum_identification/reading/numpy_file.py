"""NumPy's .npy and .npz files. Pickled objects are never loaded, since loading them runs code."""

import zipfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.reading.size_limits import check_shape, check_size
from pendulum_identification.reading.table import Column, Table


def is_archive_of_arrays(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return all(name.endswith(".npy") for name in archive.namelist())
    except zipfile.BadZipFile:
        return False


def _arrays(path: Path) -> dict[str, Any]:
    if not zipfile.is_zipfile(path):
        return {"": np.load(path, mmap_mode="r")}
    with np.load(path) as archive:
        check_size(path, sum(entry.file_size for entry in archive.zip.infolist()))
        return {name: archive[name] for name in archive.files}


def read_numpy(path: Path) -> list[Table]:
    try:
        arrays = _arrays(path)
    except InputError:
        raise
    except (ValueError, EOFError, MemoryError, zipfile.BadZipFile):
        raise InputError(
            f"{path} is damaged, or holds Python objects. Save plain arrays, as in np.savez(FILE, "
            "time=t, angle=a)."
        ) from None
    by_length: dict[int, list[Column]] = defaultdict(list)
    for name, array in arrays.items():
        for key, values in (
            {field: array[field] for field in array.dtype.names or ()} or {name: array}
        ).items():
            matrix = np.atleast_2d(np.squeeze(values))
            if matrix.ndim == 2 and matrix.dtype.kind in "fiu":
                signals = matrix if matrix.shape[0] < matrix.shape[1] else matrix.T
                check_shape(signals.shape[1], signals.shape[0])
                columns = by_length[signals.shape[1]]
                for index, signal in enumerate(signals):
                    label = f"{key}[{index + 1}]" if key and len(signals) > 1 else key
                    columns.append(Column(label, len(columns) + 1, np.array(signal, float)))
    return [Table(tuple(columns)) for columns in by_length.values()]
