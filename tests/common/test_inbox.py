"""An inbox behaves alike on rclpy's private API and on its public one."""

import pytest
from rclpy.impl.implementation_singleton import rclpy_implementation

from pendulum_common.ros.inbox import PUBLIC_API_VARIABLE, Inbox, private_wait_set
from pendulum_common.ros.topics import TAP
from support import Bench, command, pendulum, until


@pytest.mark.parametrize("public", ["0", "1"])
def test_messages_come_in_order_with_their_times(monkeypatch, public):
    monkeypatch.setenv(PUBLIC_API_VARIABLE, public)
    with Bench() as bench:
        assert (private_wait_set(bench.node) is None) == (public == "1")
        inbox, raw = Inbox(bench.node, TAP, 10), Inbox(bench.node, TAP, 10, raw=True)
        taps = bench.node.create_publisher(TAP.message, TAP.name, TAP.qos())
        until(lambda: taps.get_subscription_count() == 2, "discovery")
        assert (inbox.take(), inbox.wait(0.01)) == (None, None)
        for tick in range(3):
            taps.publish(TAP.message(tick=tick))
        assert [until(lambda: inbox.wait(0.1), "a tap").tick for _ in range(3)] == [0, 1, 2]
        data, info = until(raw.take_with_info, "a raw tap")
        assert (type(data), info["source_timestamp"] > 0) == (bytes, True)
        inbox.close()
        until(lambda: taps.get_subscription_count() == 1, "the end of the subscription")
        raw.close()


def test_a_private_api_that_has_changed_is_left_alone(monkeypatch):
    with Bench() as bench, monkeypatch.context() as patch:
        patch.setattr(rclpy_implementation, "WaitSet", lambda context: None)
        assert private_wait_set(bench.node) is None


def test_a_whole_lab_runs_and_records_on_the_public_api(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv(PUBLIC_API_VARIABLE, "1")
    run = pendulum("run", "--lockstep", "--duration", 2, "--tap", "0.5:40", "--record", tmp_path / "bag")
    assert run.returncode == 0, run.stderr
    replayed = command(capsys, "replay", tmp_path / "bag")[1]
    assert (replayed["differing_steps"], replayed["compared_steps"] > 300) == (0, True)
