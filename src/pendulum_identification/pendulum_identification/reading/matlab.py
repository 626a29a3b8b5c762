"""MATLAB files of every version: vectors, matrices, cells and structs, grouped into tables by length."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io

from pendulum_common.errors import InputError
from pendulum_identification.reading.preamble import names_a_rate
from pendulum_identification.reading.size_limits import MAX_COLUMNS, check_shape
from pendulum_identification.reading.table import MIN_ROWS, Column, Floats, Table

_STEP_NAMES = ("dt", "ts", "sample_time", "sampletime")
_MAX_DEPTH = 8


def read_matlab(path: Path) -> list[Table]:
    try:
        arrays = [pair for name, value in _load(path).items() for pair in _arrays(name, value)]
    except InputError:
        raise
    except Exception as error:  # SciPy and HDF5 raise many kinds on a damaged file
        raise InputError(
            f"{path} is not a readable MATLAB file ({error}). Save it again with -v7."
        ) from error
    by_length: dict[int, list[tuple[str, Floats]]] = defaultdict(list)
    for name, array in arrays:
        if len(array) >= MIN_ROWS and array.shape[1] <= MAX_COLUMNS:
            for index, values in enumerate(array.T):
                by_length[len(array)].append((f"{name}[{index + 1}]" if array.shape[1] > 1 else name, values))
    if not by_length:
        raise InputError(
            f"{path} holds no numeric vectors. Only MATLAB reads timeseries, table and Simulink objects: "
            "save the time and the angle as plain arrays."
        )
    rate_hz = _stated_rate(arrays)
    return [
        Table(
            tuple(Column(name, index + 1, values) for index, (name, values) in enumerate(group)), "", rate_hz
        )
        for group in by_length.values()
    ]


def _load(path: Path) -> dict[str, Any]:
    if h5py.is_hdf5(path):
        with h5py.File(path, "r") as file:
            return dict(_from_hdf5(file, file, 0))
    check_shape(sum(int(np.prod(shape)) for _, shape, _ in scipy.io.whosmat(path, appendmat=False)), 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about objects, which are skipped
        variables = scipy.io.loadmat(path, appendmat=False, simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _from_hdf5(file: Any, node: Any, depth: int) -> Any:
    if depth > _MAX_DEPTH or node is None or node.attrs.get("MATLAB_class") == b"char":
        return None
    if isinstance(node, h5py.Group):
        return {
            name: _from_hdf5(file, node.get(name), depth + 1) for name in node if not name.startswith("#")
        }
    check_shape(node.size or 0, 1)
    if h5py.check_ref_dtype(node.dtype):
        return [_from_hdf5(file, file[reference], depth + 1) for reference in np.ravel(node[()])]
    return node[()]


def _arrays(name: str, value: Any) -> Iterator[tuple[str, Floats]]:
    """Every real array under `value`, as a matrix with one sample to a row."""
    if isinstance(value, dict):
        for field, item in value.items():
            yield from _arrays(f"{name}.{field}", item)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        yield from _cell_arrays(name, value if isinstance(value, list) else list(value.ravel()))
    elif isinstance(value, np.ndarray | np.number | int | float):
        array = np.atleast_2d(np.squeeze(value))
        if array.dtype.kind in "fiu" and array.ndim == 2 and array.size:
            matrix = (array.T if array.shape[1] > array.shape[0] else array).astype(float)
            yield name, np.where(np.abs(matrix) < 1e30, matrix, np.nan)


def _cell_arrays(name: str, cells: list[Any]) -> Iterator[tuple[str, Floats]]:
    """Cells of like matrices are pieces of a recording, and are joined; others may be its signals."""
    parts = [pair for index, cell in enumerate(cells) for pair in _arrays(f"{name}{{{index + 1}}}", cell)]
    are_plain = len(parts) == len(cells) and all(part.endswith("}") for part, _ in parts)
    if are_plain and len({array.shape[1] for _, array in parts}) == 1:
        rising = {bool((np.diff(array[:, 0]) >= 0).all()) for _, array in parts}
        if len(rising) == 1:
            yield name, np.concatenate([array for _, array in parts])
            return
    yield from parts


def _stated_rate(arrays: list[tuple[str, Floats]]) -> float | None:
    for name, array in arrays:
        field = name.rpartition(".")[2].lower()
        if array.size == 1 and array.item() > 0 and (names_a_rate(field) or field in _STEP_NAMES):
            return 1 / float(array.item()) if field in _STEP_NAMES else float(array.item())
    return None
