"""A python-control system as a law: u = C (setpoint - state), as `control.feedback` closes a loop."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pendulum_common.errors import InputError
from pendulum_common.extras import import_extra
from pendulum_control.gains import sampled
from pendulum_control.laws.base import Setpoint
from pendulum_control.model import Model
from pendulum_control.stability import GROWTH_TOLERANCE
from pendulum_description.dynamics import State
from pendulum_description.linear import LinearModel, Matrix


def state_space_of(linear: LinearModel, name: str = "rig") -> Any:
    """Each state is an output of the same name."""
    control, states = import_extra("control", "A model for python-control"), list(linear.states)
    names = {"states": states, "outputs": states, "inputs": ["input"], "name": name.replace(".", "_")}
    return control.ss(linear.a, linear.b[:, None], np.eye(len(states)), 0, **names)


def _inputs(system: Any, linear: LinearModel) -> list[str]:
    names = list(system.input_labels)
    if set(names) <= set(linear.states):
        return names
    if all(name.startswith("u[") for name in names) and len(names) in (1, len(linear.states)):
        return ["pole_angle"] if len(names) == 1 else list(linear.states)
    raise InputError(
        f"The compensator's inputs are {', '.join(names):.200}. Name each after one of: "
        f"{', '.join(linear.states)}."
    )


@dataclass(frozen=True)
class Compensator:
    """[x+; u] = matrix [x; errors of `inputs`], once in each `ticks`."""

    matrix: Matrix
    inputs: list[str]
    ticks: int

    @classmethod
    def of(cls, system: Any, linear: LinearModel, period: float) -> "Compensator":
        control = import_extra("control", "A compensator")
        if not isinstance(system, control.StateSpace | control.TransferFunction) or system.noutputs != 1:
            raise InputError("`compensator` must give a StateSpace or a TransferFunction with one output.")
        inputs = _inputs(system, linear)
        try:
            # One input at a time, since more would need the library Slycot.
            parts = [control.ss(system[0, column]) for column in range(system.ninputs)]
        except ValueError:
            raise InputError(
                "The compensator has more zeros than poles. Filter each derivative, as in s / (s / 100 + 1)."
            ) from None
        if isinstance(system, control.TransferFunction):
            system = np.ones((1, len(parts))) * control.append(*parts)
        if system.isctime(strict=True):
            system = system.sample(period, "tustin")
        ticks = 1.0 if system.dt in (True, None) else system.dt / period
        if abs(ticks - round(ticks)) > 1e-6 * ticks:
            raise InputError(
                f"The compensator is sampled every {system.dt:g} s, which is no whole number of the "
                "rig's ticks "
                f"of {period:g} s. Sample it at a multiple of that, or leave it continuous."
            )
        return cls(np.block([[system.A, system.B], [system.C, system.D]]), inputs, round(ticks))

    def flaw(self, linear: LinearModel, period: float) -> str:
        """Empty unless it makes the rig unstable."""
        a, b = sampled(linear.a, linear.b, self.ticks * period)
        own = len(self.matrix) - 1
        errors = -np.eye(len(b))[[linear.states.index(name) for name in self.inputs]]
        on_rig, on_own = self.matrix[:, own:] @ errors, self.matrix[:, :own]
        loop = np.block([[a + np.outer(b, on_rig[-1]), np.outer(b, on_own[-1])], [on_rig[:-1], on_own[:-1]]])
        growth = np.log(np.abs(np.linalg.eigvals(loop)).max()) / (self.ticks * period)
        if growth <= 10 * GROWTH_TOLERANCE:
            return ""
        return (
            f"The compensator makes the loop unstable: errors grow at {growth:.3g} 1/s. "
            "Its input is the setpoint less the state, so check its sign first."
        )

    def law(self, model: Model) -> Any:
        def command(state: State, setpoint: Setpoint, memory: dict[str, Any]) -> float:
            own = memory.get("x")
            if own is None or len(own) != len(self.matrix) - 1:
                own, memory["wait"] = [0.0] * (len(self.matrix) - 1), 0
            if memory["wait"] == 0:
                too_fast = state[2] - setpoint[2]
                errors = {
                    "base_position": setpoint[0] - state[0],
                    "pole_angle": setpoint[1] - state[1],
                    "base_velocity": -too_fast,
                    "pole_rate": -state[3] - model.carry * too_fast,
                    "integral": -setpoint[3],
                }
                *own, memory["u"] = (self.matrix @ [*own, *(errors[name] for name in self.inputs)]).tolist()
                memory["x"], memory["wait"] = own, self.ticks
            memory["wait"] -= 1
            return float(memory["u"]) + model.input_per_velocity * setpoint[2]

        return command
