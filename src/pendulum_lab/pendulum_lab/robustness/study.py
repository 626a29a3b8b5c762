"""Runs every search and map for every law, on all cores, and ranks the laws."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from joblib import delayed

from pendulum_lab.robustness.recovery_map import Grid, recovered_row
from pendulum_lab.robustness.search import levels_survived
from pendulum_lab.robustness.stresses import Stress
from pendulum_lab.robustness.survival import Probe, survives
from pendulum_lab.running.lab_setup import Setup
from pendulum_lab.running.workers import Workers


def ranks(scores: Mapping[str, float]) -> dict[str, float]:
    """1 for the highest score. Equal scores share the mean of their places."""
    values = list(scores.values())
    return {
        name: sum(other > score for other in values) + (values.count(score) + 1) / 2
        for name, score in scores.items()
    }


def _limits(stress: Stress, survived: Mapping[str, int]) -> dict[str, Any]:
    places = ranks(survived)
    laws = {
        law: {
            "limit": stress.levels[count - 1] if count else None,
            "fails_at": stress.levels[count] if count < len(stress.levels) else None,
            "rank": places[law],
        }
        for law, count in survived.items()
    }
    return {"title": stress.title, "unit": stress.unit, "laws": laws}


def _map(grid: Grid, rows: Mapping[str, list[list[bool]]]) -> dict[str, Any]:
    shares = {law: float(np.mean(recovered)) for law, recovered in rows.items()}
    places = ranks(shares)
    laws = {law: {"share": shares[law], "rank": places[law], "recovered": rows[law]} for law in rows}
    return asdict(grid) | {"laws": laws}


def study(
    setups: Mapping[str, Setup],
    stresses: Sequence[Stress],
    grid: Grid | None,
    probe: Probe,
    workers: Workers,
    on_progress: Callable[[int, int], None],
) -> dict[str, Any]:
    """`setups` are by law. Each task is seeded and stands alone, so `workers` changes no result."""
    rates = grid.rates_deg_s if grid else ()
    tasks = {}
    for law, setup in setups.items():
        tasks[law, "baseline"] = delayed(survives)(setup, {}, probe)
        for stress in stresses:
            tasks[law, stress.name] = delayed(levels_survived)(setup, stress, probe)
        for row, rate in enumerate(rates):
            tasks[law, f"row {row}"] = delayed(recovered_row)(setup, grid, rate, probe.duration_s)
    found = {}
    with contextlib.closing(workers.results(tasks.values())) as results:
        for key, result in zip(tasks, results, strict=True):
            found[key] = result
            on_progress(len(found), len(tasks))

    limits = {
        stress.name: _limits(stress, {law: found[law, stress.name] for law in setups}) for stress in stresses
    }
    rows = {law: [found[law, f"row {row}"] for row in range(len(rates))] for law in setups}
    recovery = _map(grid, rows) if grid else None
    contests = [*limits.values(), *([recovery] if recovery else [])]
    mean_rank = {law: float(np.mean([each["laws"][law]["rank"] for each in contests])) for law in setups}
    return {
        "probe": asdict(probe),
        "ranking": sorted(setups, key=mean_rank.__getitem__),
        "mean_rank": mean_rank,
        "survives_baseline": {law: found[law, "baseline"] for law in setups},
        "limits": limits,
        "map": recovery,
    }
