"""The one definition of a lab's nodes. `pendulum run` and the launch files both start these."""

from dataclasses import dataclass, replace
from pathlib import Path

from pendulum_common.errors import InputError
from pendulum_common.files import check_new
from pendulum_common.parameters import Values
from pendulum_lab.running.lab_setup import Setup

DEFAULT_PAGE_PORT = 8765
_MODULES = {
    "simulation": "pendulum_sim.simulation_node",
    "tapper": "pendulum_sim.tapper_node",
    "controller": "pendulum_control.controller_node",
    "joints": "pendulum_description.joints_node",
    "bridge": "pendulum_hardware.link.bridge_node",
    "emulator": "pendulum_hardware.emulation.emulator_node",
    "recorder": "pendulum_bags.recorder_node",
    "player": "pendulum_bags.player_node",
    "page": "pendulum_lab.page.page_node",
}


@dataclass(frozen=True)
class NodeSpec:
    """`name` is the node's, and unless `program` names another, its executable's."""

    name: str
    parameters: Values
    program: str = ""

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]

    @property
    def module(self) -> str:
        return _MODULES[self.program or self.name]


def _spec(setup: Setup, name: str, parameters: Values) -> NodeSpec:
    return NodeSpec(name, parameters | setup.ros_own[name])


def _rig_of(setup: Setup) -> Values:
    return {name: setup.given[name] for name in ("rig", "rate_hz") if name in setup.given}


def host_nodes(
    setup: Setup, tapper: bool = True, record: str = "", page_port: int | None = None
) -> list[NodeSpec]:
    """All but the rig. `record` is a new bag's folder."""
    nodes = {"controller": setup.given_to("controller"), "joints": _rig_of(setup)}
    if tapper:
        nodes["tapper"] = setup.given_to("tapper")
    # The page can start a recording, so it needs a recorder that stands by.
    if record or page_port is not None:
        nodes["recorder"] = {"bag": str(check_new(record).absolute()) if record else ""}
    if page_port is not None:
        nodes["page"] = {"port": page_port}
    return [_spec(setup, name, parameters) for name, parameters in nodes.items()]


def real_lab(
    setup: Setup, bridge: Values | None, tapper: bool = True, record: str = "", page_port: int | None = None
) -> list[NodeSpec]:
    """It starts disabled. `bridge` is that node's parameters, or None for a board that is a node itself."""
    if setup.given.get("allow_unstable"):
        raise InputError("An unstable design is never allowed on a real rig. Study it in a simulation.")
    nodes = host_nodes(
        replace(setup, given=setup.given | {"start_enabled": False}), tapper, record, page_port
    )
    return nodes if bridge is None else [_spec(setup, "bridge", _rig_of(setup) | bridge), *nodes]


def simulated_lab(
    setup: Setup, tapper: bool = True, record: str = "", page_port: int | None = None
) -> list[NodeSpec]:
    """The simulation first, then the rest."""
    nodes = host_nodes(setup, tapper, record, page_port)
    values = setup.values_of("simulation")
    if values["csv"]:
        check_new(values["csv"])
    wanted = {"controller": True, "tapper": tapper, "recorder": record, "page": page_port is not None}
    awaited = [name for name in wanted if wanted[name]]
    if values["lockstep"]:
        # Lockstep outruns the clock, so the taps must all be with the rig before it starts.
        for node in nodes:
            if node.name == "tapper":
                node.parameters.setdefault("tap.lead_s", max(values["duration_s"], 60.0))
            if node.name == "controller":
                node.parameters.setdefault("external.wait_s", 1.0)
    parameters = {"wait_for": ",".join(awaited)} | setup.given_to("simulation")
    return [_spec(setup, "simulation", parameters), *nodes]


def played_lab(bag: Path, values: Values, page_port: int | None) -> list[NodeSpec]:
    """The player first. `values` are its other parameters."""
    player = NodeSpec("player", values | {"bag": str(bag.absolute())})
    return [player] if page_port is None else [player, NodeSpec("page", {"port": page_port})]
