# kernel: compiled with mypyc
"""The simulated link between rig and controller: delay, jitter, loss and stalls, in whole ticks."""

import math
from typing import Generic, TypeVar

from pendulum_common.wire import EncoderState, Plan
from pendulum_sim.chance import Chance

Message = TypeVar("Message")


class Channel(Generic[Message]):
    """Messages under way in one direction."""

    def __init__(self) -> None:
        self.due: list[int] = []
        self.messages: list[Message] = []

    def send(self, message: Message, due: int) -> None:
        place = len(self.due)
        while place > 0 and self.due[place - 1] > due:
            place -= 1
        self.due.insert(place, due)
        self.messages.insert(place, message)

    def latest(self, now: int) -> Message | None:
        """The last to arrive by `now`. As in a queue of depth 1, it pushes out those before it."""
        arrived = 0
        while arrived < len(self.due) and self.due[arrived] <= now:
            arrived += 1
        if arrived == 0:
            return None
        message = self.messages[arrived - 1]
        del self.due[:arrived]
        del self.messages[:arrived]
        return message


class Link:
    """Times are in ticks. Half of the round trip falls on each direction, and loss on both."""

    def __init__(self, chance: Chance) -> None:
        self.chance = chance
        self.delay = 0
        self.jitter = 0.0
        self.loss = 0.0
        self.stall = 0
        self.stall_period = 1
        self.settles_at = 0  # by then, nothing is under way from before the last change
        self.states: Channel[EncoderState] = Channel()
        self.plans: Channel[Plan] = Channel()

    def is_steady(self, now: int) -> bool:
        """Every message arrives, and after the same time."""
        return self.loss == 0.0 and self.jitter == 0.0 and self.stall == 0 and now >= self.settles_at

    def _arrival(self, now: int, delay: int) -> int:
        """-1 for a message that is lost."""
        if self.loss > 0.0 and self.chance.uniform() < self.loss:
            return -1
        due = now + delay
        if self.jitter > 0.0:
            due += math.floor(0.5 * self.jitter * self.chance.uniform() + self.chance.uniform())
        if self.stall > 0 and due >= self.stall_period:
            due += max(0, self.stall - due % self.stall_period)
        return due

    def carry_state(self, state: EncoderState, now: int) -> EncoderState | None:
        """Sends `state`, and returns the one that reaches the controller now."""
        due = self._arrival(now, self.delay // 2)
        if due == now and not self.states.due:
            return state
        if due >= 0:
            self.states.send(state, due)
        return self.states.latest(now)

    def carry_plan(self, plan: Plan | None, now: int) -> Plan | None:
        """Sends `plan`, and returns the one that reaches the rig now."""
        if plan is not None:
            due = self._arrival(now, self.delay - self.delay // 2)
            if due == now and not self.plans.due:
                return plan
            if due >= 0:
                self.plans.send(plan, due)
        return self.plans.latest(now)
