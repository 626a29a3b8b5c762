"""Batch trials of the Furuta against three peers, in simulated seconds per second of one core.

Ours has encoders, the Kalman filter, 32-tick plans, and each trial's set-up and summary. The peers have plain
state feedback at 200 Hz on the true state, with their set-up left out.

    .venv/bin/python benchmarks/batch.py
"""

import math
import sys
import time
from collections.abc import Callable

import mujoco
import numpy as np
from scipy.integrate import solve_ivp

import control
from pendulum_description.rig import load_rig
from pendulum_description.urdf import to_urdf
from pendulum_lab import api
from pendulum_lab.running import closed_loop

TRIAL_S = 10.0
ROUNDS = 7
TARGET = 5.0
RIG = load_rig("furuta")
POLE = RIG.pole_equation()
A, B = POLE.gravity, POLE.coupling
GAINS = np.array(api.design()["gains"])
START = np.array([0.0, 0.0, 0.0, math.radians(40)])
TICKS = round(TRIAL_S * RIG.rate_hz)


def slope(state: np.ndarray, command: float) -> list[float]:
    _, angle, velocity, rate = state
    sine, cosine = math.sin(angle), math.cos(angle)
    return [velocity, rate, command, A * sine + sine * cosine * velocity**2 - B * cosine * command]


def ours(trials: int = 10, seconds: float = TRIAL_S, first_seed: int = 0) -> float:
    for seed in range(first_seed, first_seed + trials):
        assert api.simulate(duration=seconds, taps=[(0, 40)], seed=seed).summary["balanced"]
    return trials * seconds


def with_mujoco() -> Callable[[], float]:
    model = mujoco.MjModel.from_xml_string(to_urdf(RIG))
    model.opt.timestep, model.opt.integrator = 1e-3, mujoco.mjtIntegrator.mjINT_RK4
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    data = mujoco.MjData(model)
    # MuJoCo takes a torque: this one gives the arm the commanded acceleration near upright.
    coupling = B * RIG.hinge_inertia
    torque_gains = (RIG.yaw_inertia - coupling * B) * GAINS - np.array([0, coupling * A, 0, 0])
    on_position, on_velocity = torque_gains[:2], torque_gains[2:]

    def trial() -> float:
        position, velocity, force = data.qpos, data.qvel, data.qfrc_applied
        position[:], velocity[:] = START[:2], START[2:]
        for _ in range(TICKS):
            force[0] = -(on_position @ position + on_velocity @ velocity)
            mujoco.mj_step(model, data, 5)
        assert abs(position[1]) < 0.01
        return TRIAL_S

    return trial


def with_solve_ivp() -> float:
    state = START
    for _ in range(TICKS):
        command = -GAINS @ state
        state = solve_ivp(
            lambda _, x, u=command: slope(x, u), (0, RIG.period), state, first_step=RIG.period
        ).y[:, -1]
    assert abs(state[1]) < 0.01
    return TRIAL_S


def with_python_control() -> Callable[[], float]:
    """A sampled system whose update is the five RK4 steps."""
    span = RIG.period / 5

    def update(
        _time: float, state: np.ndarray, _input: np.ndarray, _parameters: dict[str, float]
    ) -> np.ndarray:
        command = -GAINS @ state
        for _ in range(5):
            first = np.array(slope(state, command))
            second = np.array(slope(state + span / 2 * first, command))
            third = np.array(slope(state + span / 2 * second, command))
            fourth = np.array(slope(state + span * third, command))
            state = state + span / 6 * (first + 2 * (second + third) + fourth)
        return state

    system = control.nlsys(update, states=4, inputs=0, dt=RIG.period)

    def trial() -> float:
        response = control.input_output_response(system, np.arange(TICKS) * RIG.period, 0, START)
        assert abs(response.states[1, -1]) < 0.01
        return TRIAL_S

    return trial


def best_speeds(runs: dict[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """In turns, so that a noisy spell of the machine hits all alike."""
    speeds = dict.fromkeys(runs, 0.0)
    for _ in range(rounds):
        for name, run in runs.items():
            start = time.process_time()
            simulated = run()
            speeds[name] = max(speeds[name], simulated / (time.process_time() - start))
    return speeds


def main() -> int:
    if not str(closed_loop.__file__).endswith(".so"):
        print("The kernels are interpreted. Run ./run --help once to compile them.")
    peers = {"MuJoCo": with_mujoco(), "python-control": with_python_control(), "solve_ivp": with_solve_ivp}
    speeds = best_speeds({"ours": ours, **peers}, ROUNDS)
    for name, speed in speeds.items():
        print(f"{name:<15}{speed:7.0f} × real time")
    ratio = speeds["ours"] / max(speeds[name] for name in peers)
    print(f"ours / fastest peer: {ratio:.1f} (target: at least {TARGET:g})")

    # Each does the same work in all, so that the best of several is as lucky for one as for another.
    sizes = {
        "once": lambda: sum(ours(first_seed=seed) for seed in range(0, 100, 10)),
        "trials": lambda: ours(100),
        "duration": lambda: ours(10, 10 * TRIAL_S),
    }
    scaled = best_speeds(sizes, ROUNDS)
    for name in ("trials", "duration"):
        print(f"10 × the {name} takes {10 * scaled['once'] / scaled[name]:.1f} × the time")
    return int(ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
