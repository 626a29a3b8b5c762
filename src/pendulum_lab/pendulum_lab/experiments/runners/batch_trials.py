"""Trials without ROS."""

import contextlib
from pathlib import Path

import numpy as np

from pendulum_lab.experiments.trial import Trace, Trial
from pendulum_lab.running.batch import Session
from pendulum_sim.truth import CSV_COLUMNS


def run_in_batch(trial: Trial, bag: Path | None) -> Trace:
    session, period = Session(trial.simulated), trial.condition.rig.period
    with contextlib.ExitStack() as stack:
        if bag:
            from pendulum_lab.running.batch_recording import record_session

            stack.enter_context(record_session(session, bag))
        for event in trial.changes:
            session.advance((event.tick - session.plant.now) * period)
            session.change(event.changes)
        session.advance((trial.condition.ticks - session.plant.now) * period)
    run = session.result()
    rows = np.column_stack([getattr(run, name) for name in CSV_COLUMNS])
    return Trace(rows, run.summary["fault"], cause=run.summary["cause"])
