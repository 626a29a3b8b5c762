"""The Gymnasium environments, and policies as laws."""

import gymnasium
import numpy as np
import onnx
import pytest
from gymnasium.utils.env_checker import check_env
from onnx import TensorProto, helper, numpy_helper

import pendulum_lab.gym  # noqa: F401
from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig
from pendulum_lab import api

BALANCE, SWING_UP = "PendulumLab/Balance-v0", "PendulumLab/SwingUp-v0"


def lqr_weights(name="furuta"):
    """LQR as a policy: action = weights @ observation."""
    rig, gains = load_rig(name), list(api.design(name)["published_gains"].values())
    actuator = rig.actuator()
    scales = (actuator.travel, 1, actuator.max_speed, rig.natural_frequency)
    return np.insert(-np.multiply(gains, scales) / actuator.max_effort, 1, 0).astype(np.float32)


@pytest.mark.parametrize("task", [BALANCE, SWING_UP])
@pytest.mark.parametrize("rig", ["furuta", "cart", "dc_motor", "qube_servo2"])
def test_gymnasiums_own_check(task, rig):
    check_env(gymnasium.make(task, rig=rig).unwrapped, skip_render_check=True)


def test_a_picture_shows_the_pole_where_it_is():
    pictures = []
    for task in (BALANCE, SWING_UP):
        env = gymnasium.make(task, render_mode="rgb_array")
        check_env(env.unwrapped)
        env.reset(seed=0)
        pictures.append(env.render())
    assert pictures[0].dtype == np.uint8
    assert not np.array_equal(*pictures)


def test_the_seed_draws_the_model():
    env = gymnasium.make(BALANCE, randomise=0.2)
    first, again, other = (env.reset(seed=seed)[1] for seed in (1, 1, 2))
    assert first == again != other
    assert 0.8 <= first["plant.gravity_scale"] <= 1.2


def test_lqr_lasts_a_whole_episode_in_each_of_a_vector_and_nothing_does_not():
    rigs, weights = gymnasium.make_vec(BALANCE, 3, settings={"duration_s": 3}), lqr_weights()
    observations, _ = rigs.reset(seed=0)
    lost = np.zeros(3, bool)
    for _ in range(600):
        observations, _, ended, timed_out, _ = rigs.step((observations @ weights * [1, 1, 0])[:, None])
        lost |= ended
    assert (lost.tolist(), timed_out[:2].tolist()) == ([False, False, True], [True, True])


@pytest.mark.parametrize("delay_ms", [0, 15])
def test_a_policy_as_a_law_sees_the_very_observations_of_the_environment(tmp_path, delay_ms):
    weights, settings = lqr_weights(), {"link.delay_ms": delay_ms, "tap.schedule": "0.5:30"}
    env = gymnasium.make(BALANCE, settings=settings)
    observation, drawn = env.reset(seed=4)
    trained = []
    for _ in range(200):
        trained.append(observation)
        observation = env.step(np.array([observation @ weights]))[0]
    law, seen = tmp_path / "mine.py", tmp_path / "seen.bin"
    law.write_text(
        f"import numpy as np\nWEIGHTS = np.float32({weights.tolist()})\ndef policy(observation):\n"
        f"    with open({str(seen)!r}, 'ab') as file:\n        file.write(observation.tobytes())\n"
        "    return observation @ WEIGHTS\n"
    )
    api.simulate(
        "furuta", law, settings | drawn | {"initial.scatter_deg": 4.0, "mine.swing_up": True}, duration=2
    )
    assert np.array_equal(np.fromfile(seen, np.float32).reshape(-1, 5)[:200], trained)


def write_onnx(path, weights):
    given, taken = (
        helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, size])
        for name, size in (("x", len(weights)), ("y", 1))
    )
    product = helper.make_node("MatMul", ["x", "w"], ["y"])
    graph = helper.make_graph(
        [product], "lqr", [given], [taken], [numpy_helper.from_array(weights[:, None], "w")]
    )
    onnx.save(helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 13)]), path)
    return path


def test_an_onnx_file_catches_the_swing_up_and_takes_a_tap(tmp_path):
    policy = write_onnx(tmp_path / "policy.onnx", lqr_weights())
    found = api.simulate("furuta", policy, start="hanging", taps=[(6, 40)]).summary
    assert (found["balanced"], found["controller"]) == (True, "policy")


def test_files_that_are_no_policy_are_refused(tmp_path):
    with pytest.raises(InputError, match="5 float32"):
        api.simulate(controller=write_onnx(tmp_path / "four.onnx", np.ones(4, np.float32)))
    (tmp_path / "text.onnx").write_text("hello")
    with pytest.raises(InputError, match="not an ONNX model"):
        api.simulate(controller=tmp_path / "text.onnx")
