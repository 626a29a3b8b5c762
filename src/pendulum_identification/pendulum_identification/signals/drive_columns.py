"""Which columns drove the pole: the base's position, a motor's input, or both."""

import os
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pendulum_common import wire
from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_identification.options import Options
from pendulum_identification.reading.labels import (
    METRES_PER,
    RADIANS_PER,
    Role,
    input_rank,
    role_of,
    unit_of,
    words,
)
from pendulum_identification.reading.table import Column, Flags, Floats, Table, listing
from pendulum_identification.signals.cleaning import wrap_span
from pendulum_identification.signals.motion import tamed
from pendulum_identification.signals.traces import Trace

Kind = Literal["furuta", "cart", "dc_motor"]
# Our own CSV gives the base in SI units, whichever the rig.
_OWN_BASE = "base_position"
_CART_WORDS = frozenset({"cart", "slider", "rail", "trolley", "carriage", "wagon"})
_ARM_WORDS = frozenset({"angle", "arm", "rotor", "theta", "phi"})


@dataclass(frozen=True, eq=False)
class Drive:
    """Values are at the trace's times, and `base` is in SI. With `is_guess`, nothing stated its unit."""

    kind: Kind
    base_column: Column | None = None
    base: Floats | None = None
    base_unit: str | None = None
    is_guess: bool = False
    input_column: Column | None = None
    input: Floats | None = None
    input_unit: str | None = None
    powered: Flags | None = None
    notes: tuple[str, ...] = ()


def pole_among(candidates: list[Column]) -> list[Column]:
    """Without copies. Papers on the Furuta pendulum that use both letters call the pole alpha."""
    alphas = [column for column in candidates if {"alpha", "α"}.intersection(words(column.name))]
    if len(alphas) == 1:
        return alphas
    distinct: list[Column] = []
    for column in candidates:
        if not any(_is_copy(column, other) for other in distinct):
            distinct.append(column)
    return distinct


def _is_copy(column: Column, other: Column) -> bool:
    """With another zero, direction or unit."""
    steps = np.abs(np.diff([column.values, other.values]))
    steps = steps[:, np.isfinite(steps).all(axis=0) & steps.any(axis=0)]
    factors = steps[0] / np.maximum(steps[1], 1e-300)
    return bool(
        factors.size and np.mean(np.abs(factors - np.median(factors)) < 0.01 * np.median(factors)) > 0.9
    )


def _nearest(columns: list[Column], angle: Column) -> list[Column]:
    """Of columns from several structs, those from the angle's own."""
    depths = [os.path.commonprefix([column.name, angle.name]).count(".") for column in columns]  # noqa: RUF071
    return [column for column, depth in zip(columns, depths, strict=True) if depth == max(depths)]


def base_candidates(table: Table, angle: Column, options: Options) -> list[Column]:
    if options.base is not None:
        return [table.find(options.base, "--base")]
    named = None if options.input is None else table.find(options.input, "--input")
    others = [column for column in table.columns if column not in (angle, named) and column.varies]
    bases = [column for column in others if role_of(column) is Role.BASE]
    # With --input alone, only a name can say that there is a base.
    if not bases and named is None and not angle.name.startswith("the arc of"):
        bases = [
            column for column in others if role_of(column) is Role.ANGLE and unit_of(column) in RADIANS_PER
        ]
        bases = [column for column in bases if _letters(column) != _letters(angle)]
        carts = [
            column for column in others if role_of(column) is Role.LENGTH and unit_of(column) in METRES_PER
        ]
        bases = bases or (carts if len(carts) == 1 else [])
    return _nearest([column for column in bases if unit_of(column) != "counts"] or bases, angle)


def input_candidates(table: Table, angle: Column, options: Options) -> list[Column]:
    if options.input is not None:
        return [table.find(options.input, "--input")]
    inputs = [one for one in table.columns if one is not angle and one.varies and role_of(one) is Role.INPUT]
    inputs = _nearest(inputs, angle)
    return [column for column in inputs if input_rank(column) == min(map(input_rank, inputs))]


def drive_candidates(table: Table, angle: Column, options: Options) -> list[Column]:
    """The changing columns that may have driven `angle`: the bases, or where there is none, the inputs."""
    return base_candidates(table, angle, options) or input_candidates(table, angle, options)


def _letters(column: Column) -> str:
    """The name less its unit: one angle in two units is not a base."""
    return column.name.lower().replace("rad", "").replace("deg", "")


def possible_drives(trace: Trace, options: Options, rig: Rig | None) -> list[Drive]:
    """One for each unit that the base may be in, and none if nothing drove the pole.

    `rig`, if known, says whether there is a base, of which kind, and whether the input is a force on it.
    """
    table, rig = trace.table, trace.table.rig or rig
    has_base = options.base is not None or rig is None or bool(rig.base_unit)
    bases = base_candidates(table, trace.column, options) if has_base else []
    inputs = input_candidates(table, trace.column, options)
    if len(bases or inputs) > 1:
        flag = "--base" if bases else "--input"
        raise InputError(
            f"Several columns could drive the pole: {listing(bases or inputs)}. Choose with {flag}."
        )
    if not bases:
        if inputs and rig and rig.base_unit:
            raise InputError(
                f"The rig '{rig.name}' has a base, and the fit needs its position. Name it with --base. "
                f"The columns are: {listing(table.columns)}."
            )
        return [_with_input(Drive("dc_motor"), trace, inputs[0], options)] if inputs else []
    position = _continuous_base(trace, bases[0])
    stepped = None if rig else _stepped_kind(trace, position, inputs)
    drives = _in_possible_units(bases[0], position, options, rig.kind if rig else stepped, rig)
    if not inputs or stepped or (rig and not rig.actuator().pushes):
        return drives
    if len(inputs) > 1:
        note = f"To fit the base too, choose its input with --input: {listing(inputs)}."
        return [replace(drive, notes=(note,)) for drive in drives]
    return [_with_input(drive, trace, inputs[0], options) for drive in drives]


def _with_input(drive: Drive, trace: Trace, column: Column, options: Options) -> Drive:
    unit = "V" if unit_of(column) == "V" else "the file's unit"
    if trace.table.rig:
        unit = trace.table.rig.input_unit
    if options.input_scale:
        unit = f"{unit}, times {options.input_scale:g}"
    flags = trace.table.matches("flags") if trace.table.rig else []
    powered = trace.beside(flags[0]).astype(int) & wire.FLAG_DRIVER_ON > 0 if flags else None
    values = trace.beside(column) * (options.input_scale or 1.0)
    return replace(drive, input_column=column, input=values, input_unit=unit, powered=powered)


def _continuous_base(trace: Trace, column: Column) -> Floats:
    values = trace.beside(column)
    steady = tamed(trace.time, values)[0]
    return tamed(trace.time, values, span)[0] if (span := wrap_span(steady)) else steady


def _in_possible_units(
    column: Column, position: Floats, options: Options, kind: str | None, rig: Rig | None
) -> list[Drive]:
    def in_unit(unit: str, is_guess: bool = False) -> Drive:
        scaled = position * (RADIANS_PER | METRES_PER)[unit]
        return Drive("furuta" if unit in RADIANS_PER else "cart", column, scaled, unit, is_guess)

    named = words(column.name)
    is_cart = kind == "cart" or (kind is None and not _CART_WORDS.isdisjoint(named))
    is_arm = kind == "furuta" or (not is_cart and not _ARM_WORDS.isdisjoint(named))
    is_si = column.name == _OWN_BASE or column.name.endswith("/position")
    if options.base_unit is None and is_si:
        if is_cart or is_arm:
            return [in_unit("m" if is_cart else "rad")]
        return [in_unit("rad", is_guess=True), in_unit("m", is_guess=True)]
    stated = options.base_unit or unit_of(column)
    if stated in RADIANS_PER or stated in METRES_PER:
        return [in_unit(stated)]
    if stated == "counts" and rig and rig.base_per_count:
        drive = in_unit(rig.base_unit)
        return [replace(drive, base=position * rig.base_per_count, base_unit="counts, as in the rig file")]
    units = ("m", "cm", "mm") if is_cart else ("rad", "deg") if is_arm else ("m",)
    return [in_unit(unit, is_guess=True) for unit in units]


def _stepped_kind(trace: Trace, position: Floats, inputs: list[Column]) -> Kind | None:
    """A stepper's input is the velocity of our cart, and the acceleration of our arm."""
    if not inputs or inputs[0].name != "input":
        return None
    steps = np.gradient(trace.time * trace.seconds)
    moved = trace.beside(inputs[0]) * steps
    reach = max(1, round(0.1 / float(np.median(steps))))
    for kind, path in (("cart", np.cumsum(moved)), ("furuta", np.cumsum(np.cumsum(moved) * steps))):
        asked, made = (np.diff(values[::reach], 2) for values in (path, position))
        if asked.size and np.sum((asked - made) ** 2) < 0.05 * np.sum(made**2):
            return "cart" if kind == "cart" else "furuta"
    return None
