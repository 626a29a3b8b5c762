"""Whether a rig file that was just written takes a tap under its own tuning."""

from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import prepare


def _takes_a_tap(path: str | Path) -> bool:
    """The copy keeps a tuning that was made for the old pole."""
    try:
        session = Session(prepare({"rig": str(Path(path).expanduser().absolute()), "tap.schedule": "2:40"}))
    except InputError:
        return False
    session.advance(10.0)
    return bool(session.summary()["balanced"])


def tap_notes(path: str | Path) -> list[str]:
    warning = (
        "In simulation, the default law with this file's tuning loses the new pole after a 40 °/s tap. "
        f"Retune it or choose another law; `pendulum robustness --rig {path}` compares them."
    )
    return [] if _takes_a_tap(path) else [warning]
