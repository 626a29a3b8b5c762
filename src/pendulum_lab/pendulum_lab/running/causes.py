"""Why a run went wrong. The controller names the cause of each fall that it saw; this finds the rest."""

from collections.abc import Mapping
from typing import Any

from pendulum_lab.running.lab_setup import Setup

# A run that is shorter has not failed by being still on its way up.
TIME_TO_SWING_UP_S = 10.0
_WIRING = ("wiring.pole_direction", "wiring.motor_direction", "wiring.base_direction")
_NEVER_ANSWERED = "no plan reached the rig in time: the link lost or held up every message"


def _fall_seen(setup: Setup, truth: Mapping[str, Any], falls: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Catches that failed on the way up are no part of it."""
    rate = setup.rig.rate_hz
    if truth["fell"]:
        since_up = [fall for fall in falls if fall["tick"] >= truth["up_time_s"] * rate]
        return min(since_up, key=lambda fall: abs(fall["tick"] - truth["fell_time_s"] * rate), default=None)
    return falls[0] if falls and not truth["balanced"] and setup.given.get("start") != "hanging" else None


def _unseen(setup: Setup, status: Mapping[str, Any]) -> tuple[str, str]:
    """Of a pole that fell while the controller was not balancing it, or thought that it stood."""
    if not status["enabled"]:
        return "disabled", "the controller was not enabled"
    if any(value for name, value in setup.given.items() if name.startswith("link.") and "period" not in name):
        return "link", _NEVER_ANSWERED
    if status["phase"] == "balance":
        return "unseen", "the controller had not seen the fall yet, or its reading of the pole is wrong"
    return "not_engaged", "the law never took over, as the pole's reading was too far from upright"


def _cause(setup: Setup, truth: Mapping[str, Any], status: Mapping[str, Any]) -> tuple[str, str]:
    if fall := _fall_seen(setup, truth, status["falls"]):
        return fall["cause"], fall["words"]
    if status["fault"]:
        last = status["falls"][-1] if status["falls"] else {}
        return last["cause"] if last.get("words") == status["fault"] else "fault", status["fault"]
    if truth["fell"]:
        return _unseen(setup, status)
    if status["phase"] == "swing_up" and truth["duration_s"] >= TIME_TO_SWING_UP_S:
        if status["falls"]:
            return "no_catch", f"it was caught and lost again: {status['falls'][-1]['words']}"
        return "no_swing_up", "the swing-up had not brought the pole near enough to catch by the end"
    return "", ""


def timed_falls(setup: Setup, status: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each time that the controller lost the pole, also in a catch that it tried again."""
    return [
        {"time_s": fall["tick"] * setup.rig.period, "cause_code": fall["cause"], "cause": fall["words"]}
        for fall in status["falls"]
    ]


def cause_of(setup: Setup, truth: Mapping[str, Any], status: Mapping[str, Any]) -> dict[str, Any]:
    """`cause` in words and `cause_code`, both empty if nothing went wrong. `status` has `falls` too."""
    code, words = _cause(setup, truth, status)
    schema = setup.schemas["simulation"]
    reversed_wires = [
        name for name in _WIRING if name in setup.given and setup.given[name] != schema[name].default
    ]
    if code not in ("", "disabled", "unstable") and reversed_wires:
        code, words = "wiring", f"{reversed_wires[0]} is not as the rig file says, and {words}"
    return {"cause": words, "cause_code": code, "falls": timed_falls(setup, status)}
