"""A MATLAB file's variables as plain Python: structs as dicts, cells as lists, and text as str."""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io

from pendulum_common.errors import InputError
from pendulum_common.extras import MissingExtraError, import_extra
from pendulum_identification.reading.size_limits import check_shape

_MAX_DEPTH = 24
_HDF5_PLAIN = ("", "struct", "cell", "canonical empty", "function_handle")
# Objects whose numbers no recording is made of, and which are not worth loading a library for.
_WORDS = ("string", "categorical")


@dataclass(frozen=True)
class Object:
    """An instance of a MATLAB class. `properties` is None where it could not be decoded."""

    class_name: str
    properties: dict[str, Any] | None = None


def load_variables(path: Path) -> dict[str, Any]:
    """SciPy or HDF5 reads the plain ones, so that no object can hide them. mat-io adds the objects."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about objects, which are reported by name
        try:
            variables = _plain_variables(path)
        except (InputError, PermissionError):
            raise
        except Exception as error:  # SciPy and HDF5 raise many kinds on a damaged file
            raise InputError(
                f"{path} is not a readable MATLAB file: it is damaged or cut short. Copy or "
                "download it again."
            ) from error
        wanted = [name for name, value in variables.items() if any(_undecoded(value))]
        return variables | (_decoded(path, wanted) if wanted else {})


def decoder_advice() -> str:
    """What to install so that objects are decoded; nothing if it is there."""
    if sys.version_info < (3, 11):
        return "Reading it directly takes the library mat-io, which needs Python 3.11 or later."
    try:
        _decoder()
    except MissingExtraError as error:
        return str(error)
    return ""


def _decoder() -> Any:
    return import_extra("matio", "Reading it directly", "mat-io").load_from_mat


def _decoded(path: Path, names: list[str]) -> dict[str, Any]:
    try:
        found = _decoder()(str(path), variable_names=list(names), raw_data=True)
        variables = {name: _plain(found[name]) for name in names if name in found}
    except MissingExtraError:
        return {}
    except InputError:
        raise
    except Exception:  # noqa: BLE001 - the objects then stay undecoded, and are reported so
        return {}
    # In place of an object that it cannot decode, mat-io gives a message or the object's address.
    return {name: value for name, value in variables.items() if isinstance(value, dict | list | Object)}


def _undecoded(value: Any) -> Iterator[Object]:
    if isinstance(value, Object) and value.properties is None and value.class_name not in _WORDS:
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _undecoded(item)


def _plain_variables(path: Path) -> dict[str, Any]:
    if h5py.is_hdf5(path):
        with h5py.File(path, "r") as file:
            return dict(_from_hdf5(file, file, 0))
    with path.open("rb") as stream:
        is_version_4 = scipy.io.matlab.matfile_version(stream)[0] == 0
        # One by one, since SciPy gives every object the same name.
        parts = [stream] if is_version_4 else [part for _, part in scipy.io.matlab.varmats_from_mat(stream)]
        variables: dict[str, Any] = {}
        cells = 0
        for part in parts:
            cells += _declared_cells(part)
            check_shape(cells, 1)
            for name, value in scipy.io.loadmat(part, chars_as_strings=True).items():
                if isinstance(value, scipy.io.matlab.MatlabOpaque) and "s0" in value.dtype.names:
                    variables[value["s0"].item().decode("latin-1")] = _plain(value)
                elif not name.startswith("__"):
                    variables[name] = _plain(value)
    return variables


def _declared_cells(part: Any) -> int:
    try:
        return sum(int(np.prod(shape)) for _, shape, _ in scipy.io.whosmat(part))
    except TypeError:  # an object declares no shape
        return 0


def _plain(value: Any, depth: int = 0, within: tuple[int, ...] = ()) -> Any:
    """From SciPy's or mat-io's arrays. `within` are the objects around it, to which a handle may point."""
    if depth > _MAX_DEPTH or id(value) in within:
        return None
    if isinstance(value, scipy.io.matlab.MatlabOpaque):
        name = value["s2" if "s2" in value.dtype.names else "_Class"].item()
        return Object(name.decode("latin-1") if isinstance(name, bytes) else str(name))
    if hasattr(value, "properties"):
        if not isinstance(value.properties, dict):
            return Object(str(value.classname))
        around = (*within, id(value))
        properties = {key: _plain(item, depth + 1, around) for key, item in value.properties.items()}
        # A class that saves itself puts everything into one struct.
        saved = properties.pop("any", None)
        return Object(str(value.classname), properties | (saved if isinstance(saved, dict) else {}))
    if not isinstance(value, np.ndarray):
        return None
    if value.dtype.names:
        structs: list[Any] = [
            {name: _plain(struct[name], depth + 1, within) for name in value.dtype.names}
            for struct in np.asarray(value).ravel(order="F")
        ]
        if class_name := getattr(value, "classname", None):
            structs = [Object(str(class_name), struct) for struct in structs]
        return structs[0] if len(structs) == 1 else structs
    if value.dtype == object:
        cells = [_plain(cell, depth + 1, within) for cell in np.asarray(value).ravel(order="F")]
        return cells[0] if len(cells) == 1 else cells
    if value.dtype.kind == "U":
        rows = [str(row) for row in value.ravel()]
        return "".join(rows) if len(rows) < 2 else rows
    check_shape(value.size, 1)
    return np.asarray(value)


def _from_hdf5(file: Any, node: Any, depth: int) -> Any:
    if depth > _MAX_DEPTH or node is None:
        return None
    stated = node.attrs.get("MATLAB_class", b"")
    class_name = stated.decode("latin-1") if isinstance(stated, bytes) else str(stated)
    if "MATLAB_object_decode" in node.attrs and class_name not in _HDF5_PLAIN:
        return Object(class_name)
    if isinstance(node, h5py.Group):
        fields = {
            name: _from_hdf5(file, node.get(name), depth + 1) for name in node if not name.startswith("#")
        }
        return _as_struct_array(node, fields) if class_name == "struct" else fields
    check_shape(node.size or 0, 1)
    if "MATLAB_empty" in node.attrs:
        return None
    if class_name == "char":
        return "".join(map(chr, np.ravel(node[()]).tolist()))
    if h5py.check_ref_dtype(node.dtype):
        return [_from_hdf5(file, file[reference], depth + 1) for reference in np.ravel(node[()])]
    return np.transpose(node[()])


def _as_struct_array(node: Any, fields: dict[str, Any]) -> Any:
    """An array of structs is stored field by field, as references that have no class."""
    if fields and all(
        isinstance(fields[name], list) and "MATLAB_class" not in node[name].attrs for name in fields
    ):
        return [dict(zip(fields, values, strict=True)) for values in zip(*fields.values(), strict=True)]
    return fields
