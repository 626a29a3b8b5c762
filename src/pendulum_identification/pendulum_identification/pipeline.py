"""Read a file, decide whether the pole swung freely or was driven, and fit it."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_identification.fitting.driven.from_trace import identify_driven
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
from pendulum_identification.signals.drive_columns import (
    base_candidates,
    drive_candidates,
    input_candidates,
    pole_among,
    possible_drives,
)
from pendulum_identification.signals.traces import Trace, rough_trace, timed

_LEAST_SWING_RAD = 0.002


def identify_file(
    path: Path, options: Options, rig: Rig | None = None, prefers_driven: bool = False
) -> Identification:
    """`rig`, if known, gives the kind of base and the counts in a turn.

    With `prefers_driven`, a free swing is fitted only where no base or input changes in the whole recording.
    """
    if rig and options.angle_unit == "counts" and not options.counts_per_rev:
        options = replace(options, counts_per_rev=rig.pole_encoder.counts_per_rev)
    tables = read_tables(path, options.topic, rig)
    try:
        return _identify(path, relevant_tables(tables, options), options, rig, prefers_driven)
    except InputError as error:
        if tables[0].unread:
            raise InputError(" ".join([str(error), *tables[0].unread])) from None
        raise


def _identify(
    path: Path, tables: list[Table], options: Options, rig: Rig | None, prefers_driven: bool
) -> Identification:
    is_driven = options.motion == "driven" or (options.motion == "auto" and (options.base or options.input))
    if is_driven:
        return _driven(path, tables, options, rig) or _refuse_without_drive(tables)
    # A swing says nothing about a motor's base, so a log of such a rig is tried whole first.
    known = tables[0].rig or rig
    if options.motion == "auto" and (prefers_driven or (known and known.actuator().pushes)):
        with contextlib.suppress(InputError):
            whole = _driven(path, tables, options, rig)
            if (
                whole
                and whole.drive
                and (whole.drive.base_gain or (prefers_driven and whole.drive.gravity_per_s2))
            ):
                return whole
    swing, mover, refusal = None, None, None
    try:
        if found := swinging_trace(tables, options):
            swing = with_notes(identify_swing(str(path), found[0], options), *found[1])
            swing = None if _is_chance(swing) else swing
            if swing and (mover := _moving_drive(found[0], swing, options)):
                tables, options = [found[0].table], replace(options, angle=str(found[0].column.number))
            elif swing and options.motion == "auto":
                swing = with_notes(swing, *_about_unused_drive(found[0], options))
    except InputError as error:
        refusal = error
    if swing and not mover and swing.quality != "poor":
        return swing
    driven = None
    if options.motion == "auto":
        try:
            driven = _driven(path, tables, options, rig)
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
    for column in drive_candidates(trace.table, trace.column, options):
        values = column.values[rows]
        values = values[np.isfinite(values)]
        if not values.size:
            continue
        is_like_pole = unit_of(column) == unit_of(trace.column)
        slack = 0.02 * float(np.std(trace.values[np.isin(trace.rows, rows)])) if is_like_pole else 0.0
        if np.std(values) > max(2 * quantum(values), 3 * noise_level(values), slack, 1e-9):
            return column
    return None


def _about_unused_drive(trace: Trace, options: Options) -> list[str]:
    bases, inputs = (find(trace.table, trace.column, options) for find in (base_candidates, input_candidates))
    if not bases or not inputs or trace.table.rig:
        return []
    return [f"{bases[0]} and {inputs[0]} change outside this swing. --motion driven fits the base too."]


def _driven(path: Path, tables: list[Table], options: Options, rig: Rig | None) -> Identification | None:
    runs = []
    for table in sorted(tables, key=lambda table: -len(table.columns)):
        angles = pole_among(angle_candidates(table, options))
        if angles and angles[0].varies and drive_candidates(table, angles[0], options):
            runs.append((table, angles))
    if not runs:
        return None
    (table, angles), *others = runs
    if len(angles) > 1:
        raise InputError(
            f"Found no free swing. If the rig was driven, say which of {listing(angles)} is the pole "
            "with --angle, and what moved it with --base or --input."
        )
    trace = timed(rough_trace(table, angles[0], options), options, by_swing=False)
    if not (drives := possible_drives(trace, options, rig)):
        return None
    note = f"The file holds other runs. --angle chooses one: {listing(found[0] for _, found in others)}."
    return with_notes(identify_driven(str(path), trace, drives, options), *[note] * bool(others))


def _refuse_without_drive(tables: list[Table]) -> NoReturn:
    raise InputError(
        "A driven fit needs the pole's angle (--angle) and the base's position (--base) or the motor's input "
        f"(--input), each changing. The columns are: {all_columns(tables)}."
    )


def _no_swing(tables: list[Table], options: Options) -> InputError:
    tried = [column for table in tables for column in angle_candidates(table, options)]
    if not tried:
        return InputError(
            "Found no free swing: no column looks like an angle or an angular rate that changes. "
            "Accelerations "
            "and tables of periods cannot be fitted. If a column is the angle, name it with --angle. "
            f"The columns are: {all_columns(tables)}."
        )
    return InputError(
        f"Found no free swing in {', '.join(map(str, tried[:8]))}. Let the pole go from 30° or more and "
        "record at least five cycles, or choose another column with --angle. "
        f"The columns are: {all_columns(tables)}."
    )
