"""Importing this registers the Gymnasium environments PendulumLab/Balance-v0 and PendulumLab/SwingUp-v0."""

from pendulum_common.extras import import_extra

for _task in ("Balance", "SwingUp"):
    import_extra("gymnasium", "pendulum_lab.gym").register(
        f"PendulumLab/{_task}-v0", f"pendulum_lab.gym.environment:{_task}"
    )
