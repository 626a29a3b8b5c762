"""Driven rigs of each kind, against the published values in their rig files."""

import numpy as np
import pytest

from identification.truth import write_csv
from pendulum_common.errors import InputError
from pendulum_identification import identify
from pendulum_lab.running.batch import Session
from pendulum_lab.running.batch_recording import record_session
from pendulum_lab.running.lab_setup import prepare

# gravity, input gain
TRUTH = {"furuta": (100.7268, 1.950876), "cart": (41.493, 4.2296), "dc_motor": (49.003, 7.9923)}
COLUMNS = ("time_s", "pole_angle_rad", "base_position", "base_velocity", "input")


def run(rig, seconds=12, **settings):
    session = Session(prepare({"rig": rig, **settings}))
    session.advance(seconds)
    return session.result()


def bag(folder, rig, steps=(0.0,), **settings):
    session = Session(prepare({"rig": rig, **settings}))
    with record_session(session, folder):
        for reference in steps:
            session.change({"reference": reference})
            session.advance(12 / len(steps))
    return folder


def assert_is(result, rig, tolerance):
    drive = result.drive
    assert drive.kind == rig
    for estimate, true in zip((drive.gravity_per_s2, drive.input_gain), TRUTH[rig], strict=True):
        assert estimate.value == pytest.approx(true, rel=tolerance)
        assert estimate.low < true < estimate.high
    if rig == "dc_motor":
        assert drive.dead_zone.value == pytest.approx(0.4, rel=0.1)


@pytest.mark.parametrize("rig", TRUTH)
def test_our_csv_of_a_tapped_rig_needs_no_flags(tmp_path, rig):
    result = run(rig, **{"tap.schedule": "2:40,7:-30"})
    path = write_csv(tmp_path / "run.csv", {name: getattr(result, name) for name in COLUMNS})
    assert_is(identify(path), rig, 0.02)


@pytest.mark.parametrize("rig", ["furuta", "cart"])
def test_a_bag_of_a_swing_up(tmp_path, rig):
    assert_is(identify(bag(tmp_path / "bag", rig, start="hanging")), rig, 0.01)


def test_a_bag_of_a_motor_stepping_its_reference(tmp_path):
    assert_is(identify(bag(tmp_path / "bag", "dc_motor", steps=(0.3, -0.2, 0.1, -0.3))), "dc_motor", 0.03)


@pytest.mark.parametrize("rig", TRUTH)
def test_quiet_balancing_is_too_small_to_tell(tmp_path, rig):
    result = identify(bag(tmp_path / "bag", rig))
    assert result.quality == "poor"
    assert result.natural_frequency_rad_s is None
    assert "too small" in result.notes[0]


def test_another_logger_with_its_own_units_zero_and_direction(tmp_path):
    result = run("cart", start="hanging")
    columns = {
        "ms": result.time_s * 1e3,
        "a": (77 - np.degrees(result.pole_angle_rad)) % 360,
        "b": result.base_position * 1e3,
    }
    path = write_csv(tmp_path / "log.csv", {name: values[::2] for name, values in columns.items()})
    with pytest.raises(InputError, match="--base-unit"):
        identify(path, angle="a", base="b")
    found = identify(path, angle="a", base="b", base_unit="mm")
    assert found.drive.gravity_per_s2.value == pytest.approx(TRUTH["cart"][0], rel=0.01)
    assert found.drive.input_gain.value == pytest.approx(-TRUTH["cart"][1], rel=0.01)
    assert "negative" in found.notes[0]


def test_a_driven_fit_without_a_drive_is_refused(tmp_path):
    result = run("cart", 4)
    path = write_csv(tmp_path / "log.csv", {name: getattr(result, name) for name in COLUMNS[:2]})
    with pytest.raises(InputError, match="--base"):
        identify(path, motion="driven")
