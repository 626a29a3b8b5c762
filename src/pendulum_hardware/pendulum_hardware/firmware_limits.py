"""Which rigs the micro-ROS firmware can drive, and how fast a serial line it needs for them."""

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_hardware.boards.fitness import check_drivable, check_steps
from pendulum_hardware.boards.pico import MAX_RATE_HZ, PICO

# A plan is 276 bytes. XRCE-DDS adds 12 and its serial framing 7, and 2 of every 256 values are escaped.
PLAN_WIRE_BYTES = 298
# Start and stop bits, and a fifth to spare so that a backlog drains.
BAUD_PER_BYTE_PER_S = 10 * 1.2
# At any other rate micro_ros_agent leaves the port hung up, a USB port too.
AGENT_BAUD_RATES = (
    9600, 19200, 38400, 57600, 115200, 230400, 460800, 500000, 576000, 921600,
    1000000, 1152000, 1500000, 2000000, 2500000, 3000000, 3500000, 4000000,
)  # fmt: skip


def check_buildable(rig: Rig) -> None:
    """Refuses a rig that can be simulated, but that the firmware would drive or measure wrongly."""
    if rig.rate_hz > MAX_RATE_HZ:
        raise InputError(
            f"rate_hz is {rig.rate_hz:g}, and the firmware runs at up to {MAX_RATE_HZ}. Lower it."
        )
    check_steps(rig, PICO)
    check_drivable(rig)


def _agent_baud_from(baud: float) -> int:
    return next((rate for rate in AGENT_BAUD_RATES if rate >= baud), AGENT_BAUD_RATES[-1])


def min_baud(rig: Rig) -> int:
    """The lowest of the agent's rates that carries the rig's plans."""
    return _agent_baud_from(PLAN_WIRE_BYTES * rig.rate_hz * BAUD_PER_BYTE_PER_S)


def check_agent_baud(baud: int) -> None:
    if baud not in AGENT_BAUD_RATES:
        raise InputError(
            f"micro_ros_agent cannot set {baud} baud, and would leave the port hung up. Use "
            f"{_agent_baud_from(baud)}, here and in PENDULUM_BAUD. "
            f"It knows {', '.join(map(str, AGENT_BAUD_RATES))}."
        )
