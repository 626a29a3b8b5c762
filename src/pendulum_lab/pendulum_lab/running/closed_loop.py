# kernel: compiled with mypyc
"""The simulated rig and the controller, joined without ROS."""

from collections.abc import Callable

from pendulum_common.wire import EncoderState, Plan
from pendulum_control.loop import Loop
from pendulum_sim.plant import Plant

Listener = Callable[[EncoderState, Plan | None], None]


def run_ticks(plant: Plant, loop: Loop, ticks: int, listener: Listener | None) -> None:
    """`listener` hears each state that reaches the controller, with the plan that answers it."""
    link, planner = plant.link, loop.planner
    # Most of a plan is never played. It is left out while nobody reads it and the link cannot change.
    spared = ticks - link.delay - 2 if listener is None and link.is_steady(plant.now) else 0
    for tick in range(ticks):
        planner.link_delay = link.delay if tick < spared else -1
        state = plant.sample()
        plan = None
        if state is not None:
            plan = loop.step(state)
            if listener is not None:
                listener(state, plan)
        plant.advance(plan)
