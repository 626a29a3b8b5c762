"""What another node can see of our nodes: their topics, services and parameters."""

import configparser
import contextlib
import json
import os
import signal
import subprocess
import sys

from support import LIMIT, ROOT, until


def executables():
    """The `module:function` of each `PACKAGE NAME` that `ros2 run` takes."""
    found = {}
    for path in ROOT.glob("src/*/setup.cfg"):
        setup = configparser.ConfigParser(interpolation=None)
        setup.read(path)
        for line in setup.get("options.entry_points", "console_scripts", fallback="").strip().splitlines():
            name, target = map(str.strip, line.split("="))
            found[f"{setup['metadata']['name']} {name}"] = target
    return found


@contextlib.contextmanager
def running(executable, *words, cwd):
    """Starts what `ros2 run` would start."""
    module, function = executables()[executable].split(":")
    script = f"import sys; from {module} import {function}; sys.exit({function}())"
    line = [*LIMIT, sys.executable, "-c", script, *map(str, words)]
    with subprocess.Popen(
        line, cwd=cwd, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def interrupted(process):
    """The JSON that a command prints after Ctrl-C."""
    process.send_signal(signal.SIGINT)
    return json.loads(process.communicate(timeout=60)[0])


def graph(bench):
    """One line for each end of a topic and for each service, with names relative to the namespace."""
    node, namespace, lines = bench.node, f"/{bench.namespace}", set()
    ends = {"publishes": node.get_publishers_info_by_topic, "takes": node.get_subscriptions_info_by_topic}
    for topic, _ in node.get_topic_names_and_types():
        for verb, find in ends.items():
            for end in find(topic) if topic.startswith(f"{namespace}/") else ():
                name, qos = topic.removeprefix(f"{namespace}/"), end.qos_profile
                quality = f"{qos.reliability.name} {qos.durability.name}".lower()
                lines.add(f"{end.node_name} {verb} {name} {end.topic_type} {quality}")
    for name, home in node.get_node_names_and_namespaces():
        for service, types in (
            node.get_service_names_and_types_by_node(name, home) if home == namespace else ()
        ):
            lines.add(f"{name} serves {service.removeprefix(f'{namespace}/')} {types[0]}")
    return lines


def assert_graph_holds(bench, released):
    assert released
    # Discovery takes a while. If it never ends, the next line says what is missing.
    with contextlib.suppress(AssertionError):
        until(lambda: set(released) <= graph(bench), "the released graph", 30)
    assert sorted(set(released) - graph(bench)) == []


def parameters(bench, node):
    from rcl_interfaces.srv import DescribeParameters, ListParameters
    from rclpy.parameter import Parameter

    names = bench.call(ListParameters, f"{node}/list_parameters").result.names
    request = DescribeParameters.Request(names=names)
    found = {}
    for item in bench.call(DescribeParameters, f"{node}/describe_parameters", request).descriptors:
        found[item.name] = facts = {"type": Parameter.Type(item.type).name.lower(), "fixed": item.read_only}
        for limits in (*item.floating_point_range, *item.integer_range):
            facts["range"] = [limits.from_value, limits.to_value]
        if choices := json.loads(item.additional_constraints or "{}").get("choices"):
            facts["choices"] = choices
    return found


def diagnostic_keys(bench):
    from diagnostic_msgs.msg import DiagnosticArray

    keys = set()

    def hear(report):
        keys.update(item.key for status in report.status for item in status.values)

    def heard():
        bench.get("controller", "rig")  # spins the node
        return "rate_hz" in keys

    bench.node.create_subscription(DiagnosticArray, "diagnostics", hear, 10)
    until(heard, "diagnostics")
    return keys
