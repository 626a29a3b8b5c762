import json
import time

import pytest

from bags.making import record, sine, stored, write_mcap
from pendulum_bags.contents import JOINT_STATES
from pendulum_bags.playback import Playback
from pendulum_bags.ros.conversion import ros_topic
from pendulum_common.ros.topics import ENCODER_STATE, EVENTS, PLAN, STATUS
from support import Bench, until


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    folder = tmp_path_factory.mktemp("player") / "run"
    record(folder, 1, {"tap.schedule": "0.5:40"})
    return folder


def test_a_lockstep_bag_is_paced_by_its_ticks_and_loses_its_namespace(bag, tmp_path):
    messages = stored(bag)
    for message in messages:
        message.topic, message.time_ns = f"/lab2{message.topic}", message.time_ns // 10
    playback = Playback(str(write_mcap(tmp_path / "fast.mcap", messages)))
    cues = list(playback.cues())
    assert playback.rig.name == "furuta"
    assert sum(cue.pause_s for cue in cues) == pytest.approx(0.995)
    assert {cue.topic.name for cue in cues} == {
        "encoder_state",
        "status",
        "events",
        "joint_states",
        "robot_description",
    }


def test_another_bag_is_paced_by_its_own_clock(tmp_path):
    cues = list(Playback(str(write_mcap(tmp_path / "joints.mcap", sine(range(11))))).cues())
    assert [cue.pause_s for cue in cues] == pytest.approx([0] + [0.02] * 10)


def test_viewers_get_the_bag_in_a_loop_but_no_rig_could_follow_it(bag):
    with Bench() as bench:
        states, events, statuses = (bench.inbox(topic, 5000) for topic in (ENCODER_STATE, EVENTS, STATUS))
        joints = bench.inbox(ros_topic(JOINT_STATES))
        began = int(time.time())
        player = bench.start("player", {"bag": str(bag), "rate": 4, "loop": True})
        seen = []
        until(
            lambda: seen.extend(states.take_all()) or len({state.boot_id for state in seen}) > 2,
            "three passes",
        )
        recorded = {it.number(0): it.number(3) for it in stored(bag) if it.topic == "/encoder_state"}
        assert all(state.pole_count % 2**32 == recorded[state.tick] for state in seen)
        assert 1 not in {state.boot_id for state in seen}
        snapshot = bench.message(events, lambda event: event.kind == "snapshot")
        assert "kind: furuta" in json.loads(snapshot.data)["rig_file"]
        assert bench.message(statuses).phase == "balance"
        assert bench.message(joints).header.stamp.sec >= began
        assert (bench.node.count_publishers("plan"), bench.node.count_publishers("tap")) == (0, 0)

        assert bench.set("player", "loop", False).successful
        assert player.process.wait(60) == 0
        assert "Traceback" not in player.log()


@pytest.mark.parametrize("topic", [PLAN, ENCODER_STATE], ids=["a controller", "a rig"])
def test_the_player_gives_way_to_a_live_lab(bag, topic):
    with Bench() as bench:
        bench.node.create_publisher(topic.message, topic.name, topic.qos())
        player = bench.start("player", {"bag": str(bag), "loop": True})
        assert player.process.wait(60) == 2
        assert "Play the bag in another namespace" in player.log()
