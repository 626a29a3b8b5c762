import statistics
from pathlib import Path

import pytest

from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig
from pendulum_lab.experiments.conditions import conditions_of
from pendulum_lab.experiments.protocol import load_protocol
from pendulum_lab.experiments.trial import Trial

# Every key of format 1. This text must load in every later release.
FORMAT_1 = """\
format_version: 1
description: Every key.  # 40 °/s
trials: 2
duration_s: 4
align_s: 1
rest_s: 2
settings: {rig: cart, lqr: {r: 2}}
events:
  - {at_s: 2, tap_deg_s: 40, tap_sd_deg_s: 1}
conditions:
  - name: one
    panel: left
    may_fall: true
    settings: {kalman.rate_noise: 1e-3}
    events:
      - {at_s: 1.5, reference: 0.1, set: {lqr.r: 3}}
"""


def conditions(path, *more):
    return conditions_of(load_protocol(str(path)), *more)


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_format_1_reads_as_people_save_it(tmp_path, encoding, newline):
    path = tmp_path / "saved.yaml"
    path.write_text(FORMAT_1, encoding=encoding, newline=newline)
    (one,) = conditions(path)
    assert one.setup.given == {"rig": "cart", "lqr.r": 2.0, "kalman.rate_noise": 0.001}
    assert (one.name, one.panel, one.may_fall, one.ticks, one.align_tick) == ("one", "left", True, 800, 200)
    assert [(event.tick, event.changes, event.tap_deg_s) for event in one.events] == [
        (300, {"lqr.r": 3.0, "reference": 0.1}, None),
        (400, {}, 40.0),
    ]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"trails": 2}, "Did you mean 'trials'"),
        ({"format_version": 2}, "newer than this release"),
        ({"trials": 10**6}, "from 1 to 1000"),
        ({"settings": {"link.delay": 5}}, "Did you mean 'link.delay_ms'"),
        ({"settings": {"tap.period_s": 1}}, "Give taps as events"),
        ({"align_s": 3}, "align_s is not before the end"),
        ({"events": [{"at_s": 1, "tap_deg": 5}]}, "Did you mean 'events[0].tap_deg_s'"),
        ({"events": [{"at_s": 3, "tap_deg_s": 5}]}, "The event at 3 s: It is not before the end"),
        ({"events": [{"at_s": 1}]}, "does nothing"),
        ({"events": [{"at_s": 1, "reference": 9}]}, "reference must be from"),
        ({"events": [{"at_s": 1, "set": {"rig": "cart"}}]}, "fixed once a run has started"),
        ({"events": [{"at_s": 1, "set": {"controller": "manual", "manual.k_pole_angle": 0}}]}, "unstable"),
        ({"conditions": [{"name": "a"}, {"name": "a"}]}, "Two conditions are named 'a'"),
        ({"conditions": [{"name": "a\nb"}]}, "one line"),
        ({"conditions": [{"name": "a", "settings": {"mode": "speed"}}]}, "condition 'a': mode cannot be"),
        ({"duration_s": 3600, "conditions": [{"name": n} for n in range(6)]}, "more than 4,000,000 ticks"),
    ],
)
def test_a_mistake_is_named_with_its_file(write, keys, words):
    path = write(**keys)
    with pytest.raises(InputError) as refusal:
        conditions(path)
    assert str(refusal.value).startswith(path)
    assert words in str(refusal.value)


def test_a_misspelt_name_is_offered_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'cart_taps'"):
        load_protocol("cart_tap")


def test_a_rig_file_is_found_beside_the_experiment(tmp_path):
    folder = tmp_path / "course"
    folder.mkdir()
    (folder / "ours.yaml").write_text(load_rig("cart").text.replace("name: cart", "name: ours"))
    (folder / "week1.yaml").write_text("format_version: 1\nduration_s: 1\nsettings: {rig: ours.yaml}")
    assert conditions(Path("course/week1.yaml"))[0].rig.name == "ours"


def test_flags_win_over_a_condition_which_wins_over_the_file(write):
    path = write(
        settings={"lqr.r": 2}, conditions=[{"name": "a"}, {"name": "b", "settings": {"lqr": {"r": 3}}}]
    )
    assert [each.setup.given["lqr.r"] for each in conditions(path)] == [2, 3]
    assert [each.setup.given["lqr.r"] for each in conditions(path, {"lqr.r": "4"})] == [4, 4]


def test_conditions_are_chosen_by_pattern_and_keep_their_numbers():
    chosen = conditions("cart_taps", {}, ["medium*"])
    assert [(each.number, each.name) for each in chosen] == [(2, "medium position"), (5, "medium velocity")]


def test_time_is_aligned_on_the_first_tap_or_else_the_first_event(write):
    step, tap = {"at_s": 1, "reference": 0.1}, {"at_s": 2, "tap_deg_s": 9}
    aligned = [conditions(write(events=events))[0].align_tick for events in ([tap, step], [step], [])]
    assert aligned == [400, 200, 0]


def test_scattered_taps_repeat_and_have_the_spread_that_was_asked(write):
    (condition,) = conditions(write(events=[{"at_s": 1, "tap_deg_s": 40, "tap_sd_deg_s": 4}]))
    sizes = [Trial(condition, number).taps[0][1] for number in range(1, 1001)]
    assert Trial(condition, 7).taps == [(200, sizes[6])]
    assert (statistics.fmean(sizes), statistics.stdev(sizes)) == pytest.approx((40, 4), abs=0.4)
