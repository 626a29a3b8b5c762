import csv
import math

import numpy as np
import pytest

from bags.making import joint_state, record, record_eventful, stored, write_mcap
from pendulum_bags.recording import read_recording
from pendulum_common.errors import InputError
from support import KINDS, command


def exported(capsys, bag, *more):
    file = bag.parent / "out.csv"
    status, result, _ = command(capsys, "export", bag, "--csv", file, *more)
    with file.open(newline="", encoding="utf-8") as text:
        header, *rows = csv.reader(text)
    assert (status, result["rows"], result["columns"][0]) == (0, len(rows), "time_s")
    return dict(zip(header, zip(*rows, strict=True), strict=True))


@pytest.mark.parametrize("rig", KINDS)
def test_an_export_is_the_true_state_to_within_the_encoders(tmp_path, capsys, rig):
    truth = record(tmp_path / "run", 4, rig=rig, start="hanging")
    columns = exported(capsys, tmp_path / "run")
    names = ["time_s", "pole_angle_rad", "base_position", "base_velocity", "input"]
    assert list(columns)[:5] == names
    time_s, angle, base, velocity, applied = (np.array(columns[name], float) for name in names)
    np.testing.assert_allclose(time_s, truth.time_s, atol=1e-12)
    assert np.abs(np.angle(np.exp(1j * (angle - truth.pole_angle_rad)))).max() < 0.005
    np.testing.assert_allclose(base, truth.base_position, atol=0.004)
    np.testing.assert_allclose(velocity, truth.base_velocity, atol=1e-5)
    np.testing.assert_allclose(applied[:-1], truth.input[:-1], rtol=1e-6, atol=1e-9)
    assert columns["phase"][0] == "swing_up"


def test_marks_have_the_times_and_sizes_of_what_happened(tmp_path):
    record_eventful(tmp_path / "run")
    recording = read_recording(tmp_path / "run")
    assert [(mark.time_s, mark.kind) for mark in recording.marks] == [
        (0.5, "tap"), (1.3, "change"), (2.2, "change"), (2.2, "tap"),
        (3.2, "change"), (3.2, "stop"), (3.22, "enable"),
    ]  # fmt: skip
    assert [math.degrees(tap.data["rate_change_rad_s"]) for tap in recording.taps] == pytest.approx([30, -20])


def test_taps_keep_their_time_on_a_bad_link_and_a_fall_is_marked(tmp_path):
    link = {"link.loss": 0.3, "link.delay_ms": 20, "link.jitter_ms": 20}
    record(tmp_path / "run", 4, link | {"tap.schedule": "1:10,1:5,2:-10,3:1000"})
    recording = read_recording(tmp_path / "run")
    assert [tap.time_s for tap in recording.taps] == [1, 1, 2, 3]
    assert np.all(np.diff(recording.columns["time_s"]) > 0)
    assert "fell" in recording.marks[-1].data["cause"]


def test_time_runs_on_through_tick_wrap_around_and_a_restart(tmp_path):
    record(tmp_path / "run", 1)
    messages = [it for it in stored(tmp_path / "run") if it.topic in ("/encoder_state", "/events")]
    for message in messages:
        if message.topic == "/encoder_state" and (tick := message.number(0)) < 100:
            message.set_number(0, tick - 50)
        elif message.topic == "/encoder_state":
            message.set_number(0, tick - 100)
            message.set_number(1, 77)
            message.time_ns += 2 * 10**9
    recording = read_recording(write_mcap(tmp_path / "edited.mcap", messages))
    steps = np.diff(recording.columns["time_s"])
    np.testing.assert_allclose(steps, [0.005] * 99 + [2.005] + [0.005] * 99, atol=1e-6)
    assert "restarted 1 time" in recording.notes[0]


def test_a_late_recording_starts_with_the_parameters_of_its_own_start(tmp_path):
    record_eventful(tmp_path / "run")
    late = [it for it in stored(tmp_path / "run") if it.time_ns > 1.5e9 or it.topic == "/events"]
    recording = read_recording(write_mcap(tmp_path / "late.mcap", late))
    assert recording.parameters["controller"]["controller"] == "pole_placement"
    assert recording.parameters["controller"]["estimator"] == "kalman"
    assert recording.marks[0].time_s == 2.2


def test_a_silent_controller_has_no_phase_and_a_new_ones_parameters_are_a_change(tmp_path):
    record(tmp_path / "first", 3)
    record(tmp_path / "second", 3, controller="smc")
    first = [it for it in stored(tmp_path / "first") if it.time_ns <= 1e9 or it.topic == "/encoder_state"]
    second = [it for it in stored(tmp_path / "second") if it.time_ns >= 2e9 and it.topic != "/encoder_state"]
    recording = read_recording(
        write_mcap(tmp_path / "both.mcap", sorted(first + second, key=lambda it: it.time_ns))
    )
    assert recording.columns["phase"][[200, 300, 400]].tolist() == [2, -1, 2]
    assert [(mark.time_s, mark.data) for mark in recording.marks] == [(2, {"controller": "smc"})]


def test_states_without_events_need_the_rig(tmp_path, capsys):
    record(tmp_path / "run", 0.5, rig="cart")
    bare = write_mcap(
        tmp_path / "bare.mcap", [it for it in stored(tmp_path / "run") if it.topic == "/encoder_state"]
    )
    with pytest.raises(InputError, match="--rig"):
        read_recording(bare)
    assert set(exported(capsys, bare, "--rig", "cart")["phase"]) == {""}
    assert (
        "units may be wrong" in command(capsys, "report", bare, "--rig", "furuta")[1]["bags"][0]["notes"][0]
    )


def test_joints_are_matched_by_name_and_what_is_absent_stays_empty(tmp_path, capsys):
    messages = [
        joint_state(5, ["a", "b"], [1, 2], [0.1, 0.2]),
        joint_state(6, ["b", "a"], [4, 3]),
        joint_state(7, ["c"], [], [], [9]),
        joint_state(8, [], [5]),
    ]
    assert exported(capsys, write_mcap(tmp_path / "joints.mcap", messages)) == {
        "time_s": ("0.0", "1.0", "2.0", "3.0"),
        "a/position": ("1.0", "3.0", "", ""),
        "a/velocity": ("0.1", "", "", ""),
        "b/position": ("2.0", "4.0", "", ""),
        "b/velocity": ("0.2", "", "", ""),
        "c/effort": ("", "", "9.0", ""),
        "joint_0/position": ("", "", "", "5.0"),
    }


def test_without_stamps_time_is_the_recorders(tmp_path):
    messages = [joint_state(row, ["a"], [row], stamp_s=0) for row in range(3)]
    recording = read_recording(write_mcap(tmp_path / "joints.mcap", messages))
    assert recording.columns["time_s"].tolist() == [0, 2, 4]
    assert "when each message was recorded" in recording.notes[0]


def test_a_joints_name_stays_text_in_one_header_row(tmp_path, capsys):
    file = write_mcap(tmp_path / "joints.mcap", [joint_state(0, ["=1+1", 'θ, "x"\ny'], [1, 2])])
    assert list(exported(capsys, file)) == ["time_s", "'=1+1/position", 'θ, "x" y/position']


def test_an_export_overwrites_nothing_and_leaves_nothing_when_it_fails(tmp_path, capsys):
    record(tmp_path / "run", 0.1)
    (tmp_path / "kept.csv").write_text("mine")
    assert command(capsys, "export", tmp_path / "run", "--csv", tmp_path / "kept.csv")[0] == 2
    assert command(capsys, "export", tmp_path / "none", "--csv", tmp_path / "new.csv")[0] == 2
    assert (tmp_path / "kept.csv").read_text() == "mine"
    assert not (tmp_path / "new.csv").exists()
