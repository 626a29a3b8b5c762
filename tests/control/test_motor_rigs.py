"""Furutas and carts on a DC motor or an ideal drive: published models, and every law."""

import math

import mujoco
import numpy as np
import pytest

from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig, write_rig_copy
from pendulum_description.urdf import to_urdf
from pendulum_lab import api
from support import LAWS, MOTOR_RIGS, ROOT, assert_recovered, command, pendulum, session, simulate

HOBBY = str(ROOT / "examples/hobby_cart.yaml")
# The last two rows of a, and of b.
MODELS = {
    "qube_servo2": ([[0, -149.2751, -2.0886, 0], [0, 261.6091, 2.0643, 0]], [49.7275, -49.1493]),
    "ip02": ([[0, -2.2646, -15.860, 0.0073], [0, 27.824, 36.547, -0.0896]], [2.2734, -5.2389]),
    "ctms": ([[0, -2.6727, -0.1818, 0], [0, 31.1818, 0.4545, 0]], [1.8182, -4.5455]),
}
# Q, R, whether it is sampled, and K.
GAINS = [
    ("qube_servo2", (1, 1, 1, 1), 1, False, (-1, -34.259, -1.2681, -3.0785)),
    ("qube_servo2", (1, 1, 1, 1), 1, True, (-0.9156, -31.956, -1.1655, -2.8515)),
    ("ip02", (35, 350, 0.1, 0.1), 0.02, False, (-41.833, -182.74, -46.560, -25.963)),
    ("ctms", (5000, 100, 0, 0), 1, False, (-70.7107, -105.5298, -37.8345, -20.9238)),
    ("ctms", (5000, 100, 0, 0), 1, True, (-61.9933, -95.0597, -33.504, -18.83)),
]


@pytest.mark.parametrize("rig", MOTOR_RIGS)
def test_design_gives_the_published_model(rig):
    found, (a, b) = api.design(rig), MODELS[rig]
    assert found["states"] == ["base_position", "pole_angle", "base_velocity", "pole_rate"]
    assert np.array(found["a"])[2:] == pytest.approx(np.array(a), rel=1e-3, abs=5e-5)
    assert np.ravel(found["b"])[2:] == pytest.approx(b, rel=1e-3)


@pytest.mark.parametrize(("rig", "q", "r", "discrete", "gains"), GAINS)
def test_design_gives_the_published_gains(rig, q, r, discrete, gains):
    names = (f"lqr.q_{state}" for state in ("base_position", "pole_angle", "base_velocity", "pole_rate"))
    settings = dict(zip(names, q, strict=True)) | {"lqr.r": r, "lqr.discrete": discrete}
    assert api.design(rig, settings=settings)["gains"] == pytest.approx(gains, rel=1e-3)


# The force of a volt, the force against a unit of speed, and the hinge's damping.
_PINION = 3.71 / 0.00635
DRIVES = {
    "qube_servo2": (0.042 / 8.4, 0.042**2 / 8.4, 0.0),
    "ip02": (_PINION * 0.00767 / 2.6, (_PINION * 0.00767) ** 2 / 2.6 + 4.3, 0.0024),
    "ctms": (1.0, 0.1, 0.0),
}


@pytest.mark.parametrize("name", MOTOR_RIGS)
def test_the_nonlinear_model_is_mujocos_on_our_urdf(name):
    rig, (per_input, drag, hinge) = load_rig(name), DRIVES[name]
    model = mujoco.MjModel.from_xml_string(to_urdf(rig))
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    model.opt.gravity[2], model.dof_damping[:] = -rig.gravity, (drag, hinge)
    data, ours = mujoco.MjData(model), api.nonlinear_model(name)
    for *state, applied in np.random.default_rng(0).uniform(-3, 3, (40, 5)):
        data.qpos[:], data.qvel[:], data.qfrc_applied[0] = state[:2], state[2:], per_input * applied
        mujoco.mj_forward(model, data)
        assert ours.dynamics(0, state, [applied])[2:] == pytest.approx(data.qacc, rel=1e-3, abs=1e-3)


def assert_held(run, rig):
    assert (run.summary["balanced"], run.summary["fault"]) == (True, "")
    assert np.abs(run.pole_angle_rad[-50:]).max() < math.radians(2)
    assert run.summary["peak_base_position"] < load_rig(rig).actuator().travel


@pytest.mark.parametrize("rig", [*MOTOR_RIGS, HOBBY], ids=lambda rig: rig[-15:])
@pytest.mark.parametrize("law", [*LAWS, "manual", "mpc"])
class TestEveryLaw:
    def test_swings_up_in_ten_seconds_and_takes_a_tap(self, rig, law):
        run = simulate(18, {"tap.schedule": "12:40"}, rig=rig, controller=law, start="hanging")
        assert_held(run, rig)
        assert run.summary["up_time_s"] < 10

    def test_takes_a_tap_over_a_slow_link_that_loses_a_fifth(self, rig, law):
        link = {"link.delay_ms": 30, "link.loss": 0.2, "tap.schedule": "2:40"}
        assert_held(simulate(8, link, rig=rig, controller=law), rig)


@pytest.mark.parametrize("rig", MOTOR_RIGS)
class TestEachRig:
    @pytest.mark.parametrize("estimator", ["derivative", "luenberger"])
    def test_the_other_estimators(self, rig, estimator):
        assert_held(
            simulate(18, {"tap.schedule": "12:40"}, rig=rig, estimator=estimator, start="hanging"), rig
        )

    @pytest.mark.parametrize("law", LAWS)
    def test_velocity_mode(self, rig, law):
        speed = 0.1 * load_rig(rig).actuator().travel
        run = simulate(6, rig=rig, controller=law, mode="velocity", reference=speed)
        assert run.base_velocity[run.time_s > 3].mean() == pytest.approx(speed, rel=0.1)

    def test_a_new_law_and_reference_in_mid_run(self, rig):
        run, there = session(rig=rig), 0.2 * load_rig(rig).actuator().travel
        run.advance(1)
        run.change({"controller": "pole_placement", "reference": there})
        run.advance(9)
        assert run.result().base_position[-1] == pytest.approx(there, rel=0.1)

    def test_a_stopped_rig_comes_to_rest_off_its_stops(self, rig):
        run = session({"tap.schedule": "1:80"}, rig=rig)
        run.advance(1.15)
        run.stop()
        run.advance(6)
        result = run.result()
        # The swinging pole still rocks the base, and the drive only brakes that.
        assert result.input[-300:] @ result.base_velocity[-300:] <= 0
        assert np.ptp(result.base_position[-100:]) < 0.1 * load_rig(rig).actuator().travel
        assert run.summary()["peak_base_position"] < load_rig(rig).actuator().travel

    def test_a_perfect_start_stays_calm(self, rig):
        assert_recovered(simulate(6, rig=rig), rig)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stepper": {"steps_per_rev": 1600}}, "stepper.*motor|motor.*stepper"),
        ({"motor": None}, "drive"),
        ({"cart.coulomb_friction": 50.0}, "friction"),
        ({"base_encoder": None}, "base_encoder"),
    ],
)
def test_a_rig_that_cannot_be_driven_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        write_rig_copy(load_rig("ip02"), changes, tmp_path / "rig.yaml")


@pytest.mark.parametrize(("rig", "law"), list(zip(MOTOR_RIGS, LAWS[1:], strict=True)))
def test_live_on_the_nodes_it_gives_the_batch_runs_numbers_and_a_report(tmp_path, capsys, rig, law):
    words = ["--rig", rig, "--controller", law, "--start", "hanging", "--duration", 7, "--tap", "5:40"]
    live = pendulum("run", *words, "--lockstep", "--csv", tmp_path / "live.csv", "--record", tmp_path / "bag")
    assert live.returncode == 0, live.stderr
    command(capsys, "simulate", *words, "--csv", tmp_path / "batch.csv")
    assert (tmp_path / "live.csv").read_text() == (tmp_path / "batch.csv").read_text()
    assert command(capsys, "report", tmp_path / "bag")[0] == 0
