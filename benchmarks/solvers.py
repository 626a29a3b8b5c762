"""DAQP, OSQP and PIQP on the problems that `mpc` meets after hard taps, each from a cold start.

.venv/bin/pip install piqp && .venv/bin/python benchmarks/solvers.py
"""

import time
from collections.abc import Callable
from typing import Any
from unittest import mock

import daqp
import numpy as np
import osqp
import piqp
from scipy import sparse

from pendulum_lab import api

TAPS_DEG_S = {"furuta": 340, "cart": 100, "cart_long": 55, "qube_servo2": 480}
Solver = Callable[[np.ndarray], np.ndarray]


def solvers(hessian: np.ndarray, slope: np.ndarray, rows: np.ndarray, room: np.ndarray) -> dict[str, Solver]:
    """Only the bounds change from tick to tick, so the peers' set-up is not timed."""
    splitting, interior = osqp.OSQP(), piqp.DenseSolver()
    matrices = sparse.csc_matrix(hessian), slope, sparse.csc_matrix(rows)
    splitting.setup(*matrices, u=room, l=room - np.inf, verbose=False, warm_starting=False)
    interior.setup(np.asfortranarray(hessian), slope, G=np.asfortranarray(rows), h_u=room)

    def with_osqp(bounds: np.ndarray) -> np.ndarray:
        splitting.update(u=bounds)
        return splitting.solve(raise_error=False).x

    def with_piqp(bounds: np.ndarray) -> np.ndarray:
        interior.update(h_u=bounds)
        interior.solve()
        return interior.result.x.copy()

    return {
        "DAQP": lambda bounds: daqp.solve(hessian, slope, rows, bounds)[0],
        "OSQP": with_osqp,
        "PIQP": with_piqp,
    }


def main() -> None:
    times: dict[str, list[float]] = {}
    errors: dict[str, list[float]] = {}
    for rig, tap in TAPS_DEG_S.items():
        with mock.patch.object(daqp, "solve", wraps=daqp.solve) as spy:
            api.simulate(rig, "mpc", duration=4, taps=[(1, tap)])
        problems: list[Any] = [call.args for call in spy.call_args_list]
        each = solvers(*problems[0])
        for *_, room in problems:
            exact = each["DAQP"](room)
            for name, solve in each.items():
                start = time.process_time()
                found = solve(room)
                times.setdefault(name, []).append(1000 * (time.process_time() - start))
                errors.setdefault(name, []).append(np.abs(found - exact)[:-2].max())
    for name, taken in times.items():
        print(
            f"{name}: {len(taken)} problems, median {np.median(taken):.2f} ms, worst {max(taken):.1f} ms; "
            f"at most {max(errors[name]):.1g} of the drive's limit from DAQP's solution"
        )


if __name__ == "__main__":
    main()
