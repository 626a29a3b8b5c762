"""Trains a policy that balances, with Stable-Baselines3, and writes it as an ONNX file.

pip install stable-baselines3 onnx onnxruntime
python examples/train_policy.py furuta policy.onnx
./run simulate --rig furuta --controller policy.onnx --tap 2:40
"""

import sys
from pathlib import Path

import gymnasium
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecNormalize

import pendulum_lab.gym  # noqa: F401 - registers the environments

STEPS = 1_000_000


def train(rig: str, output: Path) -> None:
    torch.set_num_threads(1)
    taps = {"tap.schedule": "2:60, 4:-90, 6:-60, 8:90"}
    rigs = make_vec_env(lambda: gymnasium.make("PendulumLab/Balance-v0", rig=rig, settings=taps), 16, seed=0)
    settings = {"n_steps": 512, "batch_size": 512, "n_epochs": 6, "gamma": 0.995, "learning_rate": 1e-3}
    scaled = VecNormalize(rigs, norm_obs=False, gamma=0.995)
    agent = PPO("MlpPolicy", scaled, policy_kwargs={"log_std_init": -1}, seed=0, verbose=1, **settings)
    policy = agent.learn(STEPS).policy
    actor = torch.nn.Sequential(policy.mlp_extractor.policy_net, policy.action_net)
    torch.onnx.export(actor, (torch.zeros(1, 5),), output, dynamo=False)


if __name__ == "__main__":
    if len(sys.argv) != 3 or Path(sys.argv[2]).exists():
        sys.exit("Give a rig, and the name of a new .onnx file.")
    train(sys.argv[1], Path(sys.argv[2]))
