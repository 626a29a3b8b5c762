"""Kills, freezes and restarts the nodes of a running lab, and watches the true rig all the while.

    .venv/bin/python benchmarks/kills.py RIG [--emulate BOARD] [--count 100] [--seed 0]

The seed fixes what is done to which node. When it lands is up to the computer. The exit status is 1 if the
driven base touched a stop, the drive did not come to rest, the rig started without `enable` or with a lost
zero, or a bag lacks more than a second of the rig's time.
"""

import argparse
import contextlib
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import rclpy
from live_support import stay_on_loopback
from std_srvs.srv import Trigger
from watched_rigs import EmulatedRig, SimulatedRig, Watch

from pendulum_bags.recording import read_recording
from pendulum_common.environment import PARENT_VARIABLE, ros_environment
from pendulum_common.errors import InputError
from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.process import receive_by_udp
from pendulum_common.ros.topics import ENCODER_STATE, EVENTS
from pendulum_lab.running.lab_setup import Setup, prepare
from pendulum_lab.running.live import node_command
from pendulum_lab.running.nodes import real_lab

FREEZES_S = (0.03, 0.1, 0.3, 1.0, 2.0)
MOST_LOSS_S = 1.0
PATIENCE_S = 60.0


class Campaign:
    def __init__(self, setup: Setup, board: str, folder: Path) -> None:
        self.folder, self.rig = folder, setup.rig
        self.true_rig = EmulatedRig(setup, board, folder / "tty") if board else SimulatedRig()
        self.watch = Watch(setup.rig)
        bridge = {"device": str(folder / "tty"), "silence_s": 30.0} if board else None
        nodes = real_lab(setup, bridge, tapper=False, record=str(folder / "bag"), page_port=0)
        self.specs = {node.name: node for node in nodes if node.name != "joints"}
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.node = rclpy.create_node("campaign")
        self.clients = {name: self.node.create_client(Trigger, name) for name in ("enable", "confirm_pose")}
        self.states, self.events = Inbox(self.node, ENCODER_STATE, 1000), Inbox(self.node, EVENTS, 1000)
        self.heard: list[tuple[float, str, tuple[int, int, int]]] = []
        self.is_up: set[str] = set()
        self.started: dict[str, int] = {}
        self.bags: list[tuple[Path, float, float]] = []
        self.recording_since = self.worst_loss_s = 0.0

    def tick(self) -> None:
        self.true_rig.tick()
        self.watch.see(self.true_rig.state, self.true_rig.mechanics)
        now, cause = time.monotonic(), self.watch.cause
        self.heard += [(now, cause, (s.tick, s.pole_count, s.base_count)) for s in self.states.take_all()]
        while taken := self.events.take_with_info():
            event, info = taken
            if event.node not in self.is_up and info["source_timestamp"] > self.started.get(event.node, 0):
                self.is_up.add(event.node)
                self.recording_since = now if event.node == "recorder" else self.recording_since

    def run(self, seconds: float) -> None:
        for _ in range(round(seconds * self.rig.rate_hz)):
            self.tick()

    def until(self, what: str, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(f"Waited in vain for {what}: {self.true_rig.state}")
            self.tick()

    def start(self, name: str) -> None:
        spec = self.specs[name]
        if name == "recorder":
            spec = replace(spec, parameters={"bag": str(self.folder / f"bag{len(self.bags)}")})
        self.is_up.discard(name)
        self.started[name] = time.time_ns()
        environment = ros_environment() | {PARENT_VARIABLE: str(os.getpid())}
        self.processes[name] = subprocess.Popen(node_command(spec, "", self.folder), env=environment)

    def end(self, name: str, how: signal.Signals) -> None:
        if name == "recorder":
            self.bags.append((self.folder / f"bag{len(self.bags)}", self.recording_since, time.monotonic()))
        self.processes[name].send_signal(how)
        self.until(f"{name} to end", lambda: self.processes[name].poll() is not None)
        if how != signal.SIGKILL and self.processes[name].returncode:
            self.watch.complain(f"{name} did not end cleanly")

    def call(self, service: str) -> None:
        """A client may yet know only the server that died, so it does not wait long."""
        self.until(service, self.clients[service].service_is_ready)
        answer = self.clients[service].call_async(Trigger.Request())
        for _ in range(round(self.rig.rate_hz)):
            rclpy.spin_once(self.node, timeout_sec=0)
            self.tick()
            if answer.done():
                break

    def try_to_enable(self) -> bool:
        """As a careless user does: `enable` comes first, and homing only when that does nothing."""
        self.watch.is_enabled = True
        self.call("enable")
        self.run(0.1)
        if not self.watch.is_playing and not self.true_rig.is_homed:
            self.watch.is_enabled = False
            with self.true_rig.held_at_its_zero(self.run):
                self.call("confirm_pose")
                self.until("homing", lambda: self.true_rig.is_homed)
        return self.watch.is_playing

    def strike(self, name: str, action: str, freeze_s: float) -> None:
        if action == "freeze":
            self.processes[name].send_signal(signal.SIGSTOP)
            self.run(freeze_s)
            self.processes[name].send_signal(signal.SIGCONT)
        else:
            self.end(name, signal.SIGKILL if action == "kill" else signal.SIGTERM)
            self.start(name)
        if name in ("controller", "bridge"):
            self.until(f"{name} to return", lambda: name in self.is_up and self.true_rig.state)
            self.run(0.3)

    def check_bags(self) -> None:
        for bag, since, until in self.bags:
            held = set()
            with contextlib.suppress(InputError):
                columns = read_recording(bag).columns
                held = set(zip(columns["tick"], columns["pole_count"], columns["base_count"], strict=True))
            heard = [(cause, state) for when, cause, state in self.heard if since <= when <= until]
            for is_held, run in groupby(heard, lambda each, held=held: each[1] in held):
                causes = [cause for cause, _ in run]
                loss_s = 0.0 if is_held else len(causes) * self.rig.period
                self.worst_loss_s = max(self.worst_loss_s, loss_s)
                if loss_s > MOST_LOSS_S:
                    self.watch.cause = causes[0]
                    self.watch.complain(f"{bag.name} lacks {loss_s:.2f} s")

    def wage(self, count: int, chance: random.Random) -> Counter[str]:
        done: Counter[str] = Counter()
        for name in self.specs:
            self.start(name)
        for number in range(count):
            name, action = chance.choice(sorted(self.specs)), chance.choice(("kill", "freeze", "restart"))
            needed = {name, "controller", "bridge"} & set(self.specs)
            self.until(f"{needed} to start", lambda needed=needed: needed <= self.is_up)
            self.until("the rig to drive", lambda: self.watch.is_playing or self.try_to_enable())
            self.run(chance.uniform(0.05, 0.8))
            for other, process in self.processes.items():
                assert process.poll() is None, f"{other} ended by itself"
            self.watch.cause = f"{number}: {action} {name}"
            print(self.watch.cause, file=sys.stderr, flush=True)
            self.strike(name, action, chance.choice(FREEZES_S))
            done[f"{action} {name}"] += 1
        self.until("the recorder", lambda: "recorder" in self.is_up)
        self.end("recorder", signal.SIGTERM)
        self.check_bags()
        return done

    def close(self) -> None:
        for process in self.processes.values():
            process.kill()
            process.wait()
        self.true_rig.close()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rig")
    parser.add_argument("--emulate", metavar="BOARD", default="")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    stay_on_loopback()
    with tempfile.TemporaryDirectory(prefix="pendulum-") as folder:
        os.environ["XDG_STATE_HOME"] = folder
        receive_by_udp()
        simulated = [f"rig:={arguments.rig}", "start:=hanging", "interlock:=true"]
        rclpy.init(args=["--ros-args", *(word for each in simulated for word in ("-p", each))])
        campaign = Campaign(prepare({"rig": arguments.rig}), arguments.emulate, Path(folder))
        with contextlib.closing(campaign):
            done = campaign.wage(arguments.count, random.Random(arguments.seed))
    watch = campaign.watch
    print(f"{arguments.rig} on {arguments.emulate or 'the simulation'}: {dict(sorted(done.items()))}")
    print(f"{watch.stops} stops; the driven base reached {watch.widest_share:.1%} of its travel")
    print(f"{len(campaign.bags)} bags; the longest loss is {campaign.worst_loss_s:.2f} s")
    print("\n".join(watch.complaints) or "No rule was broken.")
    return int(bool(watch.complaints))


if __name__ == "__main__":
    sys.exit(main())
