"""Bad starts and bad designs: the law gets to try, and each fall names its cause."""

import json
import math

import numpy as np
import pytest

from pendulum_common import wire
from pendulum_common.errors import InputError
from pendulum_control.analysis import closed_loop
from pendulum_control.controller import Controller
from pendulum_control.controller_schema import controller_schema
from pendulum_control.released import BEFORE_IT_EXISTED
from pendulum_description.rig import load_rig
from support import KINDS, session, simulate

UNSTABLE = {"controller": "manual", "manual.k_pole_angle": -40, "allow_unstable": True}
MARGINAL = {"controller": "manual", "manual.k_base_position": 0, "manual.k_base_velocity": 0}


@pytest.mark.parametrize("swings", [True, False])
@pytest.mark.parametrize("angle", [3, -8, 16, -29])
@pytest.mark.parametrize("rig", KINDS)
def test_the_law_tries_any_start_short_of_fallen(rig, angle, swings):
    run = session({"initial.pole_angle_deg": angle, "swing_up.enabled": swings}, rig=rig)
    run.advance(0.005)
    assert run.controller.phase == "balance"


def test_a_start_beyond_the_catch_angle_can_be_recovered():
    run = simulate(3, {"initial.pole_angle_deg": 19}, rig="dc_motor")
    assert np.abs(run.pole_angle_rad).max() < math.radians(19.3)
    assert run.summary["balanced"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"controller": "pole_placement", "initial.pole_angle_deg": 27}, "travel"),
        ({"rig": "cart", "tap.schedule": "1:300"}, "input"),
        (UNSTABLE, "unstable"),
        (
            {"rig": "cart_long", "design_rig": "cart", "estimator": "luenberger", "tap.schedule": "1:40"},
            "unstable",
        ),
        (MARGINAL | {"tap.schedule": "1:60"}, "drift"),
        ({"link.stall_ms": 900, "link.stall_period_s": 2, "tap.schedule": "2.05:40"}, "link"),
        ({"link.delay_ms": 70, "plan.horizon": 1}, "delay"),
    ],
)
def test_a_fall_names_its_cause(settings, cause):
    run = session(settings)
    while not run.controller.falls and run.plant.now < 3000:
        run.advance(0.1)
    assert run.controller.falls[0]["cause"] == cause
    assert run.controller.loop.fault in ("", run.controller.falls[0]["words"])


def test_the_refusal_of_an_unstable_design_names_the_way_to_study_it():
    run = session(controller="manual")
    run.advance(0.1)
    with pytest.raises(InputError, match=r"unstable.*--allow-unstable"):
        run.change({"manual.k_pole_angle": -40})


def test_an_unstable_design_never_drives_a_rig_that_acts_as_firmware():
    run = session(UNSTABLE, interlock=True, start="hanging")
    for _ in range(3):
        run.advance(0.2)
        run.enable()
    run.advance(0.2)
    assert "never for a real rig" in run.controller.loop.fault
    assert not run.result().input.any()


def test_nor_one_that_another_controller_left_enabled():
    run = session({"interlock": True, "swing_up.enabled": False}, start="hanging")
    run.advance(0.1)
    run.enable()
    run.advance(0.1)
    assert run.plant.drive.fault == wire.FAULT_NONE
    run.controller = Controller(run.rig, UNSTABLE, 2)
    run.advance(0.5)
    assert not run.result().input.any()


def test_nor_can_a_real_rig_be_retuned_into_one():
    run = session(controller="manual", interlock=True, allow_unstable=True)
    run.advance(0.1)
    with pytest.raises(InputError, match="real rig"):
        run.change({"manual.k_pole_angle": -40})


@pytest.mark.parametrize(
    ("settings", "stability", "drifting"),
    [
        ({}, "stable", ()),
        (MARGINAL, "marginal", ("base_position", "base_velocity")),
        ({"controller": "manual", "manual.k_base_position": 0}, "marginal", ("base_position",)),
        (UNSTABLE, "unstable", ()),
    ],
)
def test_a_marginal_design_is_told_from_a_stable_one(settings, stability, drifting):
    rig = load_rig("furuta")
    controller = Controller(rig, settings)
    loop = closed_loop(controller.design, rig, rig, controller.values)
    assert (controller.design.stability, loop.stability, loop.drifting) == (stability, stability, drifting)


def test_a_rig_that_is_not_homed_is_not_driven_and_the_user_is_told_to_home_it():
    run = session(interlock=True, start="hanging")
    run.plant.drive.fault = wire.FAULT_NOT_HOMED
    run.advance(0.1)
    run.enable()
    run.advance(0.1)
    assert (run.controller.phase, run.controller.loop.enabled) == ("idle", False)
    assert "home" in run.controller.loop.refusal().lower()
    assert not run.result().input.any()


@pytest.mark.parametrize("rig", KINDS)
def test_a_snapshot_that_lacks_a_parameter_gets_the_behaviour_from_before_it(rig):
    snapshot = json.loads(json.dumps(Controller(load_rig(rig), {}).snapshot()))
    added = {name: old for name, old in BEFORE_IT_EXISTED.items() if name in snapshot["parameters"]}
    for name in added:
        del snapshot["parameters"][name]
    assert added
    assert Controller.from_snapshot(snapshot).values.items() >= added.items()


@pytest.mark.parametrize("rig", KINDS)
def test_every_range_has_a_unit_but_for_damping_ratios(rig):
    schema = controller_schema(load_rig(rig))
    assert [name for name, p in schema.items() if p.high and not p.unit and "zeta" not in name] in (
        [],
        ["rate_hz"],
    )
