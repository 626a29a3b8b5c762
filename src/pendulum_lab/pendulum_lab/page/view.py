"""What the page knows of a lab. It comes from topics alone, so a replay looks like the live run."""

import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter, Schema, Values
from pendulum_control.controller import design_rig_for
from pendulum_control.controller_schema import controller_schema
from pendulum_description.rig import Rig, rig_from
from pendulum_description.urdf import to_urdf
from pendulum_lab.page.controls import control_groups
from pendulum_lab.page.poles import pole_map
from pendulum_lab.page.trace import Trace, channels
from pendulum_lab.page.tuning import tuning_file
from pendulum_sim.simulation_schema import simulation_schema
from pendulum_sim.taps import tapper_schema

_SCHEMAS: dict[str, Callable[[Rig, Rig], Schema]] = {
    "controller": controller_schema,
    "simulation": lambda rig, _: simulation_schema(rig),
    "tapper": lambda rig, _: tapper_schema(rig),
}
TUNABLE_NODES = tuple(_SCHEMAS)
# Without these a tab would show a lab that has gone as one that stands still.
_STATUS_LIFE_S = 1.5
_HEALTH_LIFE_S = 3.0


@dataclass
class KnownNode:
    """`origin` and `names` are fixed while a node lives. `described` is true once it gave its descriptors."""

    origin: tuple[Any, ...]
    names: list[str]
    rig: Rig
    design_rig: Rig
    schema: Schema
    values: Values
    described: bool = False


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text} is not a finite number")
    return number


class LabView:
    """Hearing is cheap. What a tab shows is worked out when one asks, and kept until something changes."""

    def __init__(self) -> None:
        self.trace = Trace()
        self.nodes: dict[str, KnownNode] = {}
        self._tuned: dict[str, Any] | None = None
        self._problems: dict[str, str] = {}
        self._recorder: dict[str, Any] = {}
        self._board: dict[str, Any] | None = None
        self._status: dict[str, Any] = {}
        self._health: dict[str, Any] = {}
        self._prediction: dict[str, Any] = {}
        self._status_at = self._health_at = self._prediction_at = -math.inf

    def hear_event(self, node: str, kind: str, tick: int, text: str) -> None:
        try:
            self._take_event(node, kind, tick, json.loads(text, parse_float=_finite, parse_constant=_finite))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            cause = str(error) if isinstance(error, InputError) else "Is it from another release?"
            self._problems[node] = f"The page cannot read the {node:.30}'s {kind:.30} event. {cause}"
        else:
            self._problems.pop(node, None)

    def _take_event(self, node: str, kind: str, tick: int, data: dict[str, Any]) -> None:
        if kind == "snapshot" and node == "recorder":
            self._recorder = {"recording": bool(data.get("recording")), "bag": str(data.get("bag") or "")}
            self._recorder["error"] = str(data.get("error") or "")
        elif kind in ("snapshot", "link") and node == "bridge":
            self._board = {name: str(data[name]) for name in ("board", "homing", "message")}
            self._board |= {name: bool(data[name]) for name in ("connected", "homes_by_switches")}
        elif kind == "snapshot" and node in TUNABLE_NODES:
            self._take_snapshot(node, data)
        elif kind == "change" and node in self.nodes:
            self._take_values(self.nodes[node], data)
            words = (f"{name} = {f'{v:g}' if isinstance(v, float) else v}" for name, v in data.items())
            self.trace.mark("change", tick, ", ".join(words)[:60])
        elif kind == "tap":
            size = math.degrees(data["rate_change_rad_s"])
            self.trace.mark("tap", int(data["tick"]), f"tap {size:.0f} °/s", 1 if size >= 0 else -1)

    def _take_snapshot(self, node: str, data: dict[str, Any]) -> None:
        values, rig_file = data["parameters"], str(data["rig_file"])
        design_file = str(data.get("design_rig_file", rig_file))
        origin = (rig_file, design_file, values.get("rate_hz"))
        if (known := self.nodes.get(node)) and (known.origin, known.names) == (origin, list(values)):
            self._take_values(known, values)
            return
        rig = rig_from(values, rig_file)
        design_rig = design_rig_for(rig, values, design_file)
        schema = _SCHEMAS[node](rig, design_rig)
        known = KnownNode(origin, list(values), rig, design_rig, schema, schema.resolve({}))
        self._take_values(known, values)
        self.nodes[node], self._tuned = known, None

    def _take_values(self, known: KnownNode, values: Values) -> None:
        changes = {name: value for name, value in values.items() if known.values.get(name) != value}
        if changes:
            # A user's own law brings a choice and parameters that this process may not have loaded.
            own = {name: value for name, value in changes.items() if name in known.schema}
            if isinstance(own.get("controller"), str):
                del own["controller"]
            known.values = known.values | changes | known.schema.check(own)
            self._tuned = None

    def describe(self, node: str, parameters: list[Parameter]) -> None:
        """Takes on a running node's own descriptors. They hold no defaults, so those that are known stay."""
        known = self.nodes[node]
        known.schema = Schema(
            replace(item, default=known.schema.get(item.name, item).default) for item in parameters
        )
        known.described, self._tuned = True, None

    def hear_status(self, status: Mapping[str, Any], at: float) -> None:
        tracked = ""
        if status["phase"] == "balance" and (controller := self.nodes.get("controller")):
            tracked = "base_velocity" if status["mode"] == "velocity" else controller.rig.tracked_state
        self.trace.add(status, tracked)
        self._status, self._status_at = {key: status[key] for key in ("enabled", "phase", "fault")}, at
        law = self.nodes["controller"].values["controller"] if "controller" in self.nodes else ""
        if law == "external" and status["phase"] == "balance" and status["law"] != law:
            self._status["stand_in"] = status["law"]

    def hear_prediction(
        self, tick: int, step_s: float, signals: Mapping[str, Iterable[float]], at: float
    ) -> None:
        path = {
            name: [value if math.isfinite(value) else None for value in signals[name]] for name in signals
        }
        self._prediction, self._prediction_at = {"tick": tick, "step_s": step_s, **path}, at

    def hear_health(self, level: int, message: str, figures: Mapping[str, str], at: float) -> None:
        self._health, self._health_at = {"level": level, "message": message, "figures": dict(figures)}, at

    def sections(self, now: float) -> dict[str, Any]:
        """All but the samples. A tab is sent each section when it differs from what that tab has."""
        if self._tuned is None:
            self._tuned = self._tuned_sections()
        return self._tuned | {
            "status": self._status if now - self._status_at < _STATUS_LIFE_S else None,
            "health": self._health if now - self._health_at < _HEALTH_LIFE_S else None,
            "prediction": self._prediction if now - self._prediction_at < _STATUS_LIFE_S else None,
            "problem": next(iter(self._problems.values()), ""),
            "recorder": self._recorder,
            "board": self._board,
            "marks": self.trace.marks(),
        }

    def _tuned_sections(self) -> dict[str, Any]:
        schemas = {name: node.schema for name, node in self.nodes.items()}
        groups = control_groups(schemas, {name: node.values for name, node in self.nodes.items()})
        if (controller := self.nodes.get("controller")) is None:
            return {"groups": groups}
        rig, values = controller.rig, controller.values
        return {
            "groups": groups,
            "rig": {"name": rig.name, "rate_hz": rig.rate_hz, "urdf": to_urdf(rig)},
            "channels": [asdict(channel) for channel in channels(rig, values["mode"])],
            "loop": pole_map(rig, controller.design_rig, values),
            "swings_up": values["swing_up.enabled"],
        }

    def tuning(self) -> str:
        if (controller := self.nodes.get("controller")) is None:
            raise InputError("No controller has been heard yet, so there is no tuning to save.")
        return tuning_file(controller.rig, controller.schema, controller.values)
