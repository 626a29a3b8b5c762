# kernel: compiled with mypyc
"""The simulated rig and the controller, joined without ROS."""

from collections.abc import Callable

from pendulum_common.wire import EncoderState, Plan
from pendulum_control.loop import Loop
from pendulum_sim.plant import Plant

Listener = Callable[[EncoderState, Plan | None], None]


def run_ticks(plant: Plant, loop: Loop, ticks: int, listener: Listener | None) -> None:
    """`listener` hears each state that reaches the controller, with the plan that answers it."""
    for _ in range(ticks):
        state = plant.sample()
        plan = None
        if state is not None:
            plan = loop.step(state)
            if listener is not None:
                listener(state, plan)
        plant.advance(plan)
