"""The loop's two messages as the bytes of a bag, for runs that have no ROS."""

import operator

from pendulum_bags.codec import Layout
from pendulum_bags.contents import PLANS, STATES
from pendulum_common.wire import CAPACITY, EncoderState, Plan


class LoopPacker:
    def __init__(self) -> None:
        self._state, self._plan = Layout(STATES.type), Layout(PLANS.type)
        self._state_fields = operator.attrgetter(*self._state.names)
        self._plan_head = operator.attrgetter(*self._plan.names[: self._plan.names.index("length")])

    def state(self, state: EncoderState) -> bytes:
        return self._state.pack(*self._state_fields(state))

    def plan(self, plan: Plan) -> bytes:
        unused = [0.0] * (CAPACITY - len(plan.inputs))
        return self._plan.pack(*self._plan_head(plan), len(plan.inputs), *plan.inputs, *unused)
