"""A real rig on a serial port, from its start to its summary. Nothing here knows the true state."""

import math
from typing import Any

from pendulum_common.interruption import signals_held
from pendulum_hardware.keyboard import keyboard, say
from pendulum_hardware.link.ports import find_device
from pendulum_lab.running.board.attending import attend
from pendulum_lab.running.causes import timed_falls
from pendulum_lab.running.lab_setup import Setup
from pendulum_lab.running.live import Lab
from pendulum_lab.running.live_run import last_status
from pendulum_lab.running.nodes import real_lab

_FIRST_CONNECTION_S = 8.0
_OF_THE_LINK = ("device", "board", "connected", "homing")
LINK_COUNTERS = ("bad_frames", "board_bad_frames", "late_ticks", "restarts", "reconnects")


def run_real(setup: Setup, device: str, record: str, port: int | None, namespace: str) -> dict[str, Any]:
    bridge = {"device": device, "timeout_s": _FIRST_CONNECTION_S}
    nodes = real_lab(setup, bridge, record=record, page_port=port)
    path = find_device(device)
    with keyboard() as typed, signals_held() as signals:
        say(f"Connecting to the board on {path}. Nothing moves until you enable it.")
        if not typed:
            how = "on the page" if port is not None else "with its `enable` service, or add --page"
            say(f"There is no terminal to take keys from, so enable the rig {how}.")
        with Lab(nodes, namespace) as lab:
            duration_s = setup.given.get("duration_s") or math.inf
            figures = attend(lab, setup.rig.period, typed, duration_s, ends_first="controller")
        signals.clear()
    lab.check_started()
    if not lab.failures() and not {"bridge", "controller"} <= set(lab.results):
        raise KeyboardInterrupt
    status, link = last_status(setup, lab), lab.results.get("bridge", {})
    if link and not link["connected"]:
        status["fault"] = status["fault"] or link["message"]
    falls = timed_falls(setup, status)
    cause = next((fall for fall in falls if fall["cause"] == status["fault"]), None)
    return {
        "rig": setup.rig.name,
        "controller": status["law"],
        **{name: link.get(name) for name in _OF_THE_LINK},
        **figures,
        **status.get("health", {}),
        **{name: link.get(name, 0) for name in LINK_COUNTERS},
        **{name: status[name] for name in ("phase", "fault")},
        "cause": status["fault"],
        "cause_code": cause["cause_code"] if cause else "fault" if status["fault"] else "",
        "falls": falls,
        "warnings": setup.warnings(),
        "bag": record or None,
    }
