"""Laws with a memory, compensators from python-control, and the models that they are designed on."""

import math

import numpy as np
import pytest
from scipy.io import loadmat

import control
from pendulum_common.errors import InputError
from pendulum_lab import api
from pendulum_lab.running.batch_recording import record_session
from pendulum_lab.running.lab_setup import with_law_added
from pendulum_lab.running.replaying import replay
from support import MOTOR_RIGS, ROOT, command, session

PID, COMPENSATOR = (str(ROOT / "examples" / name) for name in ("pid.py", "compensator.py"))
COUNTER = """
{once}
def build(model, gains, values):
    def law(state, setpoint, memory):
        memory["calls"] = memory.get("calls", 0) + 1
        {more}
        return -sum(gain * value for gain, value in zip(gains.values(), state))
    return law
"""


def law_file(folder, text):
    (folder / "mine.py").write_text(text)
    return str(folder / "mine.py")


def assert_up(run):
    assert (run.summary["balanced"], run.summary["fault"]) == (True, "")
    assert np.abs(run.pole_angle_rad[-100:]).max() < math.radians(1.5)


@pytest.mark.parametrize("rig", ["furuta", "cart", *MOTOR_RIGS])
@pytest.mark.parametrize("law", [PID, COMPENSATOR], ids=["pid", "compensator"])
def test_the_examples_take_a_tap(rig, law):
    assert_up(api.simulate(rig, law, taps=[(2, 30)], duration=12))


def test_the_pids_integral_brings_the_cart_home_against_a_zero_error():
    settings = {"encoder.pole_offset_deg": 0.5, "estimator": "luenberger"}
    ends = [
        api.simulate("cart", PID, settings | {"pid.integral": share}, duration=40).base_position[-400:].mean()
        for share in (0, 0.2)
    ]
    assert abs(ends[1]) < 0.1 * abs(ends[0])


@pytest.mark.parametrize("once", ["", "ONCE_A_TICK = True"])
def test_predictions_leave_no_trace_in_a_laws_memory(tmp_path, once):
    path = law_file(tmp_path, COUNTER.format(once=once, more=""))
    run = session(with_law_added({"controller": path, "link.delay_ms": 10}))
    run.advance(1)
    before = run.controller.loop.memory.kept["calls"]
    run.advance(1)
    assert run.controller.loop.memory.kept["calls"] - before == 200
    assert run.summary()["balanced"]


@pytest.mark.parametrize("law", [PID, COMPENSATOR], ids=["pid", "compensator"])
def test_a_run_with_a_memory_replays_exactly_through_a_retune(tmp_path, law):
    run = session(with_law_added({"rig": "cart", "controller": law, "link.delay_ms": 10, "link.loss": 0.1}))
    run.advance(0.5)
    with record_session(run, tmp_path / "bag"):
        run.advance(1)
        run.change({"reference": 0.05} | ({"pid.outer": 1.0} if law == PID else {}))
        run.advance(1)
    result = replay(tmp_path / "bag")
    assert (result.compared_steps > 300, result.differing_steps) == (True, 0)


def test_an_exception_stops_the_rig_and_shows_the_users_line(tmp_path, capsys):
    path = law_file(tmp_path, COUNTER.format(once="", more="1 / (memory['calls'] < 100)"))
    status, found, errors = command(capsys, "simulate", "--controller", path)
    assert (status, found["phase"], "Traceback" in errors) == (1, "fault", False)
    assert "mine.py, line 6, `1 / (memory['calls'] < 100)`, raised ZeroDivisionError" in found["fault"]


@pytest.mark.parametrize("rig", ["furuta", "cart", "dc_motor", *MOTOR_RIGS])
def test_the_nonlinear_model_linearises_to_the_state_space(rig):
    plant, found = api.state_space(rig), api.design(rig)
    assert plant.state_labels == plant.output_labels == found["states"]
    assert np.sort_complex(control.feedback(plant, np.array([found["gains"]])).poles()).real.max() < 0
    linear = api.nonlinear_model(rig).linearize(np.zeros(plant.nstates), 0)
    assert linear.A[:, :2] == pytest.approx(plant.A[:, :2], rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("period", [0, 0.002, 0.004])
def test_a_transfer_function_runs_continuous_or_sampled(tmp_path, period):
    text = f"""
import control
def compensator(plant):
    s = control.tf("s")
    pd = 40 + 3 * s / (s / 200 + 1)
    return pd.sample({period}, "tustin") if {period} else pd
"""
    settings = {"rate_hz": 500}
    assert_up(api.simulate("dc_motor", law_file(tmp_path, text), settings, taps=[(1, 40)], duration=4))


@pytest.mark.parametrize(
    ("system", "message"),
    [("-40 + 0 * s", "unstable"), ("40 + 3 * s", "more zeros"), ("control.tf(1, 1, 0.0037)", "whole number")],
)
def test_a_compensator_that_cannot_work_is_refused(tmp_path, system, message):
    text = f"import control\ndef compensator(plant):\n    s = control.tf('s')\n    return {system}\n"
    with pytest.raises(InputError, match=message):
        api.simulate("dc_motor", law_file(tmp_path, text))


def test_the_exported_file_holds_the_model_and_the_gains(tmp_path, capsys):
    _, found, _ = command(capsys, "design", "--rig", "ip02", "--export", tmp_path / "model.mat")
    stored = loadmat(tmp_path / "model.mat")
    assert stored["A"] == pytest.approx(np.array(found["a"]))
    assert stored["K"] == pytest.approx(np.array([found["gains"]]))
    assert stored["B"].shape == (4, 1)
