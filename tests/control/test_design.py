"""Gains, poles and margins against published values and python-control."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import control
from pendulum_common.errors import InputError
from pendulum_control.analysis import ClosedLoop
from pendulum_control.controller import Controller
from pendulum_control.controller_schema import controller_schema
from pendulum_control.estimators.choice import luenberger_gain
from pendulum_control.laws.catalogue import laws
from pendulum_description.linear import POLE_STATES, LinearModel
from pendulum_description.rig import load_rig
from pendulum_lab.api import design
from support import KINDS, LAWS, RIGS


def rounded_furuta():
    linear = load_rig("furuta").linearise()
    linear.a[3, 1], linear.b[3] = 100.8, -1.952
    return linear


def papers_cart():
    """In the paper's signs."""
    a = np.array([[0, 1, 0, 0], [41.444, -0.1692, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0]])
    b = np.array([4.22467, -0.1692 * 4.22467, 1, 0])
    return LinearModel((*POLE_STATES, "base_position", "integral"), a, b)


def defaults(name):
    return controller_schema(load_rig(name)).resolve({})


@pytest.mark.parametrize(
    ("law", "gains", "margin_ms"),
    [
        ("lqr", [-0.707107, -117.182592, -1.358304, -11.863041], 55),
        ("pole_placement", [-2.232143, -193.151713, -4.702381, -15.728679], 41),
    ],
)
def test_the_furuta_gains_and_margins_are_the_published_ones(law, gains, margin_ms):
    linear = rounded_furuta()
    ours = laws()[law].gains(linear, defaults("furuta"))
    assert ours == pytest.approx(gains, abs=1e-6)
    assert 1000 * ClosedLoop(linear, ours).delay_margin() == pytest.approx(margin_ms, abs=0.6)
    assert design("furuta", law)["gains"] == pytest.approx(gains, rel=1e-3)


def test_the_furuta_pd_gains_are_the_published_ones_also_in_steps():
    assert laws()["pd"].gains(rounded_furuta(), defaults("furuta"))[[1, 3]] == pytest.approx(
        [-166.906, -12.295], abs=1e-3
    )
    steps = design("furuta", "pd")["stepper_gains"]
    assert [-steps[1], -steps[3]] == pytest.approx([742, 54.6], rel=2e-3)


def test_the_furuta_has_its_published_smc_filter_and_moves():
    values = defaults("furuta")
    names = [
        "lambda",
        "reaching_deg_s2",
        "boundary_deg_s",
        "max_angle_deg",
        "base_scale",
        "gate_deg",
        "gate_deg_s",
    ]
    assert [values[f"smc.{name}"] for name in names] == [15, 800, 50, 25, 1, 5, 150]
    assert np.degrees([values["move.speed"], values["move.acceleration"]]) == pytest.approx(
        [12, 60], rel=1e-4
    )
    assert (values["move.gate_deg"], values["move.gate_deg_s"], values["derivative.cutoff"]) == (5, 80, 450)


def test_the_cart_gains_are_the_papers():
    linear, values, lqr = papers_cart(), defaults("cart"), laws()["lqr"]
    assert lqr.gains(linear, values) == pytest.approx([5.051359, 0.758702, -4.441227, -4.472136], abs=2e-5)
    assert lqr.gains(linear.only(POLE_STATES), values) == pytest.approx([3.247839, 0.473410], abs=2e-5)
    assert luenberger_gain(linear, values) == pytest.approx([12.746113, 80.731703], abs=2e-4)
    assert design("cart")["gains"] == pytest.approx([-4.9768, -0.7544, -4.4265, -4.4721], abs=1e-4)


def test_the_carts_feed_forward_is_minus_one():
    law = Controller(load_rig("cart"), {"mode": "velocity"}).loop.planner.supervisor.balance.law
    assert law.command((0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0)) == pytest.approx(-1, abs=1e-9)


def test_the_medium_poles_controller_is_unstable_on_the_long_pole():
    figures = design("cart_long", settings={"design_rig": "cart", "estimator": "luenberger"})
    assert max(figures["poles"]) == pytest.approx([0.6, 5.3], abs=0.05)
    assert (figures["stable"], figures["delay_margin_s"]) == (False, 0)


@pytest.mark.parametrize(
    ("weights", "gains", "margin_ms"),
    [
        ({"lqr.q_pole_angle": 1010, "lqr.q_pole_rate": 15.7}, [106.8169, 13.2711], 14),
        ({}, [220.1116, 26.0793], 7),
    ],
)
def test_the_dc_motor_gains_and_margins_are_the_published_ones(weights, gains, margin_ms):
    figures = design("dc_motor", settings=weights)
    assert figures["gains"] == pytest.approx(gains, abs=1e-4)
    assert figures["integral_gain"] == 75
    assert 1000 * figures["delay_margin_s"] == pytest.approx(margin_ms, abs=0.6)


def test_brysons_rule_is_one_over_the_square():
    limits = {"bryson.max_pole_angle": 0.02, "bryson.max_pole_rate": 0.25, "bryson.max_input": 4}
    direct = {"lqr.q_pole_angle": 2500, "lqr.q_pole_rate": 16, "lqr.r": 0.0625}
    by_rule = design("dc_motor", settings={"lqr.weights": "bryson", **limits})["gains"]
    assert by_rule == pytest.approx(design("dc_motor", settings=direct)["gains"])


@pytest.mark.parametrize("name", RIGS)
@pytest.mark.parametrize("law", LAWS)
def test_poles_and_delay_margin_agree_with_python_control(name, law):
    figures = design(name, law, {"integral.gain": 0} if name == "dc_motor" else {})
    loop = control.ss(figures["a"], np.c_[figures["b"]], [figures["gains"]], 0)
    poles = np.sort_complex(control.feedback(loop).poles())
    assert np.poly([complex(*pole) for pole in figures["poles"]]) == pytest.approx(np.poly(poles), rel=1e-6)
    _, phase_margins, _, _, crossovers, _ = control.stability_margins(loop, returnall=True)
    assert figures["delay_margin_s"] == pytest.approx(
        min(np.radians(phase_margins % 360) / crossovers), rel=1e-4
    )


def test_the_carts_transfer_function_is_the_papers():
    figures, inertia = design("cart"), 2.4e-3 + 0.207 * 0.167**2
    assert figures["transfer_function"]["numerator"] == pytest.approx([-0.207 * 0.167 / inertia, 0])
    omega = math.sqrt(0.207 * 9.81 * 0.167 / inertia)
    assert figures["transfer_function"]["denominator"] == pytest.approx([1, 3.36e-4 / inertia, -(omega**2)])
    assert figures["damping_ratio"] == pytest.approx(3.36e-4 / (2 * omega * inertia))


@given(st.floats(4, 12), st.floats(0.4, 1.5), st.floats(0.3, 2), st.sampled_from(["furuta", "cart"]))
def test_pole_placement_puts_the_poles_where_asked(omega, zeta, slow, name):
    values = {"omega": omega, "zeta": zeta, "slow_omega": slow, "slow_zeta": 1}
    linear = load_rig(name).linearise()
    gains = laws()["pole_placement"].gains(linear, {f"pole_placement.{key}": v for key, v in values.items()})
    wanted = np.convolve([1, 2 * zeta * omega, omega**2], [1, 2 * slow, slow**2])
    assert np.poly(ClosedLoop(linear, gains).matrix) == pytest.approx(wanted)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("law", [*LAWS, "manual"])
def test_each_running_law_has_the_gains_that_design_prints(name, law):
    """For the cart this solves u = law(state) with the rate and velocity that u itself brings about."""
    controller = Controller(load_rig(name), {"controller": law})
    supervisor = controller.loop.planner.supervisor
    for state_name, gain in controller.design.named_gains.items():
        x = {state_name: 1e-7}
        velocity = -gain * 1e-7 if name == "cart" else x.get("base_velocity", 0.0)
        rate = x.get("pole_rate", 0.0) - supervisor.model.carry * velocity
        state = (x.get("base_position", 0.0), x.get("pole_angle", 0.0), velocity, rate)
        command = supervisor.balance.law.command(state, (0.0, 0.0, 0.0, x.get("integral", 0.0)))
        assert command / 1e-7 == pytest.approx(-gain, rel=1e-5)


def test_smc_drives_the_surface_to_zero_at_its_reaching_rate_far_from_upright():
    supervisor = Controller(load_rig("furuta"), {"controller": "smc"}).loop.planner.supervisor
    angle, velocity, rate = 0.4, 3.0, 1.0
    command = supervisor.balance.law.command((0.0, angle, velocity, rate), (0.0, 0.0, 0.0, 0.0))
    sine, cosine = math.sin(angle), math.cos(angle)
    turning = 100.7268 * sine + sine * cosine * velocity**2 - 1.950876 * cosine * command
    assert turning + 15 * rate == pytest.approx(-math.radians(800), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("furuta", {"controller": "manual", "manual.k_pole_angle": -10}, "unstable, with an eigenvalue at"),
        (
            "furuta",
            {"controller": "pd", "pd.outer_omega": 5, "pd.outer_zeta": 3},
            "unstable, with an eigenvalue at",
        ),
        ("furuta", {"integral.gain": 5}, "unstable, with an eigenvalue at"),
        ("dc_motor", {"lqr.r": 0.001}, "unstable when sampled at 200 Hz"),
        (
            "dc_motor",
            {"estimator": "derivative", "derivative.cutoff": 20, "lqr.r": 0.04},
            "derivative.cutoff",
        ),
        ("dc_motor", {"mode": "velocity"}, "mode cannot be 'velocity'"),
        ("cart", {"design_rig": "furuta"}, "same kind"),
    ],
)
def test_a_design_that_cannot_work_is_refused(name, settings, message):
    with pytest.raises(InputError, match=message):
        design(name, settings=settings)


def test_gains_that_are_too_stiff_for_200_hz_pass_at_1_khz():
    assert design("dc_motor", settings={"lqr.r": 0.01, "rate_hz": 1000})["stable"]
