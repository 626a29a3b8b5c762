"""The built-in rigs against their published constants."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pendulum_common import wire
from pendulum_description.dynamics import sine_and_cosine, wrap
from pendulum_description.rig import built_in_rigs, load_rig
from support import RIGS


def test_the_built_in_rigs_are_the_documented_ones():
    assert built_in_rigs() == sorted({*RIGS, "qube_servo2", "ip02", "ctms"})


def test_the_furuta_constants_follow_from_its_parts():
    rig = load_rig("furuta")
    body, pole, inertia = rig.pole.body, rig.pole_equation(), rig.hinge_inertia
    assert (body.mass, body.centre_of_mass) == pytest.approx((0.011962069, 0.087679158), rel=1e-7)
    assert inertia == pytest.approx(1.0214723e-4, rel=1e-7)
    assert (pole.gravity * inertia, pole.coupling * inertia) == pytest.approx((1.0288965e-2, 1.9927659e-4))
    assert rig.yaw_inertia == pytest.approx(1.103696e-3)
    assert (pole.gravity, pole.coupling) == pytest.approx((100.7268, 1.950876))


def test_the_furuta_limits_are_its_firmwares():
    actuator, per_step = load_rig("furuta").actuator(), math.tau / 1600
    assert actuator.period == 1 / 200
    assert (actuator.max_effort, actuator.max_speed) == pytest.approx((20000 * per_step, 15000 * per_step))
    assert actuator.travel == pytest.approx(math.radians(80))


def test_the_dc_motor_has_its_published_model():
    linear = load_rig("dc_motor").linearise()
    assert [*linear.a[1], linear.b[1]] == pytest.approx([49.003, -2.2911, 7.9923], rel=3e-5)


@pytest.mark.parametrize(("name", "hertz"), [("cart_short", 1.25), ("cart", 1.03), ("cart_long", 0.74)])
def test_the_carts_have_their_fitted_frequencies(name, hertz):
    assert load_rig(name).natural_frequency / math.tau == pytest.approx(hertz, abs=0.005)


def test_changing_the_pole_needs_no_new_firmware_but_changing_the_drive_does():
    assert load_rig("cart").rig_id == load_rig("cart_long").rig_id
    assert len({load_rig(name).rig_id for name in ("cart", "furuta", "dc_motor")}) == 3


@given(st.floats(-1e4, 1e4))
def test_wrapping_keeps_the_direction_and_lands_in_one_turn(angle):
    assert -math.pi <= wrap(angle) <= math.pi
    assert np.exp(1j * wrap(angle)) == pytest.approx(np.exp(1j * angle), abs=1e-9)


def test_hanging_wraps_to_plus_pi():
    assert wrap(-math.pi) == wrap(math.pi) == math.pi


@given(st.floats(1e-20, 1e6), st.sampled_from([-1, 1]))
def test_rounding_to_a_message_field_gives_the_nearest_float32(size, sign):
    value = sign * size
    rounded = wire.to_float32(value)
    assert rounded == float(np.float32(rounded))
    assert abs(rounded - value) <= abs(float(np.float32(value)) - value)


def test_the_pole_angle_runs_on_through_the_counters_wrap():
    decoder, state = load_rig("cart").decoder(), wire.EncoderState()
    angles = []
    for count in range(2**31 - 3, 2**31 + 3):
        state.pole_count = wire.signed32(count)
        angles.append(decoder.pole_angle(state))
    assert np.diff(angles) == pytest.approx(math.tau / 2400)


@pytest.mark.parametrize("name", ["furuta", "cart"])
@given(seed=st.integers(0, 2**32))
def test_no_run_of_inputs_takes_a_stepper_past_its_limits(name, seed):
    actuator, chance = load_rig(name).actuator(), np.random.default_rng(seed)
    position = velocity = 0.0
    for wanted in np.repeat(chance.normal(0, 200, 6), chance.integers(1, 250, 6)).tolist():
        acceleration = actuator.acceleration(actuator.limit(wanted, position, velocity)[0], velocity)
        position += (velocity + acceleration * actuator.period / 2) * actuator.period
        velocity += acceleration * actuator.period
        assert abs(acceleration) <= actuator.max_effort * (1 + 1e-9)
        assert abs(velocity) <= actuator.max_speed * (1 + 1e-9)
        assert abs(position) < actuator.travel


def test_the_series_agrees_with_the_c_library_to_the_last_place():
    for angle in [0.0, 1e-300, 0.1, *np.linspace(-0.3, 0.3, 6001).tolist(), math.pi]:
        for ours, true in zip(sine_and_cosine(angle), (math.sin(angle), math.cos(angle)), strict=True):
            assert abs(ours - true) <= math.ulp(true), angle
