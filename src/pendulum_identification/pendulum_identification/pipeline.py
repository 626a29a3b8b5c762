"""Read a file, decide whether the pole swung freely or was driven, and fit it."""

from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_identification.fitting.driven import identify_driven
from pendulum_identification.fitting.free_swing import identify_swing
from pendulum_identification.fitting.results import Identification, with_notes
from pendulum_identification.options import Options
from pendulum_identification.reading.formats import read_tables
from pendulum_identification.reading.labels import Role, role_of, unit_of
from pendulum_identification.reading.table import Column, Table, listing
from pendulum_identification.signals.choosing import (
    all_columns,
    angle_candidates,
    relevant_tables,
    swinging_trace,
)
from pendulum_identification.signals.cleaning import noise_level, quantum
from pendulum_identification.signals.drive_columns import drive_candidates, find_drive, pole_among
from pendulum_identification.signals.traces import Trace, rough_trace, timed

_LEAST_SWING_RAD = 0.002


def identify_file(path: Path, options: Options, rig: Rig | None = None) -> Identification:
    """`rig`, if known, gives the kind of base and the counts in a turn."""
    rig_kind = rig.kind if rig else None
    if rig and options.angle_unit == "counts" and not options.counts_per_rev:
        options = replace(options, counts_per_rev=rig.pole_encoder.counts_per_rev)
    tables = relevant_tables(read_tables(path, options.topic, rig), options)
    is_driven = options.motion == "driven" or (options.motion == "auto" and (options.base or options.input))
    if is_driven:
        return _driven(path, tables, options, rig_kind) or _refuse_without_drive(tables)
    swing, mover, refusal = None, None, None
    try:
        if found := swinging_trace(tables, options):
            swing = with_notes(identify_swing(str(path), found[0], options), *found[1])
            swing = None if _is_chance(swing) else swing
            if swing and (mover := _moving_drive(found[0], swing, options)):
                tables, options = [found[0].table], replace(options, angle=str(found[0].column.number))
    except InputError as error:
        refusal = error
    if swing and not mover and swing.quality != "poor":
        return swing
    driven = None
    if options.motion == "auto":
        try:
            driven = _driven(path, tables, options, rig_kind)
        except InputError as error:
            refusal = refusal or error
    if driven and (driven.quality != "poor" or not swing or (mover and not _decays(swing))):
        return driven
    if swing and not mover:
        return swing
    if swing and mover:
        warning = (
            f"{mover} changed during the swing. If it moved the pole, these are not the pole's own values."
        )
        # An angle that no name marks as the base's may as well be another run, or another axis.
        return with_notes(swing, warning, at_best="good" if role_of(mover) is Role.ANGLE else "fair")
    raise refusal or _no_swing(tables, options)


def _is_chance(result: Identification) -> bool:
    """Any wandering signal has a cycle or two that look like a swing. So few must fit well, or die away."""
    swing = result.swing
    if swing and swing.amplitude_rad[0] < _LEAST_SWING_RAD:
        return True
    if swing is None or swing.cycles > 3 or result.quality == "good":
        return False
    widest, last = swing.amplitude_rad
    reach = float(np.ptp(result.curves.recording_angle))
    return result.quality == "poor" or last > 0.8 * widest or 4 * widest < reach


def _decays(result: Identification) -> bool:
    """Like a free swing, and unlike the ringing of a balanced pole, for many cycles."""
    swing = result.swing
    return bool(
        swing
        and result.quality != "poor"
        and swing.cycles > 4
        and swing.amplitude_rad[1] < 0.9 * swing.amplitude_rad[0]
    )


def _moving_drive(trace: Trace, result: Identification, options: Options) -> Column | None:
    """A base or an input that did not keep still during the swing."""
    start, end = result.source.window_s
    rows = trace.rows[(trace.time * trace.seconds >= start) & (trace.time * trace.seconds <= end)]
    for column in drive_candidates(trace.table, trace.column, options)[0]:
        values = column.values[rows]
        values = values[np.isfinite(values)]
        if not values.size:
            continue
        is_like_pole = unit_of(column) == unit_of(trace.column)
        slack = 0.02 * float(np.std(trace.values[np.isin(trace.rows, rows)])) if is_like_pole else 0.0
        if np.std(values) > max(2 * quantum(values), 3 * noise_level(values), slack, 1e-9):
            return column
    return None


def _driven(path: Path, tables: list[Table], options: Options, rig_kind: str | None) -> Identification | None:
    for table in sorted(tables, key=lambda table: -len(table.columns)):
        angles = pole_among(angle_candidates(table, options))
        if not angles or not angles[0].varies or not drive_candidates(table, angles[0], options)[0]:
            continue
        if len(angles) > 1:
            raise InputError(
                f"Found no free swing. If the rig was driven, say which of {listing(angles)} is the pole "
                "with --angle, and what moved it with --base or --input."
            )
        trace = timed(rough_trace(table, angles[0], options), options, by_swing=False)
        if drive := find_drive(trace, options, rig_kind):
            return identify_driven(str(path), trace, drive, options)
    return None


def _refuse_without_drive(tables: list[Table]) -> NoReturn:
    raise InputError(
        "A driven fit needs the pole's angle (--angle) and the base's position (--base) or the motor's input "
        f"(--input), each changing. The columns are: {all_columns(tables)}."
    )


def _no_swing(tables: list[Table], options: Options) -> InputError:
    tried = [column for table in tables for column in angle_candidates(table, options)]
    if not tried:
        return InputError(
            "Found no free swing: no column looks like an angle that changes. "
            f"Name one with --angle. The columns are: {all_columns(tables)}."
        )
    return InputError(
        f"Found no free swing in {', '.join(map(str, tried[:8]))}. Let the pole go from 30° or more and "
        "record at least five cycles, or choose another column with --angle. "
        f"The columns are: {all_columns(tables)}."
    )
