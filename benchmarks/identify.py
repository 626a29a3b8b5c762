"""Time to identify long recordings: python benchmarks/identify.py

Exit status 1 if two minutes at 1 kHz take 10 s, or twenty minutes take over ten times as long.
The peer is the textbook way, SciPy's least_squares over solve_ivp, on data that are already in memory,
and from a first guess within 0.01% in frequency and 2% in friction: from ten times as far it is lost.
"""

import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

from pendulum_description.dynamics import Pole
from pendulum_identification import identify
from pendulum_identification.fitting.shooting import shoot

RATE_HZ = 1000
COUNT_RAD = math.tau / 4096
MOST_SECONDS = 10.0
MOST_GROWTH = 10.0
KEYS = ("natural_frequency_rad_s", "viscous_per_s", "coulomb_rad_s2")
Floats = NDArray[np.float64]


def record(path: Path, seconds: float) -> tuple[Floats, Floats, Floats]:
    """A swing with so little friction that it lasts to the end. Returns times, angles and the truth."""
    truth = np.array([6.0, 3.0 / seconds, 1.2 / seconds])
    times = np.arange(seconds * RATE_HZ) / RATE_HZ
    pole = Pole(truth[0] ** 2, 0.0, 0.0, truth[1], truth[2], 0.0)
    angles = np.round(np.array(shoot(pole, 0.0, 1.5, 0.0, times.tolist(), 0.01)[0]) / COUNT_RAD) * COUNT_RAD
    np.savetxt(path, np.column_stack([times, angles]), "%.6f", ",", header="time_s,angle_rad", comments="")
    return times, angles, truth


def command(path: Path) -> tuple[float, Floats]:
    """CPU seconds of the whole command, which a busy machine disturbs less than the clock, and its result."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    words = [sys.executable, "-m", "pendulum_lab", "identify", str(path), "--json"]
    found = json.loads(subprocess.run(words, check=True, capture_output=True).stdout)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, np.array(
        [found[key] for key in KEYS]
    )


def peer(times: Floats, angles: Floats, truth: Floats) -> Floats:
    def residual(guess: Floats) -> Floats:
        frequency, viscous, coulomb, start = guess

        def slope(_: float, state: Floats) -> tuple[float, float]:
            angle, rate = state
            return rate, -(frequency**2) * math.sin(angle) - viscous * rate - coulomb * math.tanh(rate / 0.02)

        solution = solve_ivp(slope, (0, times[-1]), [start, 0.0], t_eval=times, rtol=1e-7, atol=1e-9)
        return np.asarray(solution.y[0] - angles)

    guess = np.array([*truth * [1.0001, 1.02, 0.98], angles[0]])
    return np.asarray(
        least_squares(residual, guess, x_scale=guess, diff_step=1e-5, xtol=1e-5, ftol=1e-4).x[:3]
    )


def report(name: str, seconds: float, found: Floats, truth: Floats) -> None:
    errors = ", ".join(f"{error:.4%}" for error in np.abs(found / truth - 1))
    print(f"{name:<28} {seconds:6.2f} s   errors in frequency, viscous, Coulomb: {errors}", flush=True)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.csv"), Path(folder, "long.csv")
        times, angles, truth = record(short, 120)
        long_truth = record(long, 1200)[2]
        short_s, found = command(short)
        report("command, 2 min", short_s, found, truth)
        long_s, found = command(long)
        report("command, 20 min", long_s, found, long_truth)
        start = time.process_time()
        identify(short)
        own_s = time.process_time() - start
    start = time.process_time()
    found = peer(times, angles, truth)
    peer_s = time.process_time() - start
    report("peer, 2 min", peer_s, found, truth)
    print(f"Ten times the recording takes {long_s / short_s:.1f} times as long.")
    print(f"Without start-up, 2 min take {own_s:.2f} s: {peer_s / own_s:.0f} times as fast as the peer.")
    return int(short_s >= MOST_SECONDS or long_s > MOST_GROWTH * short_s)


if __name__ == "__main__":
    sys.exit(main())
