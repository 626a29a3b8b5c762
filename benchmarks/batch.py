"""Batch trials against peers, in simulated seconds per second of one core, and Gymnasium steps a second.

Ours has encoders, the Kalman filter, 32-tick plans, and each trial's set-up and summary. The peers have plain
state feedback at the same rate on the true state, with their set-up left out.

    .venv/bin/python benchmarks/batch.py
"""

import math
import sys
import time
from collections.abc import Callable
from functools import partial

import gymnasium
import mujoco
import numpy as np
from scipy.integrate import solve_ivp

import control
import pendulum_lab.gym  # noqa: F401 - registers the environments
from pendulum_description.rig import Rig, load_rig
from pendulum_description.urdf import to_urdf
from pendulum_lab import api
from pendulum_lab.running import closed_loop

TRIAL_S = 10.0
ROUNDS = 7
TARGET, MOTOR_TARGET, GYM_TARGET = 12.0, 5.0, 2.0
MOTOR_RIGS = ("qube_servo2", "ip02", "ctms")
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


def ours(trials: int = 10, seconds: float = TRIAL_S, first_seed: int = 0, rig: str = "furuta") -> float:
    for seed in range(first_seed, first_seed + trials):
        assert api.simulate(rig, duration=seconds, taps=[(0, 40)], seed=seed).summary["balanced"]
    return trials * seconds


def torque_gains_of(rig: Rig) -> np.ndarray:
    """MuJoCo takes a torque. The stepper's gives the arm the commanded acceleration near upright."""
    if rig.stepper:
        coupling = B * rig.hinge_inertia
        return (rig.yaw_inertia - coupling * B) * GAINS - np.array([0, coupling * A, 0, 0])
    back_emf = np.array([0, 0, rig.forcing.damping, 0])
    return rig.forcing.gain * np.array(api.design(rig.origin)["gains"]) + back_emf


def with_mujoco(rig: Rig = RIG) -> Callable[[], float]:
    model = mujoco.MjModel.from_xml_string(to_urdf(rig))
    steps = math.ceil(1000 * rig.period)
    model.opt.timestep, model.opt.integrator = rig.period / steps, mujoco.mjtIntegrator.mjINT_RK4
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    data = mujoco.MjData(model)
    torque_gains = torque_gains_of(rig)
    on_position, on_velocity = torque_gains[:2], torque_gains[2:]

    def trial() -> float:
        position, velocity, force = data.qpos, data.qvel, data.qfrc_applied
        position[:], velocity[:] = START[:2], START[2:]
        for _ in range(round(TRIAL_S * rig.rate_hz)):
            force[0] = -(on_position @ position + on_velocity @ velocity)
            mujoco.mj_step(model, data, steps)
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


def stepping(name: str, gains: list[float]) -> Callable[[], float]:
    """Only the steps and resets are timed: the actions are those of a run before, which this repeats."""
    environment, actions = gymnasium.make(name), []
    observation, _ = environment.reset(seed=0)
    for _ in range(10_000):
        actions.append(np.clip([observation @ gains], -1, 1).astype(np.float32))
        observation, _, lost, over, _ = environment.step(actions[-1])
        if lost or over:
            observation, _ = environment.reset()

    def run() -> float:
        environment.reset(seed=0)
        for action in actions:
            if any(environment.step(action)[2:4]):
                environment.reset()
        return len(actions)

    return run


def best_speeds(runs: dict[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """In turns, so that a noisy spell of the machine hits all alike."""
    speeds = dict.fromkeys(runs, 0.0)
    for _ in range(rounds):
        for name, run in runs.items():
            start = time.process_time()
            simulated = run()
            speeds[name] = max(speeds[name], simulated / (time.process_time() - start))
    return speeds


def beats(title: str, runs: dict[str, Callable[[], float]], target: float) -> bool:
    speeds = best_speeds(runs, ROUNDS)
    ratio = speeds["ours"] / max(speed for name, speed in speeds.items() if name != "ours")
    figures = ", ".join(f"{name} {speed:.0f}" for name, speed in speeds.items())
    print(f"{title}: {figures}; ours / fastest peer: {ratio:.1f} (target: at least {target:g})")
    return ratio >= target


def main() -> int:
    if not str(closed_loop.__file__).endswith(".so"):
        print("The kernels are interpreted. Run ./run --help once to compile them.")
    peers = {"MuJoCo": with_mujoco(), "python-control": with_python_control(), "solve_ivp": with_solve_ivp}
    met = [beats("furuta", {"ours": ours, **peers}, TARGET)]
    for name in MOTOR_RIGS:
        runs = {"ours": partial(ours, rig=name), "MuJoCo": with_mujoco(load_rig(name))}
        met.append(beats(name, runs, MOTOR_TARGET))
    drive = RIG.actuator()
    on_observation = np.insert(GAINS * [drive.travel, 1, drive.max_speed, RIG.natural_frequency], 1, 0)
    environments = {
        "ours": stepping("PendulumLab/Balance-v0", list(-on_observation / drive.max_effort)),
        "InvertedPendulum-v5": stepping("InvertedPendulum-v5", [0.3, 6.0, 0.5, 1.0]),
    }
    met.append(beats("Gymnasium", environments, GYM_TARGET))

    # Each does the same work in all, so that the best of several is as lucky for one as for another.
    sizes = {
        "once": lambda: sum(ours(first_seed=seed) for seed in range(0, 100, 10)),
        "trials": lambda: ours(100),
        "duration": lambda: ours(10, 10 * TRIAL_S),
    }
    scaled = best_speeds(sizes, ROUNDS)
    for name in ("trials", "duration"):
        print(f"10 × the {name} takes {10 * scaled['once'] / scaled[name]:.1f} × the time")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
