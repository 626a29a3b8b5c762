"""Which column is the pole's angle: by name where names tell, then by which one swings."""

import numpy as np

from pendulum_common.errors import InputError
from pendulum_identification.options import Options
from pendulum_identification.reading.labels import Role, role_of, unit_of, words
from pendulum_identification.reading.table import Column, Table, listing
from pendulum_identification.signals.clocks import could_be_time, named_time
from pendulum_identification.signals.gyroscope import angle_of_gyroscope
from pendulum_identification.signals.row_order import in_time_order
from pendulum_identification.signals.traces import Trace, rough_trace, timed

_MAX_CANDIDATES = 40
_DERIVED = frozenset({"estimated", "estimate", "predicted", "simulated", "reference", "setpoint"})
_PREFERENCE = (Role.POLE, Role.ANGLE, Role.UNKNOWN, Role.LENGTH, Role.INPUT, Role.BASE)


def angle_candidates(table: Table, options: Options) -> list[Column]:
    """The changing columns whose names promise most."""
    if options.angle is not None:
        named_column = table.find(options.angle, "--angle")
        return [angle_of_gyroscope(table, [named_column]) or named_column]
    flags = {"--base": options.base, "--input": options.input}
    taken = [table.find(name, flag) for flag, name in flags.items() if name is not None]
    taken += [] if options.time is None else [named_time(table, options.time)]
    own = [column for column in table.columns if not column.is_borrowed]
    free = [column for column in own if column not in taken and not could_be_time(column)]
    if any({"omega", "ω"}.intersection(words(column.name)) for column in free):
        # Beside θ and ω, an α is the acceleration.
        thetas = any({"theta", "θ"}.intersection(words(column.name)) for column in free)
        free = [column for column in free if not (thetas and words(column.name) in (["alpha"], ["α"]))]
    for role in _PREFERENCE:
        named = [column for column in free if role_of(column) is role]
        if role is Role.UNKNOWN and (tracked := _angle_of_tracked_point(free)):
            return [tracked]
        if role is Role.LENGTH:
            # A lone x or y without a unit is as likely a state or an output as a length.
            axes = {axis for column in named for axis in "xy" if axis in words(column.name)}
            named = [column for column in named if unit_of(column) is None and len(axes) == 1]
        changing = [column for column in named if column.varies]
        changing = [column for column in changing if _DERIVED.isdisjoint(words(column.name))] or changing
        if changing or (named and role is Role.POLE):
            if len(changing) > _MAX_CANDIDATES:
                raise InputError(
                    f"Too many columns could be the angle: {listing(changing)}. Choose with --angle."
                )
            # Of one angle in several units, that with a stated unit should be the one kept.
            return sorted(changing, key=lambda column: unit_of(column) in (None, "counts"))
    return [turned] if (turned := angle_of_gyroscope(table, free)) else []


def _angle_of_tracked_point(columns: list[Column]) -> Column | None:
    """Video trackers give the bob's x and y. The centre of their arc is the hinge."""
    lengths = [column for column in columns if role_of(column) is Role.LENGTH]
    xs, ys = ([column for column in lengths if axis in words(column.name)] for axis in "xy")
    if len(xs) != 1 or len(ys) != 1:
        return None
    points = xs[0].values + 1j * ys[0].values
    known = points[np.isfinite(points)]
    if not (xs[0].varies and ys[0].varies and known.size > 3):
        return None
    # Across the arc's chord, a circle is  2 radius sag = along² + sag²;  fitted so, noise does not shrink it.
    middle = known.mean()
    chord = np.exp(0.5j * np.angle(((known - middle) ** 2).sum()))
    local = (known - middle) / chord
    terms = np.column_stack([np.abs(local) ** 2, local.real, np.ones(local.size)])
    weights = np.linalg.lstsq(terms, local.imag, rcond=None)[0]
    if not np.std(local.imag - terms @ weights) < 0.5 * np.std(local.imag):
        return None
    hinge = middle + chord * (-weights[1] + 1j) / (2 * weights[0])
    name = f"the arc of {xs[0].name} and {ys[0].name}"
    return Column(name, xs[0].number, np.angle((points - hinge) / (middle - hinge)), "rad")


def relevant_tables(tables: list[Table], options: Options) -> list[Table]:
    """Those that hold the columns which the user named."""
    for flag, name in (("--angle", options.angle), ("--time", options.time)):
        if name is not None and len(tables) > 1:
            holding = [table for table in tables if any(not one.is_borrowed for one in table.matches(name))]
            exact = [table for table in holding if any(column.name == name for column in table.columns)]
            if not holding:
                raise InputError(
                    f"{flag} '{name}' is no column of numbers. Choose from: {all_columns(tables)}."
                )
            tables = exact or holding
    return [in_time_order(table, options) for table in tables]


def all_columns(tables: list[Table]) -> str:
    return "; ".join(
        (f"{table.title}: " if table.title else "")
        + listing(column for column in table.columns if not column.is_borrowed)
        for table in tables[:8]
    )


def _correlation(first: Trace, second: Trace, derivative: bool) -> float:
    """Over `first`'s swing, of it or its derivative with `second`."""
    swing = first.swings[0]
    _, here, there = np.intersect1d(first.rows, second.rows, return_indices=True)
    inside = (first.time[here] >= swing.start) & (first.time[here] <= swing.end)
    if inside.sum() < 8:
        return 0.0
    mine, theirs = first.values[here[inside]], second.values[there[inside]]
    if derivative:
        reach = max(1, int(mine.size / swing.middles.size / 8))
        mine, theirs = mine[2 * reach :] - mine[: -2 * reach], theirs[reach:-reach]
        mine = mine * np.sign(np.diff(here).sum())  # the rows may run backward in time
    return float(np.corrcoef(mine, theirs)[0, 1]) if np.ptp(theirs) > 0 else 0.0


def _swinging(table: Table, options: Options) -> list[Trace]:
    """Traces that swing, less the rates and copies of others, and less those that swing only briefly."""
    traces = [rough_trace(table, column, options) for column in angle_candidates(table, options)]
    traces = [trace for trace in traces if trace.swings or (options.window and len(traces) == 1)]
    if len(traces) < 2:
        return traces
    longest = max(trace.swings[0].middles.size for trace in traces)
    traces = [trace for trace in traces if 2 * trace.swings[0].middles.size > longest]
    # The angle is the one that is no derivative of another.
    roots = [
        one
        for one in traces
        if not any(_correlation(other, one, True) > 0.8 for other in traces if other is not one)
    ]
    distinct: list[Trace] = []
    for trace in roots or traces:
        if all(abs(_correlation(other, trace, False)) < 0.9995 for other in distinct):
            distinct.append(trace)
    return distinct


def swinging_trace(tables: list[Table], options: Options) -> tuple[Trace, list[str]] | None:
    """The one trace with a free swing and notes on the choice, or None if there is none."""
    found: list[Trace] = []
    errors: list[InputError] = []
    for table in tables:
        try:
            rivals = _swinging(table, options)
            if len(rivals) > 1:
                raise InputError(
                    f"Several columns swing: {listing(one.column for one in rivals)}. Choose with --angle."
                )
            found += [trace for trace in (timed(rough, options) for rough in rivals) if trace.swings]
        except InputError as error:
            errors.append(error)
    if not found:
        if errors:
            raise errors[0]
        return None
    found.sort(key=lambda trace: -trace.swings[0].middles.size)
    periods = [trace.swings[0].late_period * trace.seconds for trace in found]
    keys = [repr(trace.key) for trace in found]
    if max(periods) > 1.05 * min(periods):
        raise InputError(
            f"The file holds swings of different pendulums: {', '.join(keys)}. Choose with --angle."
        )
    others = f"Took the longest swing. One of a like period is in {', '.join(keys[1:])}; --angle chooses it."
    return found[0], [others] * (len(found) > 1)
