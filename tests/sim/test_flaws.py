"""Each flaw of a real rig against a closed form or MuJoCo."""

import math

import mujoco
import numpy as np
import pytest

from pendulum_description.rig import load_rig, rig_copy
from pendulum_description.urdf import to_urdf
from pendulum_sim.assembly import build_plant
from pendulum_sim.flaws import in_effect, typical
from pendulum_sim.simulation_schema import simulation_schema
from support import MOTOR_RIGS, RIGS

STILL = {"start": "hanging", "initial.scatter_deg": 0, "encoder.pole_noise_counts": 0}
STIFF_POLE = {"pole.coulomb_friction": 10.0}


def plant_of(name, settings, changes=None, rate_hz=2000):
    rig = rig_copy(load_rig(name), {"rate_hz": rate_hz, **(changes or {})}, "")
    return rig, build_plant(rig, simulation_schema(rig).resolve(STILL | settings))


def path(plant, ticks, step_velocity=0.0, applied=0.0):
    states = []
    for _ in range(ticks):
        plant.move(step_velocity, applied, True)
        states.append(plant.mechanics.state)
    return np.array(states)


def ringing(values, period):
    """The damped frequency and the damping ratio. Peak-to-trough heights leave a slow drift out."""
    turns = np.flatnonzero(np.diff(np.sign(np.diff(values))))[:4] + 1
    heights = np.abs(np.diff(values[turns]))
    decrement = math.log(heights[0] / heights[2])
    return math.tau / ((turns[2] - turns[0]) * period), decrement / math.hypot(math.tau, decrement)


@pytest.mark.parametrize("name", [*RIGS, *MOTOR_RIGS])
def test_the_default_is_ideal_and_realistic_only_fills_in_what_is_off(name):
    rig = load_rig(name)
    values = simulation_schema(rig).resolve({"encoder.pole_lag_ms": 2.0})
    assert in_effect(rig, values) == values
    assert build_plant(rig, values).mechanics.coupler is None
    real = in_effect(rig, values | {"plant.realistic": True})
    assert real["encoder.pole_lag_ms"] == 2.0
    assert set(typical(rig)) <= set(values)


@pytest.mark.parametrize("ratio", [0.02, 0.15])
def test_the_rotor_rings_on_a_spring_of_fifty_times_its_holding_torque(ratio):
    rig, plant = plant_of(
        "furuta",
        {"plant.whole_steps": True, "plant.rotor_damping_ratio": ratio},
        {"arm.viscous_friction": 0.0, "pole.coulomb_friction": 0.0},
    )
    plant.mechanics.state = (1e-4, math.pi - 1.950876e-4, 0.0, 0.0)
    # The published inertias. So quick a shake leaves the pole's own mass behind.
    inertia = 1.103696e-3 - 1.9927659e-4**2 / 1.0214723e-4
    frequency, damping = ringing(path(plant, 400)[:, 2], rig.period)
    assert frequency == pytest.approx(math.sqrt(50 * rig.torque_curve[0] / inertia), rel=0.03)
    assert damping == pytest.approx(ratio, abs=0.005)


def test_whole_steps_rest_only_on_multiples_of_a_step():
    rig, plant = plant_of("furuta", {"plant.whole_steps": True, "plant.rotor_damping_ratio": 0.7}, STIFF_POLE)
    steps = path(plant, 4000, step_velocity=2 * rig.step_size)[:, 0] / rig.step_size
    assert steps[-1] == pytest.approx(4, abs=0.02)
    assert np.mean(np.abs(steps - np.round(steps)) < 0.02) > 0.9


def test_a_belt_and_the_rotors_spring_add_their_stretch():
    rig, plant = plant_of("cart", {"plant.stiffness": 5e3, "plant.tilt_deg": 5.0}, STIFF_POLE)
    rotor = 50 * rig.stepper.holding_torque * rig.shaft_ratio**2
    downhill = (rig.base.mass + rig.pole.body.mass) * rig.gravity * math.sin(math.radians(5))
    assert path(plant, 8000)[-2000:, 0].mean() == pytest.approx(downhill * (1 / 5e3 + 1 / rotor), rel=0.02)


def test_steps_within_the_backlash_leave_the_base_where_it_is():
    changes = {"cart.coulomb_friction": 1.0, **STIFF_POLE}
    rig, plant = plant_of("cart", {"plant.backlash": 0.004}, changes)
    positions = path(plant, 2000, step_velocity=0.01)[:, 0]
    assert positions[: round(0.19 * rig.rate_hz)] == pytest.approx(0)
    assert positions[-1] == pytest.approx(0.01 - 0.002, abs=1e-4)


def test_a_motor_turns_alone_until_its_gears_meet():
    _, plant = plant_of("ip02", {"plant.backlash": 0.002}, STIFF_POLE)
    while plant.mechanics.state[0] == 0:
        plant.move(0.0, 1.0, True)
    assert plant.mechanics.shaft_position() == pytest.approx(0.001, abs=1e-4)
    assert path(plant, 1000, applied=1.0)[-1, 0] > 0.05


@pytest.mark.parametrize(("lean_deg", "moves"), [(2.9, False), (3.1, True)])
def test_the_pole_sticks_until_gravity_beats_its_static_friction(lean_deg, moves):
    weight = 1.0288965e-2
    settings = {
        "plant.pole_static_friction": weight * math.sin(math.radians(3)),
        "initial.pole_angle_deg": lean_deg,
    }
    _, plant = plant_of("furuta", settings)
    assert (np.ptp(path(plant, 200)[:, 1]) > 0) == moves


def test_the_base_breaks_away_at_its_static_friction_and_then_feels_only_coulombs():
    changes = {"cart.coulomb_friction": 1.0, "cart.viscous_friction": 0.0, **STIFF_POLE}
    rig, plant = plant_of("ctms", {"plant.base_static_friction": 2.0}, changes)
    assert path(plant, 100, applied=1.99)[-1, 0] == 0
    assert path(plant, 200, applied=2.01)[-1, 2] == pytest.approx(1.01 / 0.7 * 200 * rig.period, rel=1e-3)


def test_an_off_centre_magnet_errs_by_a_sine_that_is_zero_at_hanging():
    rig, plant = plant_of("furuta", {"encoder.pole_eccentricity_deg": 4})
    angles, zero = np.linspace(-3, 3, 25), plant.pole_encoder.read(0.0)
    read = np.array([plant.pole_encoder.read(angle) - zero for angle in angles]) * rig.pole_per_count
    error = math.radians(4) * (np.sin(angles + 1) - math.sin(1))
    assert read == pytest.approx(angles + error, abs=abs(rig.pole_per_count))


def test_a_lagging_sensor_follows_a_ramp_as_a_first_order_filter():
    rig, plant = plant_of("furuta", {"encoder.pole_lag_ms": 10}, rate_hz=200)
    time = np.arange(20) * rig.period
    read = np.array([plant.pole_encoder.read(20 * now) for now in time]) * rig.pole_per_count
    expected = 20 * (time - 0.01 * (1 - np.exp(-time / 0.01)))
    assert read - read[0] == pytest.approx(expected, abs=abs(rig.pole_per_count))


def test_wild_readings_come_as_often_and_as_far_as_asked():
    rig, plant = plant_of("furuta", {"encoder.pole_wild_per_s": 10, "encoder.pole_wild_deg": 20}, rate_hz=200)
    counts = np.array([plant.pole_encoder.read(0.0) for _ in range(40_000)])
    errors = np.degrees((counts - np.median(counts)) * rig.pole_per_count)
    assert np.count_nonzero(errors) == pytest.approx(2000, abs=3 * math.sqrt(2000))
    assert np.abs(errors).max() == pytest.approx(20, abs=0.2)


@pytest.mark.parametrize("name", ["qube_servo2", "ctms"])
def test_a_stand_that_leans_is_mujocos_with_gravity_turned(name):
    rig, plant = plant_of(name, {"plant.tilt_deg": 8.0}, rate_hz=2000)
    mechanics, tilt = plant.mechanics, math.radians(8)
    mechanics.loose.viscous = mechanics.integrator.pole.viscous = 0.0
    mechanics.state, mechanics.travel = (0.3, 2.5, 0.0, 0.0), 0.0
    model = mujoco.MjModel.from_xml_string(to_urdf(rig))
    model.opt.timestep, model.opt.integrator = rig.period, mujoco.mjtIntegrator.mjINT_RK4
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    model.dof_damping[:] = 0
    model.dof_armature[0] = rig.forcing.inertia
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    # The way that the hinge goes from the centre.
    forward = data.xaxis[0] if rig.kind == "cart" else np.cross(data.xaxis[0], data.xanchor[1])
    downhill = math.sin(tilt) * forward / np.linalg.norm(forward)
    model.opt.gravity[:] = rig.gravity * (downhill - [0, 0, math.cos(tilt)])
    data.qpos[:] = mechanics.state[:2]
    for _ in range(1000):
        mechanics.advance(0.0, 0.0, False)
        mujoco.mj_step(model, data)
    assert mechanics.state[:2] == pytest.approx(data.qpos, abs=5e-3)
