import json
import os
import resource
import signal
from pathlib import Path

import numpy as np
import psutil
import pytest

from bags.making import decoded, record
from pendulum_bags.recording import read_recording
from pendulum_common.errors import InputError
from pendulum_common.ros.topics import ENCODER_STATE, EVENTS, STATUS
from pendulum_lab.running.replaying import replay
from support import Bench, pendulum, until


def test_a_lockstep_run_is_recorded_whole_and_equals_the_batch_run(tmp_path):
    words = ["--lockstep", "--duration", 2, "--tap", "1:40", "--namespace", "bench_2"]
    done = pendulum("run", *words, "--record", tmp_path / "live")
    assert done.returncode == 0, done.stderr
    topics = decoded(tmp_path / "live")
    assert [state.tick for state in topics["/bench_2/encoder_state"]] == list(range(400))
    assert [plan.step for plan in topics["/bench_2/plan"]] == list(range(400))
    assert {"/bench_2/status", "/bench_2/joint_states", "/bench_2/robot_description"} <= set(topics)
    assert ("simulation", "finished") in {(event.node, event.kind) for event in topics["/bench_2/events"]}

    record(tmp_path / "batch", 2, {"tap.schedule": "1:40"})
    live, batch = read_recording(tmp_path / "live"), read_recording(tmp_path / "batch")
    for name in ("time_s", "pole_angle_rad", "base_position", "input"):
        np.testing.assert_array_equal(live.columns[name], batch.columns[name])
    assert live.taps == batch.taps
    result = replay(tmp_path / "live")
    assert (result.compared_steps, result.differing_steps, result.skipped_steps) == (400, 0, 0)


class Loop:
    """A live loop that the recorders of several tests come to and go from."""

    def __init__(self, bench):
        self.bench = bench
        # Hanging and stopped, so that no stall of the host can make it fall.
        self.nodes = [
            bench.start("controller", {"start_enabled": False}),
            bench.start("simulation", {"start": "hanging"}),
        ]
        self.states, self.events = bench.inbox(ENCODER_STATE), bench.inbox(EVENTS, 1000)
        self.statuses = bench.inbox(STATUS)

    def tick(self):
        self.states.take_all()
        return self.bench.message(self.states).tick

    def run_for(self, ticks):
        """Both the rig and the controller get this much further."""
        end = self.tick() + ticks
        return self.bench.message(self.statuses, lambda status: status.tick >= end, "the loop runs on").tick

    def recorder_says(self, accept):
        def fits(event):
            return (event.node, event.kind) == ("recorder", "snapshot") and accept(json.loads(event.data))

        return json.loads(self.bench.message(self.events, fits).data)


@pytest.fixture(scope="module")
def loop():
    with Bench() as bench:
        yield Loop(bench)


def last_tick(bag):
    try:
        return read_recording(bag).columns["tick"][-1]
    except InputError:
        return -1


def replays(bag):
    try:
        return replay(bag).compared_steps > 0
    except InputError:
        return False


def process_of(node):
    (child,) = psutil.Process(node.process.pid).children()
    return child


def test_services_record_mid_run_and_a_full_disk_ends_only_the_recording(loop, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bench, recorder = loop.bench, loop.bench.start("recorder")
    loop.run_for(1)
    assert not bench.trigger("stop_recording").success
    started = bench.trigger("start_recording")
    bag = Path(started.message)
    assert (started.success, bag.parent) == (True, tmp_path)
    assert loop.recorder_says(lambda data: data["recording"])["bag"] == str(bag)
    assert "Already recording" in bench.trigger("start_recording").message
    assert bench.node.count_subscribers("tap") == 1
    for _ in range(2):
        loop.events.take_all()
        bench.message(loop.events, lambda event: (event.node, event.kind) == ("controller", "snapshot"))
    assert bench.trigger("enable").success
    loop.run_for(30)
    assert bench.set("controller", "swing_up.gain", 3.0).successful
    loop.run_for(30)
    assert bench.trigger("stop").success
    loop.run_for(30)
    assert bench.trigger("stop_recording").message == str(bag)
    loop.recorder_says(lambda data: not data["recording"])
    result = replay(bag)
    assert result.compared_steps > 0
    assert (result.max_command > 0, result.differing_steps) == (True, 0)
    assert [mark.kind for mark in read_recording(bag).marks if mark.kind != "fault"] == [
        "enable",
        "change",
        "stop",
    ]

    second = Path(bench.trigger("start_recording").message)
    assert second != bag
    until(lambda: last_tick(second) > 0, "a chunk is on the disk")
    room = next(second.iterdir()).stat().st_size + 3000
    process_of(recorder).rlimit(resource.RLIMIT_FSIZE, (room, room))
    assert "Cannot write more" in loop.recorder_says(lambda data: data["error"])["error"]
    loop.run_for(10)
    assert last_tick(second) > 0
    assert recorder.end(signal.SIGTERM) == 0
    assert "Traceback" not in recorder.log()


def test_a_frozen_or_killed_recorder_stops_nothing_and_its_bag_opens(loop, tmp_path):
    recorder = loop.bench.start("recorder", {"bag": str(tmp_path / "run")})
    until(lambda: last_tick(tmp_path / "run") > 0, "the recording starts")
    process = process_of(recorder)
    process.suspend()
    thawed_at = loop.run_for(600)
    process.resume()
    until(lambda: last_tick(tmp_path / "run") > thawed_at + 300, "the bag catches up")
    # After a loss, reliable topics resume only at the writer's next heartbeat, which can take 3 s.
    until(lambda: replays(tmp_path / "run"), "a snapshot reaches the bag")
    os.kill(process.pid, signal.SIGKILL)
    recorder.process.wait(30)
    loop.run_for(100)
    assert [file.suffix for file in (tmp_path / "run").iterdir()] == [".mcap"]
    assert last_tick(tmp_path / "run") > thawed_at
    assert replay(tmp_path / "run").differing_steps == 0


def test_ctrl_c_to_all_at_once_leaves_a_whole_bag_with_the_last_words(loop, tmp_path):
    """The last to use the loop, which it ends."""
    recorder = loop.bench.start("recorder", {"bag": str(tmp_path / "run")})
    until(lambda: last_tick(tmp_path / "run") > 0, "the recording starts")
    for node in (recorder, *loop.nodes):
        node.signal(signal.SIGINT)
    assert recorder.process.wait(30) == 0
    assert "Traceback" not in recorder.log()
    assert (tmp_path / "run" / "metadata.yaml").is_file()
    assert "finished" in [
        event.kind for event in decoded(tmp_path / "run")[f"/{loop.bench.namespace}/events"]
    ]


def test_an_existing_folder_is_refused(tmp_path):
    with Bench() as bench:
        recorder = bench.start("recorder", {"bag": str(tmp_path)})
        assert recorder.process.wait(60) == 2
        assert "never overwritten" in recorder.log()
    assert not list(tmp_path.iterdir())
