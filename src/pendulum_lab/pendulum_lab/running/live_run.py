"""A simulated lab on nodes, from its start to its summary."""

from typing import Any

from pendulum_common.errors import RunError
from pendulum_common.files import check_outputs
from pendulum_lab.running.batch import outcome_summary
from pendulum_lab.running.lab_setup import Setup
from pendulum_lab.running.live import Lab
from pendulum_lab.running.nodes import simulated_lab


def run_live(setup: Setup, record: str, port: int | None, namespace: str) -> dict[str, Any]:
    """Runs the nodes to their end, and returns the summary."""
    check_outputs(setup.given.get("csv", ""), record)
    with Lab(simulated_lab(setup, record=record, page_port=port), namespace) as lab:
        lab.wait()
    failures = lab.failures()
    lab.check_started()
    if not failures and not {"simulation", "controller"} <= set(lab.results):
        raise KeyboardInterrupt
    if "simulation" not in lab.results:
        raise RunError(f"The run has no result, because these nodes died: {', '.join(failures)}.")
    dead = {"law": setup.values_of("controller")["controller"], "phase": "fault", "falls": []}
    status = lab.results.get("controller", dead)
    if failures:
        status["fault"] = status.get("fault") or f"these nodes died: {', '.join(failures)}"
    if problem := lab.results.get("recorder", {}).get("error"):
        status["fault"] = status.get("fault") or f"the recording is incomplete: {problem}"
    summary = {**status.get("health", {}), **outcome_summary(setup, lab.results["simulation"], status)}
    return summary | {"bag": record or None, "csv": setup.given.get("csv") or None}
