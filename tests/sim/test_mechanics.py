"""The physics against conservation laws, closed forms and MuJoCo."""

import math

import mujoco
import numpy as np
import pytest
from scipy.special import ellipk

from pendulum_description.dynamics import Pole
from pendulum_description.rig import load_rig
from pendulum_description.urdf import to_urdf
from pendulum_sim.integrator import Integrator
from pendulum_sim.mechanics import Mechanics
from support import simulate

FREE = {"start": "hanging", "start_enabled": False, "initial.scatter_deg": 0}


def frictionless(name, state, travel=0.0):
    rig = load_rig(name)
    pole, base = rig.pole_equation(), rig.base_equation()
    pole.viscous = pole.coulomb = pole.stiction = 0.0
    if base:
        base.viscous = 0.0
    mechanics = Mechanics(pole, base, travel, rig.period, 5)
    mechanics.pushed = base is not None
    mechanics.state = state
    return mechanics


def furuta_energy_and_momentum(state):
    """From the published inertias, not from the rig file."""
    j0, j2, k, g = 1.103696e-3, 1.0214723e-4, 1.9927659e-4, 1.0288965e-2
    _, angle, velocity, rate = state
    yaw = j0 + j2 * math.sin(angle) ** 2
    kinetic = yaw * velocity**2 / 2 + j2 * rate**2 / 2 + k * math.cos(angle) * velocity * rate
    return kinetic + g * math.cos(angle), yaw * velocity + k * math.cos(angle) * rate


def test_a_free_furuta_keeps_its_energy_and_angular_momentum():
    mechanics = frictionless("furuta", (0.0, 0.3, 2.0, 1.0))
    first = furuta_energy_and_momentum(mechanics.state)
    for _ in range(2000):
        mechanics.advance(0.0, 0.0, False)
        assert furuta_energy_and_momentum(mechanics.state) == pytest.approx(first, rel=5e-6)


def test_with_the_driver_off_the_furuta_falls_at_its_published_rate():
    mechanics = frictionless("furuta", (0.0, 1e-6, 0.0, 0.0))
    for _ in range(100):
        mechanics.advance(0.0, 0.0, False)
    assert math.acosh(mechanics.state[1] / 1e-6) / 0.5 == pytest.approx(12.47, abs=0.005)


def mujoco_model(name):
    model = mujoco.MjModel.from_xml_string(to_urdf(load_rig(name)))
    model.opt.timestep, model.opt.integrator = 5e-4, mujoco.mjtIntegrator.mjINT_RK4
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    return model, mujoco.MjData(model)


def test_a_large_swing_of_the_free_furuta_agrees_with_mujoco_on_our_urdf():
    model, data = mujoco_model("furuta")
    data.qpos[:], data.qvel[:] = (0.0, 0.4), (1.0, 0.0)
    mechanics = frictionless("furuta", (0.0, 0.4, 1.0, 0.0))
    for _ in range(600):
        mechanics.advance(0.0, 0.0, False)
        mujoco.mj_step(model, data, 10)
        assert mechanics.state[:2] == pytest.approx(data.qpos, abs=2e-4)


@pytest.mark.parametrize("name", ["furuta", "cart", "dc_motor"])
def test_the_pole_equation_is_mujocos_inverse_dynamics(name):
    rig, (model, data), chance = load_rig(name), mujoco_model(name), np.random.default_rng(1)
    pole = rig.pole_equation()
    pole.viscous = 0.0
    for _ in range(50):
        angle, velocity, rate, acceleration = chance.uniform(-3, 3, 4) * [1, model.nq - 1, 1, model.nq - 1]
        sine, cosine = math.sin(angle), math.cos(angle)
        turning = pole.drift(sine, cosine, velocity, rate) - pole.coupling * cosine * acceleration
        data.qpos[:], data.qvel[:] = (0.0, angle)[-model.nq :], (velocity, rate)[-model.nq :]
        data.qacc[:] = (acceleration, turning)[-model.nq :]
        mujoco.mj_inverse(model, data)
        assert data.qfrc_inverse[-1] == pytest.approx(0, abs=1e-7)
        if arm := rig.base_equation():
            arm.viscous = 0.0
            mechanics = frictionless(name, (0.0, angle, velocity, rate))
            needed = mechanics.needed_force(arm, acceleration) * rig.hinge_inertia
            assert needed == pytest.approx(data.qfrc_inverse[0], abs=1e-7)


def swing(run):
    return np.angle(-np.exp(1j * run.pole_angle_rad))


def period_of(run):
    angle = swing(run)
    before = np.flatnonzero((angle[:-1] < 0) & (angle[1:] >= 0))
    return np.diff(run.time_s[before] - angle[before] / (angle[before + 1] - angle[before]) / 200).mean()


@pytest.mark.parametrize(("name", "hertz"), [("cart_short", 1.25), ("cart", 1.03), ("cart_long", 0.74)])
def test_the_poles_swing_at_their_fitted_frequencies(name, hertz):
    run = simulate(6, FREE | {"initial.pole_angle_deg": 8}, rig=name)
    assert 1 / period_of(run) == pytest.approx(hertz, abs=0.007)


def test_a_swing_from_the_horizontal_has_the_elliptic_period():
    settings = {"initial.pole_angle_deg": 90, "plant.viscous_scale": 0, "plant.coulomb_scale": 0}
    expected = 4 * ellipk(0.5) / load_rig("cart").natural_frequency
    assert period_of(simulate(6, FREE | settings, rig="cart")) == pytest.approx(expected, rel=1e-5)


def test_coulomb_friction_takes_a_fixed_angle_each_swing_and_then_sticks():
    rig = load_rig("cart")
    settings = {"initial.pole_angle_deg": 5, "plant.viscous_scale": 0, "plant.brake_torque": 1.2e-3}
    angle = swing(simulate(8, FREE | settings, rig="cart"))
    sticking_angle = (3.07e-4 + 1.2e-3) / (0.207 * 9.81 * 0.167)
    one_period = round(200 * math.tau / rig.natural_frequency)
    assert angle[0] - angle[one_period // 2 :].max() == pytest.approx(4 * sticking_angle, rel=0.01)
    assert 0 < abs(angle[-1]) <= sticking_angle
    assert np.ptp(angle[-200:]) == 0


def test_the_paddle_slows_a_swing_as_drag_in_rate_squared_does():
    """Small swings lose amplitude as 1/a = 1/a0 + 4 c ω t / 3π."""
    rig, drag = load_rig("cart"), 1e-3
    settings = {"plant.viscous_scale": 0, "plant.coulomb_scale": 0, "plant.paddle_drag": drag}
    run = simulate(20, FREE | settings | {"initial.pole_angle_deg": 10}, rig="cart")
    last = len(run.time_s) - 200 + np.argmax(swing(run)[-200:])
    growth = 4 * drag / rig.hinge_inertia * rig.natural_frequency * run.time_s[last] / (3 * math.pi)
    assert 1 / swing(run)[last] == pytest.approx(1 / math.radians(10) + growth, rel=0.01)


def test_a_base_that_hits_its_stop_halts_and_throws_the_pole_forward():
    mechanics = frictionless("furuta", (0.999, 0.0, 2.0, 0.0), travel=1.0)
    mechanics.advance(0.0, 0.0, False)
    assert mechanics.state[0] <= 1.0
    assert mechanics.state[3] == pytest.approx(1.950876 * 2.0, rel=0.01)


def test_a_motor_asked_for_too_much_loses_steps_and_the_rig_notices():
    run = simulate(3, {"plant.torque_scale": 0.02}, start="hanging")
    assert "lost steps" in run.summary["fault"]


def test_the_arm_is_held_when_stopped_unless_it_is_released():
    settings = FREE | {"initial.pole_angle_deg": 90}
    assert np.ptp(simulate(2, settings).base_position) == 0
    assert np.ptp(simulate(2, settings, release_when_stopped=True).base_position) > 0.1


def test_a_part_that_comes_to_rest_at_the_very_end_of_a_step_stays_finite():
    integrator = Integrator(Pole(0.0, 0.0, 0.0, 0.0, 2.0, 0.0))
    assert integrator.step((0.0, 0.0, 0.0, 1.0), 0.5) == pytest.approx((0, 0.25, 0, 0))
