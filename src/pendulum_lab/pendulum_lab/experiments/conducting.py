"""An experiment from its first trial to its summary, whatever ends it."""

import contextlib
import functools
import sys
import termios
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.interruption import signals_held, signals_interrupt
from pendulum_lab.experiments.conditions import Condition
from pendulum_lab.experiments.protocol import Protocol
from pendulum_lab.experiments.results_folder import Results
from pendulum_lab.experiments.runners.attached_checks import check_possible_on_a_rig
from pendulum_lab.experiments.runners.attached_trials import AttachedRig
from pendulum_lab.experiments.runners.batch_trials import run_in_batch
from pendulum_lab.experiments.trial import RigError, Runner, Trial
from pendulum_lab.experiments.words import trial_in_words


@dataclass(frozen=True)
class Conduct:
    """`way` is batch, live or attached. `enable` lets an attached experiment start the motor."""

    way: str
    namespace: str
    enable: bool
    with_bags: bool


def _ask_again(fault: str) -> bool:
    if not sys.stdin.isatty():
        return False
    # Keys that were pressed earlier are no answer.
    termios.tcflush(sys.stdin, termios.TCIFLUSH)
    print(
        f"The rig stopped: {fault}.\nStand clear. Enable it for the next trial? [y/N] ",
        end="",
        file=sys.stderr,
    )
    sys.stderr.flush()
    with signals_interrupt():
        return sys.stdin.readline().strip().lower() in ("y", "yes")


@contextlib.contextmanager
def _runner(how: Conduct, protocol: Protocol, conditions: Sequence[Condition]) -> Iterator[Runner]:
    if how.way == "attached":
        from pendulum_lab.experiments.runners.attached_node import running_nodes

        check_possible_on_a_rig(conditions)
        with (
            running_nodes(how.namespace) as nodes,
            AttachedRig(nodes, conditions, protocol.keys.rest_s, how.enable, _ask_again) as rig,
        ):
            yield rig.run
    elif how.way == "live":
        from pendulum_lab.experiments.runners.lockstep_node import run_in_lockstep

        yield functools.partial(run_in_lockstep, namespace=how.namespace)
    else:
        yield run_in_batch


def _run_trials(runner: Runner, trials: Sequence[Trial], results: Results, with_bags: bool) -> None:
    for done, trial in enumerate(trials, 1):
        trace = runner(trial, results.bag_of(trial) if with_bags else None)
        with signals_held():
            row = results.add(trial, trace)
        print(f"[{done}/{len(trials)}] {trial_in_words(row)}", file=sys.stderr, flush=True)


def conduct(
    protocol: Protocol,
    conditions: Sequence[Condition],
    trials: Sequence[Trial],
    directory: Path,
    how: Conduct,
) -> dict[str, Any]:
    """Runs `trials` into the new folder `directory`, and returns the summary."""
    about: dict[str, Any] = {"way": how.way, "planned_trials": len(trials), "ended": None}

    results = None
    try:
        with signals_interrupt(), _runner(how, protocol, conditions) as runner:
            results = Results(directory, protocol, conditions)
            _run_trials(runner, trials, results, how.with_bags)
    except RigError as error:
        if results is None:
            raise InputError(str(error)) from None
        about["ended"] = str(error)
    except KeyboardInterrupt:
        if results is not None:
            with signals_held():
                kept = results.finish(about | {"ended": "interrupted"})["finished_trials"]
                print(f"Finished trials are kept in {directory}: {kept} of {len(trials)}.", file=sys.stderr)
        raise
    assert results is not None
    with signals_held():
        return results.finish(about)
