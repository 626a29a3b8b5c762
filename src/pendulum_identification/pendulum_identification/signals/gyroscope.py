"""The angle from a log that has only angular rates, as a phone's gyroscope gives them."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from pendulum_identification.reading.labels import (
    RADIANS_PER,
    SECONDS_PER,
    Role,
    rate_unit_of,
    role_of,
    unit_of,
)
from pendulum_identification.reading.table import MIN_ROWS, Column, Table


def angle_of_gyroscope(table: Table, wanted: list[Column]) -> Column | None:
    """About the axis of the widest motion. A bias would make it drift, so its slow trend is taken out."""
    rates = {column: RADIANS_PER[unit] for column in wanted if (unit := rate_unit_of(column))}
    clocks = [
        column for column in table.columns if role_of(column) is Role.TIME and unit_of(column) in SECONDS_PER
    ]
    if not rates or not clocks:
        return None
    time = clocks[0].values * SECONDS_PER[str(unit_of(clocks[0]))]
    axes = np.column_stack([column.values * radians for column, radians in rates.items()])
    known = np.isfinite(time) & np.isfinite(axes).all(axis=1)
    if known.sum() < MIN_ROWS or not (np.diff(time[known]) >= 0).all() or not np.ptp(time[known]):
        return None
    direction = np.linalg.svd(axes[known] - axes[known].mean(axis=0), full_matrices=False)[2][0]
    turned = cumulative_trapezoid(axes[known] @ direction, time[known], initial=0)
    trend = np.polynomial.Polynomial.fit(time[known], turned, 1, w=np.hanning(turned.size))
    values = np.full(time.size, np.nan)
    values[known] = turned - trend(time[known])
    main = list(rates)[int(np.argmax(np.abs(direction)))]
    return Column(f"the integral of {main.name}", main.number, values, "rad")
