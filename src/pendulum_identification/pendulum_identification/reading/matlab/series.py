"""The arrays inside MATLAB's containers, each with the clock and the label that its container gives it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pendulum_identification.reading.labels import SECONDS_PER, names_time, unit_named
from pendulum_identification.reading.matlab.variables import Object
from pendulum_identification.reading.table import Floats


@dataclass(frozen=True, eq=False)
class Series:
    """A matrix with one sample to a row. `path` leads to it in MATLAB; `name` is that, less the containers'
    own fields. `run` is the numbered struct or cell around it, where a file holds several like recordings."""

    path: str
    values: Floats
    name: str = ""
    label: str = ""
    unit: str | None = None
    clock: "Series | None" = None
    run: str = ""


@dataclass(frozen=True)
class Unread:
    """An object that gave no numbers."""

    path: str
    class_name: str
    is_decoded: bool


Found = Iterator[Series | Unread]


def series_in(path: str, value: Any) -> Found:
    if isinstance(value, Object):
        yield from _object(path, value)
    elif isinstance(value, dict):
        yield from _structure_with_time(path, value) if _is_simulink(value) else _struct(path, value)
    elif isinstance(value, list):
        yield from _cells(path, value)
    elif (matrix := _matrix(value)) is not None:
        yield Series(path, matrix)


def _matrix(value: Any, rows: int | None = None) -> Floats | None:
    """With the samples down its longer side, unless their number is known."""
    if not isinstance(value, np.ndarray | np.number) or value.dtype.kind not in "fiu" or not value.size:
        return None
    array = np.atleast_2d(np.squeeze(value))
    if array.ndim != 2:
        return None
    is_across = array.shape[0] != rows and (array.shape[1] == rows or array.shape[1] > array.shape[0])
    matrix = (array.T if is_across else array).astype(float)
    return np.where(np.abs(matrix) < 1e30, matrix, np.nan)


def _number(value: Any) -> float | None:
    matrix = _matrix(value)
    return float(matrix.item()) if matrix is not None and matrix.size == 1 else None


def _text(value: Any) -> str:
    if isinstance(value, Object):  # Simulink keeps a unit in an object
        return _text((value.properties or {}).get("Name"))
    return " ".join(value.replace("\0", "").split()) if isinstance(value, str) else ""


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _fields(value: Any) -> dict[str, Any]:
    return (value.properties or {}) if isinstance(value, Object) else value if isinstance(value, dict) else {}


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})".strip() if unit else label


def _clock(path: str, times: Any, unit: str = "s") -> Series | None:
    matrix = _matrix(times)
    if matrix is None or matrix.shape[1] != 1:
        return None
    known = unit_named(unit)
    return Series(path, matrix, unit=known if known in SECONDS_PER else None)


def _clocked(clock: Series | None, signals: list[tuple[str, Any, str, str]]) -> Found:
    """Of (path, values, name, label). A clock of another length than its signal's is no clock of it."""
    rows = len(clock.values) if clock else None
    found = [
        Series(path, matrix, name, label, clock=clock if len(matrix) == rows else None)
        for path, values, name, label in signals
        if (matrix := _matrix(values, rows)) is not None
    ]
    if clock and any(series.clock for series in found):
        yield clock
    yield from found


def _is_simulink(struct: dict[str, Any]) -> bool:
    signals = _listed(struct.get("signals"))
    return bool(signals) and all(isinstance(signal, dict) and "values" in signal for signal in signals)


def _structure_with_time(path: str, struct: dict[str, Any]) -> Found:
    signals = _listed(struct["signals"])
    marks = [f"{{{index + 1}}}" * (len(signals) > 1) for index in range(len(signals))]
    yield from _clocked(
        _clock(f"{path}.time", struct.get("time")),
        [
            (
                f"{path}.signals{mark}.values",
                signal["values"],
                path + mark,
                _text(signal.get("label")) or _text(signal.get("title")),
            )
            for mark, signal in zip(marks, signals, strict=True)
        ],
    )


def _struct(path: str, struct: dict[str, Any]) -> Found:
    """Its field for the time, if it has just one, is the clock of the others."""
    found = [item for field, value in struct.items() for item in series_in(f"{path}.{field}", value)]
    own = {f"{path}.{field}": field for field in struct}
    direct = [item for item in found if isinstance(item, Series) and item.path in own]
    clocks = [item for item in direct if names_time(own[item.path]) and item.values.shape[1] == 1]
    for item in found:
        if len(clocks) == 1 and isinstance(item, Series) and item in direct:
            is_signal = item is not clocks[0] and len(item.values) == len(clocks[0].values)
            run = path if re.search(r"\d\}?$", path) and len(direct) > 1 else ""
            yield replace(item, clock=clocks[0] if is_signal else None, run=run)
        else:
            yield item


def _cells(path: str, cells: list[Any]) -> Found:
    """Cells of like matrices are pieces of a recording, and are joined; others may be its signals."""
    found = [item for index, cell in enumerate(cells) for item in series_in(f"{path}{{{index + 1}}}", cell)]
    plain = [item.values for item in found if isinstance(item, Series) and item.path.endswith("}")]
    if len(plain) == len(found) == len(cells) and len({array.shape[1] for array in plain}) == 1:
        rising = {bool((np.diff(array[:, 0]) >= 0).all()) for array in plain}
        if len(rising) == 1:
            yield Series(path, np.concatenate(plain))
            return
    yield from found


def _timeseries(path: str, fields: dict[str, Any]) -> Found:
    timing, data = _fields(fields.get("TimeInfo")), fields.get("Data_", fields.get("Data"))
    stored = (timing.get("Time_"), fields.get("Time_"), fields.get("Time"))
    times = next((times for times in stored if _matrix(times) is not None), None)
    start, step, count = (_number(timing.get(key)) for key in ("Start_", "Increment_", "Length"))
    if times is None and step and count and count <= np.asarray(data).size:
        times = (start or 0.0) + step * np.arange(count)
    name = _text(fields.get("Name"))
    label = "" if name == "unnamed" or path.endswith(name) else name
    label = _with_unit(label, _text(_fields(fields.get("DataInfo")).get("Units")))
    clock = _clock(f"{path}.Time", times, _text(timing.get("Units")) or "s")
    yield from _clocked(clock, [(f"{path}.Data", data, path, label)])


def _seconds(value: Any) -> Any:
    """Of a duration or a datetime, which both count milliseconds."""
    fields = _fields(value)
    millis = fields.get("millis", fields.get("data"))
    return np.real(millis) / 1000 if isinstance(millis, np.ndarray) and millis.dtype.kind in "fiuc" else None


def _times(path: str, fields: dict[str, Any]) -> Found:
    if clock := _clock(path, _seconds(fields)):
        yield clock


def _table(path: str, fields: dict[str, Any]) -> Found:
    """A table or a timetable, which spell their properties differently."""
    names = _listed(fields.get("varnames", fields.get("varNames")))
    units = _listed(fields.get("varUnits", _fields(fields.get("props")).get("VariableUnits")))
    rows, row_times = _number(fields.get("numRows")), fields.get("rowTimes")
    times = _seconds(row_times)
    data = [fields.get("data")] if len(names) == 1 else _listed(fields.get("data"))
    if (
        (rate := _number(_fields(row_times).get("sampleRate")))
        and rows
        and data
        and rows <= np.asarray(data[0]).size
    ):
        times = np.arange(rows) / rate
    signals = []
    for index, (name, values) in enumerate(zip(names, data, strict=False)):
        column = f"{path}.{_text(name)}"
        if isinstance(values, Object):
            yield from _object(column, values)
        else:
            signals.append((column, values, column, _with_unit("", _text([*units[index:], ""][0]))))
    yield from _clocked(_clock(f"{path}.Time", times), signals)


def _dataset(path: str, fields: dict[str, Any]) -> Found:
    elements = _listed(_fields(fields.get("Storage", fields.get("Storage_"))).get("Elements"))
    names = [_text(_fields(element).get("Name")) for element in elements]
    for index, (name, element) in enumerate(zip(names, elements, strict=True)):
        place = f"{path}.{name}" if name and names.count(name) == 1 else f"{path}{{{index + 1}}}"
        yield from series_in(place, _fields(element).get("Values", element))


def _simulation_output(path: str, fields: dict[str, Any]) -> Found:
    yield from series_in(path, fields.get("Data"))


def _identification_data(path: str, fields: dict[str, Any]) -> Found:
    """The first experiment of an `iddata`."""

    def first(key: str) -> Any:
        return [*_listed(fields.get(key)), None][0]

    signals = []
    for side in ("Output", "Input"):
        matrix = _matrix(first(f"{side}Data"))
        names, units = _listed(fields.get(f"{side}Name")), _listed(fields.get(f"{side}Unit"))
        for index, values in enumerate(() if matrix is None else matrix.T):
            name, unit = (_text([*texts[index:], ""][0]) for texts in (names, units))
            column = f"{path}.{name or f'{side}{index + 1}'}"
            signals.append((column, values, column, _with_unit("input" * (side == "Input"), unit)))
    times, step = first("SamplingInstants"), _number(first("Ts"))
    if _matrix(times) is None and step and signals:
        times = step * np.arange(len(signals[0][1]))
    yield from _clocked(_clock(f"{path}.Time", times, _text(fields.get("TimeUnit")) or "s"), signals)


_READERS: dict[str, Callable[[str, dict[str, Any]], Found]] = {
    "timeseries": _timeseries,
    "table": _table,
    "timetable": _table,
    "duration": _times,
    "datetime": _times,
    "Simulink.SimulationData.Dataset": _dataset,
    "Simulink.sdi.Dataset": _dataset,
    "Simulink.SimulationData.Signal": lambda path, fields: series_in(path, fields.get("Values")),
    "Simulink.SimulationOutput": _simulation_output,
    "iddata": _identification_data,
}


def is_readable(class_name: str) -> bool:
    return class_name in _READERS


def _object(path: str, value: Object) -> Found:
    reader = _READERS.get(value.class_name)
    found = list(reader(path, value.properties)) if reader and value.properties else []
    if not found and value.class_name not in ("string", "categorical"):
        found = [Unread(path, value.class_name, value.properties is not None)]
    yield from found


def modelica_series(variables: dict[str, Any]) -> list[Series]:
    """The result file of Dymola and OpenModelica, which keeps names and numbers in separate matrices."""
    header, info, data = (variables.get(key) for key in ("Aclass", "dataInfo", "data_2"))
    if not isinstance(header, list) or not isinstance(info, np.ndarray) or not isinstance(data, np.ndarray):
        return []
    texts = [list(map(str, _listed(variables.get(key)))) for key in ("name", "description")]
    if "binTrans" in header[-1]:
        info, data = info.T, data.T
        padded = ([row.ljust(len(info)) for row in rows] for rows in texts)
        texts = [["".join(letters) for letters in zip(*rows, strict=False)] for rows in padded]
    clock = Series("Time", data[:, :1].astype(float), unit="s")
    found = [clock]
    for name, description, (block, place, *_) in zip(*texts, info.astype(int).tolist(), strict=False):
        if block == 2 and 1 < abs(place) <= data.shape[1]:
            values = np.sign(place) * data[:, abs(place) - 1 : abs(place)].astype(float)
            # In [rad|deg], the second is only the unit for display.
            label = re.sub(r"\|[^\]]*", "", _text(description))
            found.append(Series(_text(name), values, label=label, clock=clock))
    return found
