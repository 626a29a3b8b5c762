"""A long live run, recorded, with a tap every 15 s and every core kept busy: no fall, and flat memory.

.venv/bin/python benchmarks/soak.py RIG [--minutes 10]
"""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time

from live_support import LIMIT_S, megabytes, stay_on_loopback

from pendulum_lab.running.lab_setup import prepare
from pendulum_lab.running.live import Lab
from pendulum_lab.running.nodes import simulated_lab

MOST_GROWTH_MB = 2.0
BUSY = f"import signal\nsignal.alarm({LIMIT_S})\nwhile True: pass"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rig")
    parser.add_argument("--minutes", type=float, default=10)
    arguments = parser.parse_args()
    stay_on_loopback()
    setup = prepare({"rig": arguments.rig, "duration_s": 60 * arguments.minutes, "tap.period_s": 15})
    samples: list[dict[str, float]] = []
    with contextlib.ExitStack() as stack:
        for _ in os.sched_getaffinity(0):
            stack.callback(stack.enter_context(subprocess.Popen([sys.executable, "-c", BUSY])).kill)
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        lab = stack.enter_context(Lab(simulated_lab(setup, record=f"{folder}/bag")))
        while not lab.ended():
            samples.append({name: megabytes(process) for name, process in lab.processes.items()})
            time.sleep(1)
    truth, health = lab.results["simulation"], lab.results["controller"]["health"]
    print(f"{arguments.rig}: balanced {truth['balanced']}, {truth['taps']} taps")
    print(", ".join(f"{name} {value}" for name, value in health.items()))
    print(f"achieved rate {truth['achieved_rate_hz']:.1f} Hz")
    early, late = samples[len(samples) // 10], samples[-3]
    for name in early:
        print(f"{name:<11} {early[name]:.1f} MB after a tenth of the run, {late[name]:.1f} MB at its end")
    return int(not truth["balanced"] or any(late[name] - early[name] > MOST_GROWTH_MB for name in early))


if __name__ == "__main__":
    sys.exit(main())
