import itertools
import json
import resource
import signal
import subprocess
import sys

import pytest
import yaml
from mcap.data_stream import RecordBuilder
from mcap.reader import make_reader
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from bags.making import decoded, mcap_of, record, record_eventful, stored
from pendulum_bags.contents import RECORDED
from pendulum_bags.definitions import installed_definition, installed_hash
from pendulum_bags.recording import read_recording
from pendulum_common.errors import InputError
from pendulum_lab.running.batch_recording import record_session
from support import command, pendulum, session


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    folder = tmp_path_factory.mktemp("writing") / "run"
    record_eventful(folder)
    return folder


def test_the_mcap_reader_finds_every_tick_the_rig_file_and_every_change(bag):
    """The last state is still on its way over the delayed link."""
    topics = decoded(bag)
    assert [state.tick for state in topics["/encoder_state"]] == list(range(799))
    assert [plan.step for plan in topics["/plan"]] == list(range(799))
    events = [(event.node, event.kind, json.loads(event.data)) for event in topics["/events"]]
    first = {node: data for node, kind, data in reversed(events) if kind == "snapshot"}
    run = session()
    assert first["controller"]["rig_file"] == run.rig.text
    assert {node: data["parameters"] for node, data in first.items()} == {
        node: run.setup.values_of(node) for node in ("controller", "simulation", "tapper")
    }
    assert [data for _, kind, data in events if kind == "change"] == [
        {"controller": "pole_placement", "reference": 0.05},
        {"estimator": "derivative"},
        {"link.delay_ms": 10},
    ]
    assert topics["/joint_states"][-1].name == ["base_joint", "pole_joint"]
    assert "<robot" in topics["/robot_description"][0].data


def test_the_file_is_chunked_indexed_and_in_simulated_time(bag):
    with mcap_of(bag).open("rb") as file:
        reader = make_reader(file)
        summary = reader.get_summary()
        assert reader.get_header().profile == "ros2"
        assert [record.metadata for record in reader.iter_metadata()] == [{"format_version": "1"}]
    assert len(summary.chunk_indexes) >= 8
    assert all(index.message_index_offsets for index in summary.chunk_indexes)
    assert {schema.encoding for schema in summary.schemas.values()} == {"ros2msg"}
    assert (summary.statistics.message_start_time, summary.statistics.message_end_time) == (0, 4 * 10**9)


def test_rosbags_reads_it_and_agrees_with_the_metadata(bag):
    with AnyReader([bag]) as reader:
        counts = dict.fromkeys(reader.topics, 0)
        for connection, _, data in reader.messages():
            reader.deserialize(data, connection.msgtype)
            counts[connection.topic] += 1
        assert counts == {topic: info.msgcount for topic, info in reader.topics.items()}
        assert reader.message_count == sum(counts.values())


def test_the_metadata_has_each_key_that_rosbag2_reads_at_version_8(bag):
    """From the `decode` functions in rosbag2_storage's yaml.hpp and qos.cpp, on Jazzy."""
    metadata = yaml.safe_load((bag / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
    assert metadata["version"] == 8
    assert set(metadata) == {
        "version", "storage_identifier", "duration", "starting_time", "message_count", "files", "custom_data",
        "topics_with_message_count", "compression_format", "compression_mode", "relative_file_paths",
        "ros_distro",
    }  # fmt: skip
    assert set(metadata["files"][0]) == {"path", "starting_time", "duration", "message_count"}
    topics = {
        item["topic_metadata"]["name"]: item["topic_metadata"]
        for item in metadata["topics_with_message_count"]
    }
    assert set(topics["/plan"]) == {
        "name", "type", "serialization_format", "offered_qos_profiles", "type_description_hash",
    }  # fmt: skip
    (plan,), (events,) = (
        yaml.safe_load(topics[name]["offered_qos_profiles"]) for name in ("/plan", "/events")
    )
    assert set(plan) == {
        "history", "depth", "reliability", "durability", "deadline", "lifespan", "liveliness",
        "liveliness_lease_duration", "avoid_ros_namespace_conventions",
    }  # fmt: skip
    assert (plan["reliability"], plan["durability"], events["reliability"], events["durability"]) == (
        2,
        2,
        1,
        1,
    )


@pytest.mark.parametrize("topic", RECORDED, ids=lambda topic: topic.name)
def test_each_embedded_definition_is_whole_and_hashes_as_ros_does(topic):
    store = get_typestore(Stores.EMPTY)
    store.register(get_types_from_msg(installed_definition(topic.type), topic.type))
    assert store.hash_rihs01(topic.type) == installed_hash(topic.type)


def test_rclpy_decodes_what_a_batch_run_wrote(bag):
    from rclpy.serialization import deserialize_message

    from pendulum_bags.ros.conversion import ros_topic

    kinds = {f"/{topic.name}": ros_topic(topic).message for topic in RECORDED}
    last = {message.topic: message.data for message in stored(bag)}
    last = {topic: deserialize_message(data, kinds[topic]) for topic, data in last.items()}
    expected = decoded(bag)
    assert last["/plan"].inputs.tolist() == list(expected["/plan"][-1].inputs)
    assert last["/encoder_state"].taps == 2
    assert (last["/status"].law, last["/events"].kind) == ("pole_placement", "finished")


def test_the_recorded_qos_is_that_of_the_nodes():
    from pendulum_bags.ros.conversion import ros_topic
    from pendulum_common.ros import topics
    from pendulum_description import joints_node

    ours = {topic.name: ros_topic(topic) for topic in RECORDED}
    theirs = [it for it in (vars(topics) | vars(joints_node)).values() if isinstance(it, topics.Topic)]
    assert {topic.name for topic in theirs} - set(ours) == {"tap", "/clock", "command", "state", "prediction"}
    for topic in theirs:
        if mine := ours.get(topic.name):
            assert (mine.message, mine.reliable, mine.latched) == (
                topic.message,
                topic.reliable,
                topic.latched,
            )


def test_a_bag_is_never_overwritten(bag, capsys):
    before = mcap_of(bag).read_bytes()
    with pytest.raises(InputError, match="never overwritten"):
        record(bag)
    assert command(capsys, "simulate", "--record", bag)[0] == 2
    assert mcap_of(bag).read_bytes() == before


def test_ctrl_c_within_a_record_leaves_a_whole_bag_and_the_session_carries_on(tmp_path, monkeypatch):
    run, calls, write8 = session(), itertools.count(), RecordBuilder.write8

    def interrupted_once(builder, value):
        if next(calls) == 300:
            signal.raise_signal(signal.SIGINT)
        write8(builder, value)

    monkeypatch.setattr(RecordBuilder, "write8", interrupted_once)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt), record_session(run, tmp_path / "run"):
        run.advance(5)
    signal.signal(signal.SIGINT, earlier)
    run.advance(1)
    assert len(decoded(tmp_path / "run")["/encoder_state"]) == 101
    assert (tmp_path / "run" / "metadata.yaml").is_file()


def test_a_full_disk_gets_one_message_and_leaves_what_was_written(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    done = pendulum("simulate", "--record", tmp_path / "run", preexec_fn=limit)
    assert done.returncode == 2
    assert done.stderr.startswith("pendulum: Cannot write more of the bag")
    assert done.stderr.count("\n") == 1
    assert len(read_recording(tmp_path / "run").columns["time_s"]) >= 400


def test_no_command_for_bags_imports_rclpy(tmp_path):
    script = """
import sys
from pendulum_lab.cli import main
for words in ("simulate --duration 1 --record run", "replay run", "export run --csv run.csv", "report run"):
    assert main(words.split()) == 0
assert "rclpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=100)
