"""Whether a board can drive a rig. One that it would drive or measure wrongly is refused, with the figure."""

import math

from pendulum_common.errors import InputError
from pendulum_description.actuators import USABLE_TRAVEL
from pendulum_description.kinds.rig_base import MIN_RATE_HZ
from pendulum_description.rig import Rig
from pendulum_hardware.boards.board import Board, Demand
from pendulum_hardware.boards.wiring import Wiring, wiring_of

AS5600_COUNTS = 4096
# In natural frequencies. A pole that falls from upright passes the bottom at 2.
_POLE_TOP_RATE = 3.0
_ADVISED_RATE_STEP_HZ = 10


def _check_sensors(rig: Rig) -> None:
    for name, encoder in (("pole_encoder", rig.pole_encoder), ("base_encoder", rig.base_sensor)):
        if encoder is None or encoder.sensor != "as5600":
            continue
        if encoder.counts_per_rev != AS5600_COUNTS:
            raise InputError(f"{name} is an AS5600, so its counts_per_rev must be {AS5600_COUNTS}.")
        if encoder.index_pulse:
            raise InputError(f"{name} is an AS5600, which has no index pulse. Remove its index_pulse.")
    absolute_base = rig.base_sensor is not None and rig.base_sensor.sensor == "as5600"
    if absolute_base and _base_counts_per_s(rig) * rig.period >= AS5600_COUNTS / 2:
        raise InputError(
            "At top speed the base's AS5600 makes half a turn in one tick, so its turns cannot be counted. "
            "Lower the speed, or raise rate_hz."
        )


def check_drivable(rig: Rig) -> None:
    """What holds on every board."""
    _check_sensors(rig)
    actuator = rig.actuator()
    # Braking ends on a tick, which can add this much to its distance.
    if rig.step_size and actuator.max_effort * rig.period**2 / 8 > (1 - USABLE_TRAVEL) * actuator.travel:
        raise InputError(
            "The base goes so far in one tick that braking could overshoot into a stop. "
            "Lower its acceleration, or raise rate_hz."
        )


def _base_counts_per_s(rig: Rig) -> float:
    """A quick motor on a short travel meets the stop before it reaches its free speed."""
    actuator = rig.actuator()
    reached = math.sqrt(4 * actuator.max_acceleration * actuator.travel) if actuator.pushes else math.inf
    return min(actuator.max_speed, reached) / abs(rig.base_per_count)


def steps_per_s(rig: Rig) -> float:
    """Rounded, because the rig file may give this very figure."""
    return round(rig.actuator().max_speed / rig.step_size, 3) if rig.step_size else 0.0


def demand_of(rig: Rig, wiring: Wiring) -> Demand:
    counts = {}
    if "pole_a" in wiring.pins:
        counts["pole_encoder"] = _POLE_TOP_RATE * rig.natural_frequency / abs(rig.pole_per_count)
    if "base_a" in wiring.pins:
        counts["base_encoder"] = _base_counts_per_s(rig)
    return Demand(
        steps_per_s=steps_per_s(rig),
        counts_per_s=counts,
        as5600s=sum(signal.endswith("_sda") for signal in wiring.pins),
        multiplexed=bool(wiring.multiplexer),
    )


def check_steps(rig: Rig, board: Board) -> None:
    if steps_per_s(rig) > board.max_steps_per_s:
        raise InputError(
            f"The rig's top speed takes {steps_per_s(rig):.0f} steps/s, and the {board.title} makes up to "
            f"{board.max_steps_per_s}. Lower the speed, or use fewer microsteps."
        )


def _check_pace(rig: Rig, board: Board, demand: Demand) -> None:
    for name, counts in demand.counts_per_s.items():
        if counts > board.max_counts_per_s:
            raise InputError(
                f"At top speed {name} makes {counts:.0f} counts/s, and the {board.title} counts up to "
                f"{board.max_counts_per_s}. Use an encoder with fewer counts, or a faster board."
            )
    most = board.max_rate_hz(demand)
    advised = math.floor(most / _ADVISED_RATE_STEP_HZ) * _ADVISED_RATE_STEP_HZ
    if rig.rate_hz <= most:
        return
    if advised < MIN_RATE_HZ:
        raise InputError(
            f"At top speed the rig takes {demand.steps_per_s:.0f} steps/s and "
            f"{sum(demand.counts_per_s.values()):.0f} counts/s, which leave the {board.title} no time for "
            "its tick. Lower the speed, or use fewer microsteps, coarser encoders or a faster board."
        )
    raise InputError(
        f"rate_hz is {rig.rate_hz:g}, and the {board.title} runs this rig at up to {math.floor(most)}. "
        f"Set rate_hz to {advised}."
    )


def check_fit(rig: Rig, board: Board) -> Wiring:
    wiring = wiring_of(rig, board)
    check_steps(rig, board)
    _check_pace(rig, board, demand_of(rig, wiring))
    check_drivable(rig)
    return wiring
