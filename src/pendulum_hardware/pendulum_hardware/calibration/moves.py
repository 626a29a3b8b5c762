"""The moves of a calibration: nudges that need no model, and pumping that needs a rough one."""

import itertools
import math
import statistics

from pendulum_common import wire
from pendulum_common.wire import signed32
from pendulum_control.controller import Controller
from pendulum_description.rig import Rig
from pendulum_hardware.calibration.logbook import Logbook
from pendulum_hardware.doctor.findings import CheckError
from pendulum_hardware.doctor.link_checks import WIRING_FAULTS
from pendulum_hardware.doctor.probe import Probe
from pendulum_hardware.doctor.pushes import growing_shares, push
from pendulum_hardware.doctor.small_move import hop_inputs

_GENTLE_SWING = math.radians(12)
_LEAST_SWING = math.radians(1.5)
_FARTHEST = 0.3  # of the travel, in one nudge
_FIRST_HOP = 0.01  # of the travel, or of 1 m or 1 rad if that is less
_PAUSES_S = (0.23, 0.41, 0.31, 0.53)  # uneven, so that no pole keeps time with them
_MORE_NUDGES = (1.0, 0.6, 1.0, 0.75, 1.15, 0.85)
_LONGEST_PUMPING_S = 12.0


class Moves:
    def __init__(self, probe: Probe, logbook: Logbook, rig: Rig) -> None:
        self._probe, self._logbook, self._rig = probe, logbook, rig
        self._pauses = itertools.cycle(_PAUSES_S)
        self._side = 1.0

    def _check(self) -> None:
        if fault := self._probe.state.fault:
            cause = wire.FAULT_WORDS.get(fault, f"the rig reports fault {fault}")
            raise CheckError(WIRING_FAULTS.get(fault, f"The rig stopped: {cause}."))

    def rest(self, seconds: float) -> None:
        self._probe.hold(math.ceil(seconds * self._rig.rate_hz))
        self._check()

    def swing(self, seconds: float) -> float:
        """The widest angle from hanging in the last `seconds`, without wild readings."""
        rig, states = self._rig, self._logbook.states[-math.ceil(seconds * self._rig.rate_hz) - 4 :]
        angles = [math.pi - abs(rig.decoder().pole_angle(state)) for state in states]
        return max(
            (statistics.median(five) for five in zip(*(angles[n:] for n in range(5)), strict=False)),
            default=0.0,
        )

    def _toward_centre(self) -> float:
        position = (
            statistics.median(state.base_count for state in self._logbook.states[-5:])
            * self._rig.base_per_count
        )
        self._side = -math.copysign(1.0, position) if position else -self._side
        return self._side

    def _nudge(self, size: float) -> float:
        """`size` is a distance under a stepper, and otherwise a share of the input. Returns the distance."""
        rig, probe, actuator = self._rig, self._probe, self._rig.actuator()
        side, distance = self._toward_centre(), size
        if rig.stepper:
            probe.play([side * value for value in hop_inputs(rig, size)[0]])
        else:
            farthest = _FARTHEST * actuator.travel or math.inf
            applied = side * min(size, 1.0) * actuator.max_effort
            distance = abs(push(probe, rig, applied, farthest).base_counts * rig.base_per_count)
            # The rig expects what the rough file says. A pole that hangs still shows that the base only
            # stuck.
            if probe.state.fault == wire.FAULT_NO_MOTION and size < 1 and self.swing(0.8) < _LEAST_SWING:
                probe.enable()
        self._check()
        self.rest(next(self._pauses))
        return distance

    def nudge(self) -> None:
        """Ever harder, until the pole swings gently or the base has gone as far as it may."""
        travel = self._rig.actuator().travel
        hops = (min(_FIRST_HOP * min(travel, 1.0) * 1.6**count, _FARTHEST * travel) for count in range(12))
        for size in hops if self._rig.stepper else growing_shares():
            distance = self._nudge(size)
            if self.swing(0.8) > _GENTLE_SWING or 0 < 0.6 * _FARTHEST * travel < distance:
                break
        if self.swing(2.0) < _LEAST_SWING:
            raise CheckError("The pole did not swing. Free it, and check its encoder and the motor's supply.")
        for share in _MORE_NUDGES:
            if self.swing(0.8) < 3 * _GENTLE_SWING:
                self._nudge(min(share * size, _FARTHEST * travel) if self._rig.stepper else share * size)

    def pump(self, estimate: Rig, amplitude: float) -> None:
        """The lab's own swing-up, for the rig as it is known so far, until the swing is so wide."""
        probe, pole = self._probe, estimate.pole_equation()
        gentle = {"sensors.learn_magnet": False} if estimate.base else {}
        loop = Controller(estimate, gentle, probe.controller_id).loop
        start, wanted, enough = probe.state.tick, -1 - math.cos(amplitude), 0
        while enough < 3 and signed32(probe.state.tick - start) * estimate.period < _LONGEST_PUMPING_S:
            plan = loop.step(probe.state)
            self._check()
            if loop.fault:
                raise CheckError(f"The pumping stopped: {loop.fault}.")
            _, angle, velocity, rate = loop.estimator.state()
            # The swing that is left once the base has stopped.
            energy = pole.energy(angle, rate + pole.coupling * math.cos(angle) * velocity)
            enough = enough + 1 if energy > wanted and loop.steps > 10 else 0
            if plan and plan.inputs:
                probe.drive(plan.inputs)
            else:
                probe.hold(1)
