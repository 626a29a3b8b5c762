import contextlib
import random
import shutil
import sqlite3
from pathlib import Path

import numpy as np
import pytest
import zstandard
from mcap.reader import make_reader
from mcap.writer import CompressionType

from bags.making import joint_state, mcap_of, record, sine, stored, write_mcap, write_rosbag2
from pendulum_bags.decoding import lab_topics
from pendulum_bags.playback import Playback
from pendulum_bags.recording import read_recording
from pendulum_common.errors import InputError
from pendulum_lab.running.replaying import replay
from support import ROOT, command

SHARED = ROOT.parent / "shared" / "data" / "bags"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="other people's bags are not here")


def assert_is_sine(path, count):
    columns = read_recording(path).columns
    np.testing.assert_allclose(columns["time_s"], np.arange(count) / 100, atol=1e-9)
    np.testing.assert_allclose(columns["hinge/position"], np.sin(columns["time_s"]), atol=1e-9)


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reading") / "run"
    record(folder, 3, {"tap.schedule": "1:40"})
    return folder


@pytest.mark.parametrize("compression", [None, "FILE", "MESSAGE"])
@pytest.mark.parametrize("storage", ["SQLITE3", "MCAP"])
def test_each_storage_and_compression_opens_as_a_folder_or_a_bare_file(tmp_path, storage, compression):
    folder = write_rosbag2(tmp_path / "run", sine(range(50)), storage, compression)
    folder = folder.rename(tmp_path / "my bag #1?")
    (file,) = (file for file in folder.iterdir() if file.name != "metadata.yaml")
    for path in (folder, file, folder / "metadata.yaml"):
        assert_is_sine(path, 50)
    assert sorted(folder.iterdir()) == sorted([file, folder / "metadata.yaml"])


@pytest.mark.parametrize(
    "options",
    [{"compression": CompressionType.LZ4}, {"compression": CompressionType.NONE}, {"use_chunking": False}],
)
def test_each_kind_of_chunk_opens(tmp_path, options):
    assert_is_sine(write_mcap(tmp_path / "no_suffix", sine(range(50)), **options), 50)


def test_a_split_bag_is_read_in_the_order_of_its_numbers_and_a_missing_part_is_noted(tmp_path):
    for part in range(12):
        write_mcap(tmp_path / f"run_{part}.mcap", sine(range(5 * part, 5 * part + 5)))
    (tmp_path / "run_11.mcap.zstd").write_bytes(b"half written")
    assert_is_sine(tmp_path, 60)
    (tmp_path / "run_4.mcap").unlink()
    assert "missing" in read_recording(tmp_path).notes[0]


def test_our_topics_replay_from_a_humble_bag_which_has_no_definitions(bag, tmp_path):
    folder = write_rosbag2(tmp_path / "humble", stored(bag))
    with contextlib.closing(sqlite3.connect(next(folder.glob("*.db3")))) as database:
        database.execute("DROP TABLE message_definitions")
    result = replay(folder)
    assert (result.compared_steps, result.differing_steps) == (600, 0)
    assert read_recording(folder).taps == read_recording(bag).taps


def test_messages_that_gain_fields_are_decoded_by_their_embedded_definitions(bag, tmp_path):
    messages = stored(bag)
    for message in messages:
        if message.type.startswith("pendulum_msgs"):
            message.definition = "float64 added_first\n" + message.definition + "\nuint8 added_last\n"
            message.data = message.data[:4] + bytes(8) + message.data[4:] + b"\7"
    later = write_mcap(tmp_path / "later.mcap", messages)
    np.testing.assert_equal(read_recording(later).columns, read_recording(bag).columns)
    assert (replay(later).compared_steps, replay(later).differing_steps) == (600, 0)


def test_a_stored_bag_of_format_1_still_opens_in_every_command(tmp_path, capsys):
    """Made by `pendulum simulate --duration 0.2 --tap 0.1:40 --record format_1`."""
    old = Path(__file__).parent / "format_1"
    assert command(capsys, "export", old, "--csv", tmp_path / "old.csv")[1]["rows"] == 40
    assert len(command(capsys, "report", old, "-o", tmp_path / "old.html")[1]["bags"][0]["taps"]) == 1
    assert command(capsys, "replay", old)[1]["compared_steps"] == 40


def test_a_later_format_is_refused_by_name(bag, tmp_path):
    with pytest.raises(InputError, match=r"format version '2'.*Update"):
        read_recording(write_mcap(tmp_path / "later.mcap", stored(bag), version="2"))


def test_a_file_that_is_cut_anywhere_gives_every_whole_chunk_before_the_cut(bag, tmp_path):
    whole, content = read_recording(bag).columns["pole_count"], mcap_of(bag).read_bytes()
    with mcap_of(bag).open("rb") as file:
        chunks = make_reader(file).get_summary().chunk_indexes
    ends = {chunk.chunk_start_offset + chunk.chunk_length: chunk.message_end_time / 1e9 for chunk in chunks}
    assert max(np.diff([0, *ends.values()])) <= 0.5
    for cut in random.Random(1).sample(range(min(ends), max(ends)), 25):
        # A power cut can leave zeros where the rest should be.
        (tmp_path / "cut.mcap").write_bytes(content[:cut] + bytes(cut % 2 * 50_000))
        recording = read_recording(tmp_path)
        counts = recording.columns["pole_count"]
        assert recording.columns["time_s"][-1] >= max(time for end, time in ends.items() if end <= cut)
        assert counts.tolist() == whole[: len(counts)].tolist()
        assert recording.notes


def test_a_damaged_chunk_costs_only_itself(bag, tmp_path):
    content = bytearray(mcap_of(bag).read_bytes())
    with mcap_of(bag).open("rb") as file:
        chunk = make_reader(file).get_summary().chunk_indexes[2]
    content[chunk.chunk_start_offset + chunk.chunk_length // 2] ^= 0xFF
    (tmp_path / "run.mcap").write_bytes(content)
    recording = read_recording(tmp_path)
    assert len(recording.columns["tick"]) == 500
    assert recording.notes == ["run.mcap has a damaged part, which was left out."]


def test_rosbag2s_one_large_chunk_gives_what_comes_before_a_cut(tmp_path):
    file = write_mcap(tmp_path / "run.mcap", sine(range(1000)), compression=CompressionType.NONE)
    file.write_bytes(file.read_bytes()[:50_000])
    assert 400 < len(read_recording(file).columns["time_s"]) < 600


def test_a_sqlite_file_that_is_cut_gives_its_start(tmp_path):
    file = next(write_rosbag2(tmp_path / "run", sine(range(3000))).glob("*.db3"))
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    recording = read_recording(file)
    assert 1000 < len(recording.columns["time_s"]) < 3000
    assert "to its end" in recording.notes[0]


def test_a_killed_sqlite_recorders_journal_is_read_and_left_alone(tmp_path):
    file = next(write_rosbag2(tmp_path / "run", sine(range(10))).glob("*.db3"))
    with contextlib.closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        rows = [(message.time_ns, message.data) for message in sine(range(10, 30))]
        database.executemany("INSERT INTO messages (topic_id, timestamp, data) VALUES (1, ?, ?)", rows)
        database.commit()
        killed = shutil.copytree(tmp_path / "run", tmp_path / "killed")
    before = {file: file.read_bytes() for file in killed.iterdir()}
    assert_is_sine(killed, 30)
    assert {file: file.read_bytes() for file in killed.iterdir()} == before


def test_random_damage_is_read_or_refused_but_never_crashes(tmp_path):
    record(tmp_path / "run", 0.1)
    messages = stored(tmp_path / "run")
    sources = [
        write_mcap(tmp_path / "a", messages, use_chunking=False).read_bytes(),
        mcap_of(tmp_path / "run").read_bytes(),
        next(write_rosbag2(tmp_path / "b", sine(range(40))).glob("*.db3")).read_bytes(),
    ]
    sources.append(zstandard.compress(sources[0]))
    chance, outcomes = random.Random(2), set()
    for trial in range(80):
        content = bytearray(sources[trial % len(sources)])
        for _ in range(chance.choice([1, 10, 100])):
            content[chance.randrange(len(content))] = chance.randrange(256)
        (tmp_path / "damaged").write_bytes(content)
        for read in (read_recording, replay, lambda path: list(Playback(path).cues())):
            try:
                read(tmp_path / "damaged")
                outcomes.add("read")
            except InputError:
                outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("files", "path", "message"),
    [
        ({}, "nothing", "There is no bag at"),
        ({"metadata.yaml": b""}, ".", "holds no .mcap or .db3"),
        ({"a_0.mcap": b"", "b_0.mcap": b""}, ".", r"several bags \(a, b\)"),
        ({"a.mcap": b""}, "a.mcap", "is empty"),
        ({"a.csv": b"time,angle\n"}, "a.csv", "neither MCAP nor sqlite3"),
        ({"a.bag": b"#ROSBAG V2.0\n"}, "a.bag", "ROS 1"),
        ({"a.db3": b"version https://git-lfs"}, "a.db3", "git lfs pull"),
    ],
)
def test_what_is_no_bag_is_refused_with_the_cause(tmp_path, files, path, message):
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_recording(tmp_path / path)


def test_too_many_samples_are_refused(bag, monkeypatch):
    monkeypatch.setattr(lab_topics, "MAX_SAMPLES", 100)
    with pytest.raises(InputError, match="more than 100 samples"):
        read_recording(bag)


def test_of_several_topics_the_user_chooses(tmp_path):
    both = [joint_state(0, ["a"], [side], topic=f"/rig{side}/joint_states") for side in (1, 2)]
    file = write_mcap(tmp_path / "two.mcap", both)
    with pytest.raises(InputError, match="Choose with --topic"):
        read_recording(file)
    with pytest.raises(InputError, match="Did you mean '/rig2/joint_states'"):
        read_recording(file, "rig2/joint_state")
    assert read_recording(file, "rig2/joint_states").columns["a/position"].tolist() == [2]


@needs_shared
@pytest.mark.parametrize(
    ("name", "rows", "column", "last"),
    [
        ("furuta_sim_sqlite3", 5001, "joint0/position", 42.647556),
        ("furuta_sim_sqlite3", 5001, "joint1/position", 0.075038),
        ("abitobot_jazzy_mcap", 1866, "wheel_left_back_joint/position", 10.210872),
    ],
)
def test_bags_that_rosbag2_wrote_give_their_known_values(name, rows, column, last):
    values = read_recording(SHARED / name).columns[column]
    assert (len(values), values[-1]) == (rows, pytest.approx(last, abs=1e-6))


@needs_shared
def test_a_bag_of_other_topics_says_what_it_holds():
    with pytest.raises(InputError, match=r"no EncoderState or JointState.*/imu \(sensor_msgs/msg/Imu\)"):
        read_recording(SHARED / "imu_only_jazzy_mcap")
