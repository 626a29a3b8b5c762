"""Which rigs the firmware can drive, and how fast a serial line it needs for them."""

import math

from pendulum_common.errors import InputError
from pendulum_description.actuators import USABLE_TRAVEL
from pendulum_description.rig import Rig

MAX_RATE_HZ = 1000
MAX_STEPS_PER_S = 100_000
AS5600_COUNTS = 4096
# A plan is 276 bytes. XRCE-DDS adds 12 and its serial framing 7, and 2 of every 256 values are escaped.
PLAN_WIRE_BYTES = 298
# Start and stop bits, and a fifth to spare so that a backlog drains.
BAUD_PER_BYTE_PER_S = 10 * 1.2


def check_buildable(rig: Rig) -> None:
    """Refuses a rig that can be simulated, but that the firmware would drive or measure wrongly."""
    if rig.rate_hz > MAX_RATE_HZ:
        raise InputError(
            f"rate_hz is {rig.rate_hz:g}, and the firmware runs at up to {MAX_RATE_HZ}. Lower it."
        )
    for name, encoder in (("pole_encoder", rig.pole_encoder), ("base_encoder", rig.base_sensor)):
        if encoder is None or encoder.sensor != "as5600":
            continue
        if encoder.counts_per_rev != AS5600_COUNTS:
            raise InputError(f"{name} is an AS5600, so its counts_per_rev must be {AS5600_COUNTS}.")
        if encoder.index_pulse:
            raise InputError(f"{name} is an AS5600, which has no index pulse. Remove its index_pulse.")
    if rig.step_size:
        _check_stepper(rig)


def _check_stepper(rig: Rig) -> None:
    actuator = rig.actuator()
    speed = actuator.max_speed
    # Braking ends on a tick, which can add this much to its distance.
    if actuator.max_effort * rig.period**2 / 8 > (1 - USABLE_TRAVEL) * actuator.travel:
        raise InputError(
            "The base goes so far in one tick that braking could overshoot into a stop. "
            "Lower its acceleration, or raise rate_hz."
        )
    if speed / rig.step_size > MAX_STEPS_PER_S:
        raise InputError(
            f"The rig's top speed takes {speed / rig.step_size:.0f} steps/s, and the firmware makes up to "
            f"{MAX_STEPS_PER_S}. Lower the speed, or use fewer microsteps."
        )
    absolute_base = rig.base_sensor is not None and rig.base_sensor.sensor == "as5600"
    if absolute_base and speed * rig.period / abs(rig.base_per_count) >= AS5600_COUNTS / 2:
        raise InputError(
            "At top speed the base's AS5600 makes half a turn in one tick, so its turns cannot be counted. "
            "Lower the speed, or raise rate_hz."
        )


def min_baud(rig: Rig) -> int:
    return math.ceil(PLAN_WIRE_BYTES * rig.rate_hz * BAUD_PER_BYTE_PER_S)
