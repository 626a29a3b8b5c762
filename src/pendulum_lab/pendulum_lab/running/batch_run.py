"""A batch run with its files, from its start to its summary."""

import contextlib
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.files import check_outputs, open_new
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import Setup
from pendulum_sim.truth import CsvWriter


def run_batch(setup: Setup, record: str) -> dict[str, Any]:
    duration, csv = setup.given["duration_s"], setup.given.get("csv", "")
    if duration == 0:
        raise InputError("A simulation must end. Give --duration above 0.")
    setup.check_taps_fit()
    check_outputs(csv, record)
    session = Session(setup)
    with contextlib.ExitStack() as stack:
        if record:
            from pendulum_lab.running.batch_recording import record_session

            stack.enter_context(record_session(session, record))
        session.on_rows = CsvWriter(stack.enter_context(open_new(csv))).add if csv else lambda _: None
        session.advance(duration)
    return session.summary() | {"bag": record or None, "csv": csv or None}
