"""From a rig's states to identification's fit."""

import math
import statistics
from collections.abc import Sequence

import numpy as np

from pendulum_common import wire
from pendulum_common.wire import EncoderState, signed32
from pendulum_description.rig import Rig
from pendulum_identification.fitting.driven.pole_fit import MAGNETIC, OPTICAL, SensorSpread, fit_pole
from pendulum_identification.fitting.driven.whole_fit import WholeFit, fit_whole
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.signals.motion import Motion, evenly, tamed


def _motion(rig: Rig, states: Sequence[EncoderState]) -> Motion:
    decoder = rig.decoder()
    time = rig.period * np.array([signed32(state.tick - states[0].tick) for state in states])
    angle = tamed(time, np.array([decoder.pole_angle(state) for state in states]), math.tau)[0]
    base = tamed(time, np.array([decoder.base_position(state) for state in states]))[0] if rig.base else None
    # A state reports the input of the tick before it.
    after = [*states[1:], states[-1]]
    applied = None if rig.stepper else np.array([state.input for state in after])
    powered = np.array([bool(state.flags & wire.FLAG_DRIVER_ON) for state in after])
    return evenly(rig.kind, time, angle, base, applied, powered)


def fit_states(rig: Rig, states: Sequence[EncoderState], with_sensor: bool) -> WholeFit | None:
    """Only a wide swing shows the sensor's faults."""
    sensor = MAGNETIC if rig.pole_encoder.sensor == "as5600" else OPTICAL
    pole = fit_pole(_motion(rig, states), sensor if with_sensor else SensorSpread(sensor.lag_s))
    return None if pole is None else fit_whole(pole, rig.actuator().pushes)


def noise_counts(resting: Sequence[EncoderState]) -> Estimate:
    """The pole sensor's standard deviation, beyond what rounding explains."""
    steps = np.diff([float(state.pole_count) for state in resting])
    tame = steps[np.abs(steps) <= 2 + 8 * np.median(np.abs(steps))]
    noise = math.sqrt(max(float(np.mean(tame**2)) / 2 - 1 / 12, 0.0))
    return Estimate.around(noise, 0.15 + 2 * noise / math.sqrt(tame.size), 0.0)


def round_trip_s(rig: Rig, states: Sequence[EncoderState]) -> Estimate:
    """The median, and the range in which 95% of them lie."""
    trips = sorted(state.round_trip * rig.period for state in states)
    return Estimate(statistics.median(trips), trips[len(trips) // 40], trips[-1 - len(trips) // 40])
