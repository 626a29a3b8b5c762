"""What the page makes of a lab's topics."""

import json
import math

import numpy as np
import pytest

from pendulum_common.errors import InputError
from pendulum_control.laws.catalogue import VARIABLE
from pendulum_lab.page.trace import MOST_SAMPLES
from pendulum_lab.page.view import LabView
from pendulum_lab.running.lab_setup import prepare, read_parameter_file
from support import KINDS, LAWS, ROOT

SIGNALS = ("pole_angle", "pole_rate", "base_position", "base_velocity", "input", "reference")


def status(tick, **more):
    fields = {"tick": tick, "enabled": True, "phase": "balance", "fault": "", "mode": "position"}
    return fields | dict.fromkeys(SIGNALS, 0.0) | more


def controls(view):
    return {item["name"]: item for group in view.sections(0)["groups"] for item in group["controls"]}


def change(view, values, tick=0):
    view.hear_event("controller", "change", tick, json.dumps(values))


def poles(view):
    return np.array([complex(*pole) for pole in view.sections(0)["loop"]["poles"]])


@pytest.mark.parametrize("rig", KINDS)
@pytest.mark.parametrize("law", LAWS)
def test_only_the_chosen_laws_parameters_are_offered(view_of, rig, law):
    view = view_of(rig=rig)
    change(view, {"controller": law})
    assert {name.partition(".")[0] for name in controls(view)} & set(LAWS) == {law}
    assert not {"rig", "rate_hz", "start_enabled"} & set(controls(view))
    json.dumps(view.sections(0), allow_nan=False)


def test_the_poles_follow_a_change_to_where_it_places_them(view_of):
    view = view_of()
    change(view, {"controller": "pole_placement", "pole_placement.omega": 10.0, "pole_placement.zeta": 0.6})
    assert poles(view) == pytest.approx([-6 - 8j, -6 + 8j, -1, -1], abs=1e-4)


def test_gains_designed_for_another_pole_show_as_unstable(view_of):
    view = view_of(rig="cart_long", design_rig="cart", estimator="luenberger")
    assert view.sections(0)["loop"]["stability"] == "unstable"
    assert poles(view)[-1] == pytest.approx(0.6 + 5.3j, abs=0.05)


def test_a_default_that_is_decades_below_its_range_is_not_at_the_sliders_end(view_of):
    weight = controls(view_of())["lqr.q_pole_angle"]
    assert weight["high"] / weight["value"] > 100
    assert (
        0.2 < math.asinh(weight["value"] / weight["knee"]) / math.asinh(weight["high"] / weight["knee"]) < 0.8
    )


@pytest.mark.parametrize(
    ("rig", "mode", "second", "tracked"),
    [
        ("furuta", "position", "base_position", "base_position"),
        ("cart", "velocity", "base_velocity", "base_velocity"),
        ("dc_motor", "position", "pole_rate", "pole_angle"),
    ],
)
def test_the_reference_is_drawn_on_the_signal_that_follows_it(view_of, rig, mode, second, tracked):
    view = view_of(rig=rig, mode=mode)
    view.hear_status(status(0, mode=mode, phase="swing_up"), 0)
    view.hear_status(status(4, mode=mode), 0)
    assert [item["signal"] for item in view.sections(0)["channels"]] == ["pole_angle", second, "input"]
    assert [sample["tracked"] for sample in view.trace.since(0)] == ["", tracked]


def test_a_scheduled_tap_is_marked_only_once_its_tick_has_come(view_of):
    view = view_of()
    view.hear_event("tapper", "tap", 0, json.dumps({"tick": 100, "rate_change_rad_s": math.radians(-40)}))
    view.hear_status(status(96), 0)
    assert view.sections(0)["marks"] == []
    view.hear_status(status(100), 0)
    assert view.sections(0)["marks"] == [{"kind": "tap", "tick": 100, "text": "tap -40 °/s", "direction": -1}]


def test_the_trace_is_bounded_and_begins_again_with_the_rig():
    view = LabView()
    for tick in range(3 * MOST_SAMPLES):
        view.hear_status(status(tick), 0)
    assert len(view.trace.since(0)) == MOST_SAMPLES
    assert [sample["tick"] for sample in view.trace.since(view.trace.count - 2)] == [tick - 1, tick]
    view.hear_status(status(5, input=math.nan), 0)
    assert view.trace.run == 1
    assert [(sample["tick"], sample["input"]) for sample in view.trace.since(0)] == [(5, None)]


def test_a_lab_that_has_gone_silent_is_not_shown_as_balancing(view_of):
    view = view_of()
    view.hear_status(status(0), at=100)
    view.hear_health(0, "Fine.", {}, at=100)
    assert view.sections(101)["status"]["phase"] == "balance"
    assert (view.sections(110)["status"], view.sections(110)["health"]) == (None, None)


def test_a_controller_that_restarts_with_another_rig_replaces_the_first(view_of):
    view, cart = view_of(), view_of(rig="cart").nodes["controller"]
    snapshot = {"rig_file": cart.rig.text, "parameters": cart.values}
    view.hear_event("controller", "snapshot", 0, json.dumps(snapshot))
    assert view.sections(0) == view_of(rig="cart").sections(0)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("snapshot", ""),
        ("snapshot", "[]"),
        ("snapshot", '{"rig_file": "format_version: 2", "parameters": {}}'),
        ("change", '{"lqr.r": NaN}'),
        ("change", '{"lqr.r": "much"}'),
        ("change", '{"mode": "sideways"}'),
        ("change", '{"controller": []}'),
        ("tap", "{}"),
    ],
)
def test_an_unreadable_event_is_named_and_changes_nothing(view_of, kind, text):
    view = view_of()
    view.hear_event("controller", kind, 0, text)
    assert "cannot read the controller's" in view.sections(0)["problem"]
    assert view.sections(0) | {"problem": ""} == view_of().sections(0)


def test_a_law_that_the_page_has_not_loaded_only_lacks_its_poles(view_of):
    view = view_of()
    change(view, {"controller": "mine", "mine.gain": 2.0})
    assert VARIABLE in view.sections(0)["loop"]["problem"]
    assert "reference" in controls(view)


@pytest.mark.parametrize(
    "settings",
    [
        {"rig": "furuta", "controller": "smc", "smc.lambda": 12.5, "kalman.bias_drift": 5e-06},
        {"rig": "cart_long", "design_rig": "cart", "mode": "velocity"},
        {"rig": "dc_motor", "rate_hz": 500.0, "index_correction": False, "plan.horizon": 8},
    ],
)
def test_a_saved_tuning_gives_the_same_controller_and_pins_nothing_else(view_of, tmp_path, settings):
    view = view_of(settings, reference=0.1, start_enabled=False)
    (tmp_path / "tuning.yaml").write_text(view.tuning())
    setup = prepare(read_parameter_file(str(tmp_path / "tuning.yaml")).settings)
    assert setup.values_of("controller") == prepare(settings).values_of("controller")
    assert set(setup.given_to("simulation")) <= {"rig", "rate_hz"}
    assert "start_enabled" not in setup.given


def test_there_is_no_tuning_before_a_controller_is_heard():
    with pytest.raises(InputError, match="No controller"):
        LabView().tuning()


def test_the_page_names_no_other_host():
    own = [path for path in (ROOT / "src/pendulum_lab/pendulum_lab/page/static").iterdir() if path.is_file()]
    assert own
    for path in own:
        text = path.read_text().replace("http://www.w3.org/2000/svg", "")
        assert "http://" not in text
        assert "https://" not in text
