"""The controller node against a bare rclpy node that echoes, and the highest rate that each rig holds.

This process plays the Furuta at 200 Hz to each node in turn, and times from publishing a state to taking the
answer. The controller, under each law, is balancing throughout, and takes a tap every three seconds.

    .venv/bin/python benchmarks/live.py [--rates]
"""

import argparse
import contextlib
import math
import os
import statistics
import subprocess
import sys
import time

import rclpy
from live_support import LIMIT_S, cpu_seconds, megabytes, stay_on_loopback

from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.messages import plan_from, state_message
from pendulum_common.ros.topics import ENCODER_STATE, PLAN, Topic
from pendulum_lab.running.lab_setup import prepare
from pendulum_lab.running.live import Lab
from pendulum_lab.running.live_run import run_live
from pendulum_lab.running.nodes import NodeSpec
from pendulum_sim.assembly import build_plant

ROUNDS, TICKS = 30, 100
CLASSIC_LAWS = ("lqr", "pole_placement", "smc", "pd")
MPC_CORE_SHARE = 0.35
RATES_HZ = (200, 500, 1000, 1500, 2000)
ECHOED = Topic("echoed", ENCODER_STATE.message, 1, reliable=False)
ECHO = """
import rclpy
from pendulum_msgs.msg import EncoderState
from rclpy.qos import QoSProfile, ReliabilityPolicy

rclpy.init()
node = rclpy.create_node("echo", namespace="bare")
qos = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
echoes = node.create_publisher(EncoderState, "echoed", qos)
node.create_subscription(EncoderState, "encoder_state", echoes.publish, qos)
rclpy.spin(node)
"""


class Contender:
    """Plays a simulated rig to the node in `namespace`, and times its answers."""

    def __init__(self, namespace: str, answers: Topic, process: subprocess.Popen[bytes]) -> None:
        setup = prepare({})
        self.node = rclpy.create_node("rig", namespace=namespace)
        self.process = process
        self.plant = build_plant(setup.rig, setup.values_of("simulation"))
        self.states = self.node.create_publisher(
            ENCODER_STATE.message, ENCODER_STATE.name, ENCODER_STATE.qos()
        )
        self.answers = Inbox(self.node, answers)
        self.round_trips: list[float] = []
        self.cpu = self.seconds = 0.0

    def tick(self) -> float:
        message, answer = state_message(self.plant.sample()), None
        while answer is None:
            self.answers.take_all()
            sent = time.perf_counter()
            self.states.publish(message)
            answer = self.answers.wait(0.5)
        round_trip = time.perf_counter() - sent
        self.plant.advance(plan_from(answer) if isinstance(answer, PLAN.message) else None)
        return round_trip

    def measure(self) -> None:
        if len(self.round_trips) % 600 == 0:
            self.plant.mechanics.tap(math.radians(40))
        cpu, start = cpu_seconds(self.process), time.monotonic()
        for tick in range(TICKS):
            time.sleep(max(0.0, start + tick / 200 - time.monotonic()))
            self.round_trips.append(self.tick())
        self.cpu += cpu_seconds(self.process) - cpu
        self.seconds += time.monotonic() - start


def against_an_echo() -> bool:
    rclpy.init()
    with contextlib.ExitStack() as stack:
        labs = {
            law: stack.enter_context(Lab([NodeSpec("controller", {"controller": law})], law))
            for law in (*CLASSIC_LAWS, "mpc")
        }
        echo = stack.enter_context(
            subprocess.Popen([sys.executable, "-c", f"import signal\nsignal.alarm({LIMIT_S})" + ECHO])
        )
        stack.callback(echo.kill)
        contenders = {law: Contender(law, PLAN, lab.processes["controller"]) for law, lab in labs.items()}
        contenders["echo"] = Contender("bare", ECHOED, echo)
        for contender in contenders.values():
            contender.tick()
        for _ in range(ROUNDS):
            for contender in contenders.values():
                contender.measure()
        assert all(abs(contenders[law].plant.mechanics.state[1]) < 0.01 for law in labs), "a pole fell"
        figures = {
            name: (statistics.median(each.round_trips), each.cpu / each.seconds, megabytes(each.process))
            for name, each in contenders.items()
        }
    bare = figures["echo"]
    for name, (round_trip, cpu, memory) in figures.items():
        print(
            f"{name:<15} median round trip {1000 * round_trip:.2f} ms ({round_trip / bare[0]:.2f} × echo), "
            f"{cpu:.1%} of a core ({cpu / bare[1]:.2f} × echo), {memory:.0f} MB"
        )
    is_lean = all(figures[law][0] <= bare[0] and figures[law][1] <= bare[1] for law in CLASSIC_LAWS)
    return is_lean and figures["mpc"][1] < MPC_CORE_SHARE and all(each[2] < 200 for each in figures.values())


def highest_rates() -> None:
    """A rate is held if a 10 s run with a tap keeps 99% of it, loses under 5% of its ticks, and balances."""
    for rig in ("furuta", "cart", "dc_motor"):
        held = 0
        for rate in RATES_HZ:
            setup = prepare({"rig": rig, "rate_hz": rate, "duration_s": 10, "tap.schedule": "3:40"})
            run = run_live(setup, "", None, "")
            lost = run["lost_ticks"] / run["ticks"]
            print(
                f"{rig} at {rate} Hz: {run['achieved_rate_hz']:.0f} Hz, {lost:.1%} lost, fell {run['fell']}"
            )
            if not (run["balanced"] and run["achieved_rate_hz"] >= 0.99 * rate and lost < 0.05):
                break
            held = rate
        print(f"{rig} holds {held} Hz")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rates", action="store_true", help="find the highest rates instead")
    stay_on_loopback()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if parser.parse_args().rates:
        highest_rates()
        return 0
    return int(not against_an_echo())


if __name__ == "__main__":
    sys.exit(main())
