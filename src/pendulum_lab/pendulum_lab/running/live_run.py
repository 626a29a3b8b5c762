"""A simulated lab on nodes, from its start to its summary."""

from typing import Any

from pendulum_common.errors import RunError
from pendulum_common.files import check_outputs
from pendulum_lab.running.batch import outcome_summary
from pendulum_lab.running.lab_setup import Setup
from pendulum_lab.running.live import Lab
from pendulum_lab.running.nodes import simulated_lab


def last_status(setup: Setup, lab: Lab) -> dict[str, Any]:
    """The controller's result. A node that died and a recording that failed count as its fault."""
    dead = {"law": setup.values_of("controller")["controller"], "phase": "fault", "fault": "", "falls": []}
    status = lab.results.get("controller", dead)
    if failures := lab.failures():
        status["fault"] = status["fault"] or f"these nodes died: {', '.join(failures)}"
    if problem := lab.results.get("recorder", {}).get("error"):
        status["fault"] = status["fault"] or f"the recording is incomplete: {problem}"
    return status


def simulated_summary(setup: Setup, lab: Lab, record: str) -> dict[str, Any]:
    """Of a lab that has ended."""
    failures = lab.failures()
    lab.check_started()
    if not failures and not {"simulation", "controller"} <= set(lab.results):
        raise KeyboardInterrupt
    if "simulation" not in lab.results:
        raise RunError(f"The run has no result, because these nodes died: {', '.join(failures)}.")
    status = last_status(setup, lab)
    summary = {**status.get("health", {}), **outcome_summary(setup, lab.results["simulation"], status)}
    return summary | {"bag": record or None, "csv": setup.given.get("csv") or None}


def run_live(setup: Setup, record: str, port: int | None, namespace: str) -> dict[str, Any]:
    """Runs the nodes to their end, and returns the summary."""
    check_outputs(setup.given.get("csv", ""), record)
    with Lab(simulated_lab(setup, record=record, page_port=port), namespace) as lab:
        lab.wait()
    return simulated_summary(setup, lab, record)
