"""What many tests need: batch runs, the command line, and nodes under a time limit."""

import contextlib
import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path
from signal import SIGINT

from pendulum_common.environment import ros_environment
from pendulum_description.rig import load_rig
from pendulum_lab.cli import main
from pendulum_lab.running.batch import Session
from pendulum_lab.running.lab_setup import prepare
from pendulum_lab.running.live import node_command
from pendulum_lab.running.nodes import NodeSpec

ROOT = Path(__file__).parent.parent
RIGS = ["furuta", "cart", "cart_short", "cart_long", "dc_motor"]
MOTOR_RIGS = ["qube_servo2", "ip02", "ctms"]
KINDS = ["furuta", "cart", "dc_motor"]
LAWS = ["lqr", "pole_placement", "smc", "pd"]
LIMIT = ["timeout", "-s", "KILL", "110"]


def session(settings=None, **more):
    return Session(prepare({**(settings or {}), **more}))


def simulate(seconds, settings=None, **more):
    run = session(settings, **more)
    run.advance(seconds)
    return run.result()


def command(capsys, *words):
    """Runs `pendulum WORDS --json` in this process: (exit status, JSON, stderr)."""
    status = main([*map(str, words), "--json"])
    captured = capsys.readouterr()
    return status, json.loads(captured.out), captured.err


def pendulum(*words, **options):
    """Runs `pendulum WORDS` as a process. Its nodes end with it."""
    line = [*LIMIT, sys.executable, "-m", "pendulum_lab", *map(str, words)]
    return subprocess.run(line, capture_output=True, text=True, check=False, **options)


def until(condition, what, seconds=60):
    """Waits for `condition` to give something true. The limit only ends a hang."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, f"never happened: {what}"
        time.sleep(0.01)
    return result


class NodeProcess:
    def __init__(self, spec, namespace, folder):
        self.log_file = folder / "log"
        with self.log_file.open("w") as log:
            line = [*LIMIT, *node_command(spec, namespace, folder)]
            self.process = subprocess.Popen(
                line, env=ros_environment(), stdout=log, stderr=log, start_new_session=True
            )

    def log(self):
        return self.log_file.read_text()

    def signal(self, number):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def end(self, number=SIGINT):
        if self.process.poll() is None:
            self.signal(number)
        return self.process.wait(30)


class Bench:
    """A namespace of its own, in which a test starts nodes and talks to them. Use it in a `with`."""

    def __init__(self):
        import rclpy
        from rclpy.executors import SingleThreadedExecutor

        self.namespace = f"test_{uuid.uuid4().hex[:8]}"
        self._folder = tempfile.TemporaryDirectory()
        self._processes = []
        self._clients = {}
        self._context = rclpy.Context()
        rclpy.init(context=self._context)
        self.node = rclpy.create_node("test", namespace=self.namespace, context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for node in self._processes:
            node.signal(signal.SIGCONT)
            node.signal(signal.SIGTERM)
        for node in self._processes:
            with contextlib.suppress(subprocess.TimeoutExpired):
                node.process.wait(5)
            node.end(signal.SIGKILL)
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.try_shutdown()
        self._folder.cleanup()

    def start(self, name, parameters=None):
        folder = Path(tempfile.mkdtemp(dir=self._folder.name))
        self._processes.append(NodeProcess(NodeSpec(name, parameters or {}), self.namespace, folder))
        return self._processes[-1]

    def inbox(self, topic, depth=1):
        from pendulum_common.ros.inbox import Inbox

        return Inbox(self.node, topic, depth)

    def message(self, inbox, accept=lambda _: True, what="a message"):
        """The next message that `accept` likes."""
        return until(lambda: next(filter(accept, inbox.take_all()), None), what)

    def call(self, kind, name, request=None):
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        client = self._clients[name]
        assert client.wait_for_service(60), f"no service {name}"
        future = client.call_async(request or kind.Request())
        self._executor.spin_until_future_complete(future, 60)
        assert future.done(), f"no answer from {name}"
        return future.result()

    def trigger(self, name):
        from std_srvs.srv import Trigger

        return self.call(Trigger, name)

    def set(self, node, name, value):
        from rcl_interfaces.srv import SetParameters
        from rclpy.parameter import Parameter

        request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
        return self.call(SetParameters, f"{node}/set_parameters", request).results[0]

    def get(self, node, name):
        from rcl_interfaces.srv import GetParameters
        from rclpy.parameter import parameter_value_to_python

        response = self.call(GetParameters, f"{node}/get_parameters", GetParameters.Request(names=[name]))
        return parameter_value_to_python(response.values[0])


def assert_recovered(run, rig):
    """Up without a fault, off the stops throughout, and quiet near the centre at the end."""
    travel = load_rig(rig).actuator().travel
    assert (run.summary["balanced"], run.summary["fault"]) == (True, "")
    assert max(abs(run.pole_angle_rad[-100:])) < math.radians(1)
    assert run.summary["peak_base_position"] <= 0.96 * travel
    assert abs(run.base_position[-1]) <= 0.2 * travel
