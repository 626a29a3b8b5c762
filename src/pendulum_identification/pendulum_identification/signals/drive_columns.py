"""Which column drove the pole: the base's position, or a motor's input."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.options import Options
from pendulum_identification.reading.labels import METRES_PER, RADIANS_PER, Role, role_of, unit_of, words
from pendulum_identification.reading.table import Column, Floats, Table, listing
from pendulum_identification.signals.cleaning import wrap_span
from pendulum_identification.signals.traces import Trace

Kind = Literal["furuta", "cart", "dc_motor"]
# Our own CSV gives the base in SI units, whichever the rig.
_OWN_BASE = "base_position"


@dataclass(frozen=True, eq=False)
class Drive:
    """`values` are in SI units at the trace's times; a motor's input stays in its own."""

    column: Column
    kind: Kind
    values: Floats
    unit: str


def pole_among(candidates: list[Column]) -> list[Column]:
    """Papers on the Furuta pendulum that use both letters call the pole alpha and the arm theta."""
    alphas = [column for column in candidates if {"alpha", "α"}.intersection(words(column.name))]
    return alphas if len(alphas) == 1 else candidates


def drive_candidates(table: Table, angle: Column, options: Options) -> tuple[list[Column], bool]:
    """The changing columns that may have driven `angle`, and whether they are a motor's input."""
    if options.base is not None:
        return [table.find(options.base, "--base")], False
    if options.input is not None:
        return [table.find(options.input, "--input")], True
    others = [column for column in table.columns if column is not angle and column.varies]
    bases = [column for column in others if role_of(column) is Role.BASE]
    if not bases and not angle.name.startswith("the arc of"):
        bases = [
            column for column in others if role_of(column) is Role.ANGLE and unit_of(column) in RADIANS_PER
        ]
        bases = [column for column in bases if _letters(column) != _letters(angle)]
        carts = [
            column for column in others if role_of(column) is Role.LENGTH and unit_of(column) in METRES_PER
        ]
        bases = bases or (carts if len(carts) == 1 else [])
    if bases:
        return [column for column in bases if unit_of(column) != "counts"] or bases, False
    return [column for column in others if role_of(column) is Role.INPUT], True


def _letters(column: Column) -> str:
    """The name less its unit: one angle in two units is not a base."""
    return column.name.lower().replace("rad", "").replace("deg", "")


def find_drive(trace: Trace, options: Options, rig_kind: str | None) -> Drive | None:
    columns, is_input = drive_candidates(trace.table, trace.column, options)
    if not columns:
        return None
    if len(columns) > 1:
        raise InputError(
            f"Several columns could drive the pole: {listing(columns)}. Choose with --base or --input."
        )
    column = columns[0]
    values = trace.beside(column)
    if is_input:
        return Drive(column, "dc_motor", values, "V" if unit_of(column) == "V" else "the file's unit")
    if span := wrap_span(values):
        values = np.unwrap(values, period=span)
    unit = options.base_unit or unit_of(column)
    rig_kind = rig_kind or trace.table.rig_kind
    is_cart = rig_kind == "cart" or bool({"cart", "slider", "rail"}.intersection(words(column.name)))
    if options.base_unit is None and (column.name == _OWN_BASE or column.name.endswith("/position")):
        unit = "m" if is_cart or (rig_kind is None and _input_is_velocity(trace, values)) else "rad"
    if unit in RADIANS_PER:
        return Drive(column, "furuta", values * RADIANS_PER[unit], unit)
    if unit in METRES_PER:
        return Drive(column, "cart", values * METRES_PER[unit], unit)
    raise InputError(
        f"The unit of the base's position in {column} is unknown. Give --base-unit rad|deg|m|cm|mm."
    )


def _input_is_velocity(trace: Trace, position: Floats) -> bool:
    """So it is on the cart; on the Furuta it is the acceleration."""
    steps = np.gradient(trace.time)
    inputs = [trace.beside(column) for column in trace.table.columns if role_of(column) is Role.INPUT]
    return any(
        np.ptp(values) > 0 and np.corrcoef(np.cumsum(values * steps), position)[0, 1] > 0.9
        for values in inputs
    )
