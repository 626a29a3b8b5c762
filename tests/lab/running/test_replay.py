import json

import numpy as np
import pytest

from bags.making import record, record_eventful, stored, write_mcap
from pendulum_bags.codec import Codec
from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig, write_rig_copy
from pendulum_lab.running.batch_recording import record_session
from pendulum_lab.running.replaying import replay
from support import KINDS, LAWS, command, session

EVENT = Codec("pendulum_msgs/msg/Event")


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay") / "run"
    record_eventful(folder)
    return folder


def counts(result):
    return result.compared_steps, result.differing_steps, result.skipped_steps, result.resumptions


def without(bag, tmp_path, is_lost):
    return write_mcap(tmp_path / "edited.mcap", [it for it in stored(bag) if not is_lost(it)])


def edit_snapshots(messages, edit):
    for message in messages:
        if message.topic == "/events" and (event := EVENT.decode(message.data)).kind == "snapshot":
            data = json.loads(event.data)
            if event.node == "controller":
                edit(data)
            place = {"tick": event.tick, "step": event.step}
            message.data = EVENT.encode(node=event.node, kind=event.kind, data=json.dumps(data), **place)
    return messages


def as_live(messages):
    """A node's events carry the tick of the state that it handled last."""
    tick = 0
    for message in messages:
        if message.topic == "/plan":
            tick = message.number(0)
        elif message.topic == "/events":
            event = EVENT.decode(message.data)
            message.data = EVENT.encode(
                node=event.node, kind=event.kind, tick=tick, step=event.step, data=event.data
            )
    return messages


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("rig", KINDS)
def test_every_rig_and_law_replays_exactly_through_changes(tmp_path, rig, law):
    record_eventful(tmp_path / "run", rig=rig, controller=law)
    result = replay(tmp_path / "run")
    assert result.compared_steps > 790
    assert counts(result)[1:] == (0, 0, 0)
    assert result.max_command_difference == 0 < result.max_command


def test_a_swing_up_over_a_bad_link_replays_exactly(tmp_path):
    link = {"link.loss": 0.2, "link.delay_ms": 20, "link.jitter_ms": 20, "link.stall_ms": 50}
    record(tmp_path / "run", 5, link, start="hanging")
    result = replay(tmp_path / "run")
    assert 300 < result.compared_steps < 800
    assert counts(result)[1:] == (0, 0, 0)


def test_states_that_the_controller_passed_over_are_passed_over_again(tmp_path):
    record(tmp_path / "lossy", 2, {"link.loss": 0.3})
    record(tmp_path / "other", 2, seed=5)
    messages = stored(tmp_path / "lossy")
    handled = {it.number(0) for it in messages if it.topic == "/encoder_state"}
    unhandled = [
        it
        for it in stored(tmp_path / "other")
        if it.topic == "/encoder_state" and it.number(0) not in handled
    ]
    live = write_mcap(tmp_path / "live.mcap", sorted(messages + unhandled, key=lambda it: it.time_ns))
    assert counts(replay(live)) == (len(handled), 0, 0, 0)


def test_a_changed_state_shows_and_no_later_snapshot_hides_it(tmp_path, capsys):
    record(tmp_path / "run", 3)
    messages = stored(tmp_path / "run")
    state = next(it for it in messages if it.topic == "/encoder_state" and it.number(0) == 195)
    state.set_number(3, state.number(3) + 20)
    status, result, _ = command(capsys, "replay", write_mcap(tmp_path / "edited.mcap", messages))
    assert (status, result["reproduced"], result["first_difference_s"]) == (1, False, 0.975)
    assert result["differing_steps"] > 300
    assert result["max_command_difference"] > 0.1


def test_a_late_start_begins_at_the_next_snapshot(bag, tmp_path):
    late = without(bag, tmp_path, lambda it: it.time_ns < 1.5e9 and it.topic != "/events")
    result = replay(late)
    assert counts(result) == (replay(bag).compared_steps - 401, 0, 101, 0)


def test_a_lost_state_costs_the_steps_up_to_the_next_snapshot(bag, tmp_path, capsys):
    holed = without(bag, tmp_path, lambda it: it.topic == "/encoder_state" and it.number(0) == 250)
    assert counts(replay(holed))[1:] == (0, 151, 1)
    status, result, _ = command(capsys, "replay", holed)
    assert (status, result["max_command_difference"], result["skipped_steps"]) == (0, 0, 151)


def test_lost_plans_cost_only_themselves_even_around_a_change(bag, tmp_path):
    holed = without(bag, tmp_path, lambda it: it.topic == "/plan" and 258 <= it.number(2) < 263)
    assert counts(replay(holed))[1:] == (0, 5, 0)


def test_repeated_plans_count_once(bag, tmp_path):
    twice = [copy for it in stored(bag) for copy in [it] * (1 if it.topic == "/events" else 2)]
    assert counts(replay(write_mcap(tmp_path / "twice.mcap", twice))) == counts(replay(bag))


@pytest.mark.parametrize("delay_s", [0.001, 10], ids=["at once", "after a restart"])
def test_two_controllers_on_two_boots_are_each_followed(bag, tmp_path, delay_s):
    run = session(controller="smc")
    run.controller.loop.controller_id, run.plant.drive.boot_id, run.plant.drive.tick = 2, 2, 5000
    with record_session(run, tmp_path / "second"):
        run.advance(1.5)
        run.change({"reference": -0.2})
        run.advance(1.5)
    second = as_live(stored(tmp_path / "second"))
    for message in second:
        message.time_ns += round(delay_s * 1e9)
    result = replay(
        write_mcap(tmp_path / "both.mcap", sorted(as_live(stored(bag)) + second, key=lambda it: it.time_ns))
    )
    assert (result.controllers, *counts(result)) == (2, replay(bag).compared_steps + 600, 0, 0, 0)


def test_set_shows_what_other_gains_would_have_commanded(tmp_path, capsys):
    """The first command is -K x, so it scales as the gains do."""
    record(tmp_path / "run", 0.5, {"initial.pole_angle_deg": 1})
    status, result, _ = command(
        capsys, "replay", tmp_path / "run", "--set", "lqr.r=0.2", "--csv", tmp_path / "a.csv"
    )
    assert (status, result["overrides"], result["differing_steps"]) == (0, {"lqr.r": 0.2}, 100)
    _, recorded, replayed = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1)[0]
    before, after = (command(capsys, "design", "--set", f"lqr.r={r}")[1]["gains"][1] for r in (1, 0.2))
    assert replayed / recorded == pytest.approx(after / before, rel=1e-5)


def test_an_override_wins_over_a_recorded_change(bag):
    result = replay(bag, {"controller": "lqr"})
    assert result.first_difference_s >= 1.3
    assert replay(bag, {"plan.horizon": "64", "lqr.r": "1"}).max_command_difference == 0


def test_another_rig_file_can_be_tried_if_its_drive_is_the_same(bag, tmp_path):
    write_rig_copy(load_rig("furuta"), {"pole_encoder.zero_count": 5}, tmp_path / "other.yaml")
    assert replay(bag, {"rig": str(tmp_path / "other.yaml")}).first_difference_s == 0
    assert replay(bag, {"design_rig": "furuta"}).differing_steps == 0


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("lqr.rr=1", "Did you mean 'lqr.r'"),
        ("lqr.r=nan", "finite"),
        ("link.delay_ms=20", "cannot change what the rig did"),
        ("rate_hz=100", "fixed by the recording"),
        ("rig=cart", "another drive"),
    ],
)
def test_a_bad_override_is_refused_and_leaves_no_file(bag, tmp_path, capsys, setting, message):
    status, result, _ = command(capsys, "replay", bag, "--set", setting, "--csv", tmp_path / "a.csv")
    assert status == 2
    assert message in result["error"]
    assert not list(tmp_path.iterdir())


def test_a_bag_replays_after_its_rig_files_are_gone(tmp_path):
    for name, mass in (("rig", 1.0e-5), ("design", 2.0e-5)):
        write_rig_copy(load_rig("furuta"), {"pole.viscous_friction": mass}, tmp_path / f"{name}.yaml")
    record(tmp_path / "run", 0.5, rig=str(tmp_path / "rig.yaml"), design_rig=str(tmp_path / "design.yaml"))
    for file in tmp_path.glob("*.yaml"):
        file.unlink()
    assert counts(replay(tmp_path / "run")) == (100, 0, 0, 0)


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: data.update(rig_file=None),
        lambda data: data.update(design_rig_file=None),
        lambda data: data["state"].update(estimator="none"),
    ],
)
def test_a_damaged_snapshot_is_refused_rather_than_filled_from_a_file(bag, tmp_path, edit):
    with pytest.raises(InputError, match="damaged"):
        replay(write_mcap(tmp_path / "edited.mcap", edit_snapshots(stored(bag), edit)))


def test_a_bag_without_plans_says_what_to_record(bag, tmp_path):
    with pytest.raises(InputError, match="Record `encoder_state`, `plan` and `events`"):
        replay(without(bag, tmp_path, lambda it: it.topic == "/plan"))
