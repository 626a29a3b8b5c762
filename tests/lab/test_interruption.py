"""Ctrl-C ends a command with one line and status 130, wherever it lands."""

import contextlib
import itertools
import signal
import subprocess
import sys
import threading

import psutil
import pytest

from pendulum_common.interruption import raise_if_signalled, signals_held, signals_interrupt
from pendulum_lab.commands import design
from support import LIMIT, Bench, command, until

INTERRUPTED = (130, {"error": "interrupted"})
SIGNALS = [signal.SIGINT, signal.SIGTERM]


@pytest.mark.parametrize("number", SIGNALS)
def test_an_interrupt_that_a_library_turns_into_its_own_error(capsys, monkeypatch, number):
    def run(_):
        try:
            signal.raise_signal(number)
        except KeyboardInterrupt:
            raise ImportError("initialization failed") from None

    monkeypatch.setattr(design, "run", run)
    assert command(capsys, "design") == (*INTERRUPTED, "pendulum: interrupted\n")


def test_an_interrupt_that_lands_in_a_destructor(capsys, monkeypatch):
    class Doomed:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def run(_):
        Doomed()
        until(lambda: False, "the interrupt")

    monkeypatch.setattr(design, "run", run)
    assert command(capsys, "design") == (*INTERRUPTED, "pendulum: interrupted\n")


def test_a_swallowed_interrupt_comes_back_before_a_motor_may_start():
    with signals_interrupt():
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        with signals_held(), pytest.raises(KeyboardInterrupt):
            raise_if_signalled()


def is_worker(process):
    try:
        return "--process-name" in process.cmdline()
    except psutil.NoSuchProcess:
        return False


def test_ctrl_c_in_a_terminal_ends_the_workers_without_a_traceback():
    line = [*LIMIT, sys.executable, "-m", "pendulum_lab", "robustness"]
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen([*line, "--jobs=2", "--only=tap", "--trials=100"], **options) as process:
        family = psutil.Process(process.pid)

        def workers():
            return list(filter(is_worker, family.children(recursive=True)))

        until(lambda: len(workers()) == 2, "the workers' start")
        for worker in workers():
            worker.send_signal(signal.SIGINT)
        (study,) = family.children()
        until(lambda: sum(each.cpu_times().user for each in workers()) > 2, "the workers' work")
        study.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in errors) == (130, False), errors


def test_an_error_without_an_interrupt_stays_itself():
    with pytest.raises(ImportError), signals_interrupt():
        raise ImportError


@pytest.mark.parametrize("number", SIGNALS)
def test_held_work_ends_only_where_it_allows_and_then_cleans_up_in_peace(number):
    done = []

    def work():
        try:
            with signals_held():
                signal.raise_signal(number)
            done.append("work")
            raise_if_signalled()
            done.append("too much")
        finally:
            signal.raise_signal(number)
            done.append("clean-up")

    with pytest.raises(KeyboardInterrupt), signals_interrupt(), signals_held():
        work()
    assert done == ["work", "clean-up"]


def test_a_prompt_is_not_reached_after_a_held_signal():
    with signals_held():
        signal.raise_signal(signal.SIGINT)
        with pytest.raises(KeyboardInterrupt), signals_interrupt():
            pytest.fail("it would wait for an answer")


def test_handlers_are_put_back_and_other_threads_may_run_commands(capsys):
    before = [sys.unraisablehook, *map(signal.getsignal, SIGNALS)]
    statuses = [command(capsys, "design")[0]]
    thread = threading.Thread(target=lambda: statuses.append(command(capsys, "design")[0]))
    thread.start()
    thread.join()
    assert statuses == [0, 0]
    assert [sys.unraisablehook, *map(signal.getsignal, SIGNALS)] == before


def interrupt_while_rclpy_builds(monkeypatch, message_type, count):
    """rclpy's C code calls the message's constructor, and that is where Python then handles the signal."""
    calls, construct = itertools.count(1), message_type.__init__

    def interrupted(self, **fields):
        if next(calls) == count:
            signal.raise_signal(signal.SIGINT)
        construct(self, **fields)

    monkeypatch.setattr(message_type, "__init__", interrupted)


def test_an_interrupt_within_a_service_call_stops_an_attached_rig_and_restores_it(
    capsys, monkeypatch, tmp_path
):
    pytest.importorskip("rclpy")
    from rcl_interfaces.srv import SetParametersAtomically

    from pendulum_common.ros.topics import STATUS

    protocol = tmp_path / "protocol.yaml"
    protocol.write_text(
        "format_version: 1\nduration_s: 5\ntrials: 1000\nsettings: {rig: dc_motor, lqr.r: 0.2}\n"
    )
    with Bench() as bench:
        bench.start("simulation", {"rig": "dc_motor", "lockstep": True})
        bench.start("controller", {"rig": "dc_motor"})
        statuses = bench.inbox(STATUS)
        bench.message(statuses)
        interrupt_while_rclpy_builds(monkeypatch, SetParametersAtomically.Response, 1)
        words = ["--attach", "--no-bags", "--namespace", bench.namespace, "--output", tmp_path / "out"]
        assert command(capsys, "experiment", protocol, *words)[:2] == INTERRUPTED
        assert bench.get("controller", "lqr.r") == 0.1
        bench.message(statuses, lambda status: not status.enabled, "a stopped controller")


def test_an_interrupt_within_a_message_ends_doctor(capsys, monkeypatch, tmp_path):
    pytest.importorskip("rclpy")
    from pendulum_msgs.msg import EncoderState

    with Bench() as bench:
        bench.start("simulation", {"start": "hanging"})
        interrupt_while_rclpy_builds(monkeypatch, EncoderState, 1)
        words = ["--namespace", bench.namespace, "--timeout", 60, "--output", tmp_path / "checked.yaml"]
        assert command(capsys, "doctor", *words)[:2] == INTERRUPTED
    assert not (tmp_path / "checked.yaml").exists()
