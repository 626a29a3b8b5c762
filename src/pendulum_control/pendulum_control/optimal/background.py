"""Plans a swing-up in a process of its own, so that a running controller misses no tick."""

import json
import os
import subprocess
import sys
from dataclasses import asdict

from pendulum_control.building import plan_swing_up
from pendulum_control.optimal.trajectory import Trajectory
from pendulum_description.rig import Rig, rig_from


class BackgroundPlanning:
    def __init__(self, rig: Rig, design_rig: Rig) -> None:
        rigs = json.dumps({"rate_hz": rig.rate_hz, "texts": [rig.text, design_rig.text]})
        pipe = subprocess.PIPE
        self._process = subprocess.Popen([sys.executable, "-m", __name__], stdin=pipe, stdout=pipe, text=True)
        self._request: str | None = rigs

    def result(self) -> Trajectory | None:
        """None while it is still at work. Call it until then: it also feeds the process."""
        request, self._request = self._request, None
        try:
            answer = self._process.communicate(request, timeout=1e-3)[0]
        except subprocess.TimeoutExpired:
            return None
        return Trajectory() if self._process.returncode else Trajectory.from_json(json.loads(answer))

    def cancel(self) -> None:
        self._process.kill()
        self._process.wait()


if __name__ == "__main__":
    os.nice(10)
    asked = json.load(sys.stdin)
    print(
        json.dumps(
            asdict(plan_swing_up(*(rig_from({"rate_hz": asked["rate_hz"]}, text) for text in asked["texts"])))
        )
    )
