"""The worked examples of docs/extending.md, and what goes wrong with laws of one's own."""

import numpy as np
import pytest

from pendulum_common.errors import InputError
from pendulum_control.laws.catalogue import VARIABLE
from pendulum_description.rig import load_rig, write_rig_copy
from support import KINDS, LAWS, ROOT, assert_recovered, simulate

MY_CART = str(ROOT / "examples/my_cart.yaml")
SOFT_LQR = ROOT / "examples/soft_lqr.py"


@pytest.mark.parametrize("law", LAWS)
def test_the_example_rig_swings_up_and_takes_a_tap_with_no_tuning(law):
    run = simulate(22, {"tap.schedule": "12:40"}, rig=MY_CART, controller=law, start="hanging")
    assert_recovered(run, MY_CART)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("law", [*LAWS, "manual"])
def test_every_kind_of_rig_works_without_its_tuning_section(tmp_path, name, law):
    path = str(tmp_path / "untuned.yaml")
    write_rig_copy(load_rig(name), {"tuning": None}, path)
    assert_recovered(simulate(20, {"tap.schedule": "10:40"}, rig=path, controller=law, start="hanging"), path)


@pytest.mark.parametrize("law", LAWS)
def test_a_strong_gearmotor_works_without_tuning(tmp_path, law):
    path = str(tmp_path / "geared.yaml")
    motor = {"motor.torque_constant": 0.6, "motor.back_emf_constant": 0.6, "motor.rotor_inertia": 2e-3}
    write_rig_copy(load_rig("dc_motor"), {"tuning": None, **motor}, path)
    assert_recovered(simulate(8, {"tap.schedule": "5:40"}, rig=path, controller=law, start="hanging"), path)


def test_a_wrong_key_in_the_tuning_section_is_named(tmp_path):
    write_rig_copy(load_rig("cart"), {"tuning.lqr.q_angle": 3}, tmp_path / "rig.yaml")
    with pytest.raises(InputError, match=r"rig\.yaml.*Did you mean 'lqr\.q_pole_angle'"):
        simulate(1, rig=str(tmp_path / "rig.yaml"))


def test_the_example_law_balances_under_its_ceiling(monkeypatch):
    monkeypatch.setenv(VARIABLE, str(SOFT_LQR))
    run = simulate(10, {"tap.schedule": "2:40", "soft_lqr.ceiling": 7}, controller="soft_lqr")
    assert_recovered(run, "furuta")
    assert 5 < np.abs(run.input).max() < 7


@pytest.mark.parametrize("rig", KINDS)
@pytest.mark.parametrize("value", ["math.nan", "math.inf"])
def test_a_law_that_gives_no_number_stops_the_rig(tmp_path, monkeypatch, rig, value):
    (tmp_path / "broken.py").write_text(SOFT_LQR.read_text().replace("ceiling * math.tanh", f"{value} + abs"))
    monkeypatch.setenv(VARIABLE, str(tmp_path / "broken.py"))
    run = simulate(0.2, {"link.delay_ms": 10}, rig=rig, controller="broken")
    assert (run.summary["fault"], run.input.any()) == ("the law gave an input that is not finite", False)


@pytest.mark.parametrize(("source", "message"), [("def (", "does not load"), ("", "has no function")])
def test_a_law_that_does_not_load_is_bad_input(tmp_path, monkeypatch, source, message):
    (tmp_path / "mine.py").write_text(source)
    monkeypatch.setenv(VARIABLE, str(tmp_path / "mine.py"))
    with pytest.raises(InputError, match=message):
        simulate(1)
