# kernel: compiled with mypyc
"""How a rig plays plans and protects itself. The firmware's core does the same in C."""

import math
from typing import Final

from pendulum_common import wire
from pendulum_common.wire import EncoderState, Plan, signed32, to_float32
from pendulum_description.actuators import Actuator, BaseMotor
from pendulum_description.guard import Guard

# A controller that limits its own plans asks for the limit itself, give or take rounding.
_AT_LIMIT: Final = 0.9999
_MOST_WILD_READINGS: Final = 2


class Drive:
    """Each tick: `report` the state, `receive` any plans, then `advance` once.

    An interlocked drive, as firmware's is, starts in a fault and latches one when its plan runs out.
    """

    def __init__(self, actuator: Actuator, stall_distance: float, boot_id: int, interlocked: bool) -> None:
        self.actuator = actuator
        self.guard = Guard(actuator) if isinstance(actuator, BaseMotor) else None
        self.stall_distance = stall_distance
        self.boot_id = boot_id
        self.interlocked = interlocked
        self.tick = 0
        self.fault = wire.FAULT_NOT_ENABLED if interlocked else wire.FAULT_NONE
        self.fault_count = 0
        self.driver_on = not interlocked
        self.releasing = False
        self.starved = False
        self.rival_ticks = 0
        self.astray_ticks = 0
        self.flags = wire.FLAG_DRIVER_ON if self.driver_on else 0
        self.controller_id = 0
        self.plan_tick = 0
        self.inputs: list[float] = []
        self.round_trip = 0
        self.applied = 0.0
        # Where the steps have sent the base, or where the guard sees it, and how fast.
        self.position = 0.0
        self.velocity = 0.0
        self.acceleration = 0.0

    def latch(self, fault: int) -> None:
        """The first cause stays. Every call voids the plans that are under way."""
        if self.fault == wire.FAULT_NONE:
            self.fault = fault
        self.fault_count = (self.fault_count + 1) & 0xFF
        self.inputs = []

    def receive(self, plan: Plan) -> None:
        age = signed32(self.tick - plan.state_tick)
        if plan.boot_id != self.boot_id or plan.fault_count != self.fault_count or age < 0:
            return
        if plan.controller_id != self.controller_id:
            if self.inputs:
                self.rival_ticks = wire.CAPACITY
                return
        elif signed32(plan.state_tick - self.plan_tick) <= 0:
            return
        if not _well_formed(plan):
            self.latch(wire.FAULT_BAD_PLAN)
            return
        self.controller_id = plan.controller_id
        self.plan_tick = plan.state_tick
        self.round_trip = min(age, 255)
        self._obey(plan, age)

    def _obey(self, plan: Plan, age: int) -> None:
        if plan.command == wire.COMMAND_CLEAR and age < wire.CAPACITY:
            self.fault = wire.FAULT_NONE
            if self.guard is not None:
                self.guard.blind = False
        driving = plan.command == wire.COMMAND_DRIVE and self.fault == wire.FAULT_NONE
        if driving and age >= len(plan.inputs):
            # Too late to play: as good as no plan.
            self.inputs = []
            self._run_out()
            return
        self.inputs = plan.inputs if driving else []
        self.starved = False
        # A fault refuses whatever would keep the motor powered.
        kept = self.releasing and self.fault != wire.FAULT_NONE
        self.releasing = kept or plan.command == wire.COMMAND_OFF
        if self.fault == wire.FAULT_NONE and not self.releasing:
            self.driver_on = True

    def _run_out(self) -> None:
        self.starved = True
        if self.interlocked:
            self.latch(wire.FAULT_PLAN_RAN_OUT)

    def advance(self, measured_position: float) -> None:
        """Chooses the input from this tick to the next."""
        guard = self.guard
        if guard is None:
            self._watch_steps(measured_position)
        else:
            self._watch_motor(guard, measured_position)
        index = signed32(self.tick - self.plan_tick)
        if self.inputs and index >= len(self.inputs):
            self.inputs = []
            self._run_out()
        flags = 0
        if self.inputs:
            wanted = self.inputs[index]
            if guard is None:
                self.applied, braking = self.actuator.limit(wanted, self.position, self.velocity)
            else:
                self.applied, braking = guard.limit(wanted)
            flags = wire.FLAG_PLAYING
            if braking:
                flags |= wire.FLAG_BRAKING
            elif self.applied != wanted or self._at_limit():
                flags |= wire.FLAG_SATURATED
        else:
            self._rest()
        if guard is None:
            self._move()
        self.flags = flags | (wire.FLAG_DRIVER_ON if self.driver_on else 0)
        if self.starved:
            self.flags |= wire.FLAG_STARVED
        if self.rival_ticks > 0:
            self.rival_ticks -= 1
            self.flags |= wire.FLAG_RIVAL
        self.tick = (self.tick + 1) & wire.TICK_MASK

    def _rest(self) -> None:
        guard = self.guard
        if self.releasing and (self.velocity == 0.0 if guard is None else guard.is_at_rest()):
            self.driver_on = False
        if guard is None:
            self.applied = self.actuator.resting_input(self.velocity)
        else:
            self.applied = guard.resting_input() if self.driver_on else 0.0

    def _at_limit(self) -> bool:
        actuator = self.actuator
        if actuator.pushes or actuator.max_speed == 0.0:
            return abs(self.applied) >= _AT_LIMIT * actuator.max_effort
        acceleration = actuator.acceleration(self.applied, self.velocity)
        speed = abs(self.velocity + acceleration * actuator.period)
        return abs(acceleration) >= _AT_LIMIT * actuator.max_effort or speed >= _AT_LIMIT * actuator.max_speed

    def _watch_steps(self, measured_position: float) -> None:
        astray = self.driver_on and 0.0 < self.stall_distance < abs(measured_position - self.position)
        self.astray_ticks = self.astray_ticks + 1 if astray else 0
        if self.astray_ticks > _MOST_WILD_READINGS:
            # A stalled stepper cannot brake, and more steps only heat it.
            self.latch(wire.FAULT_STALL)
            self.driver_on = False
            self.velocity = 0.0
        if not self.driver_on:
            self.position = measured_position

    def _watch_motor(self, guard: Guard, measured_position: float) -> None:
        playing = self.flags & wire.FLAG_PLAYING != 0
        fault = guard.observe(measured_position, self.applied, self.driver_on, playing)
        if fault != wire.FAULT_NONE:
            self.latch(fault)
            self.driver_on = False
        self.position, self.velocity = guard.position, guard.velocity

    def _move(self) -> None:
        period = self.actuator.period
        self.acceleration = self.actuator.acceleration(self.applied, self.velocity)
        self.position += (self.velocity + 0.5 * self.acceleration * period) * period
        self.velocity += self.acceleration * period
        if abs(self.velocity) < 1e-9:
            self.velocity = 0.0

    def report(self, state: EncoderState) -> None:
        state.tick = self.tick
        state.boot_id = self.boot_id
        state.input = to_float32(self.applied)
        state.drive_velocity = to_float32(self.velocity)
        state.controller_id = self.controller_id
        state.round_trip = self.round_trip
        state.fault_count = self.fault_count
        state.fault = self.fault
        state.flags = self.flags


def _well_formed(plan: Plan) -> bool:
    if plan.command > wire.COMMAND_CLEAR or len(plan.inputs) > wire.CAPACITY:
        return False
    total = 0.0
    for value in plan.inputs:
        total += value
    return not (math.isnan(total) or math.isinf(total))
