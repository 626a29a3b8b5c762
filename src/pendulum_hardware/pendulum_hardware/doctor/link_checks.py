"""Whether the rig is the one in the rig file, is ours alone, and can be reached quickly enough."""

import statistics
import time

from pendulum_common import wire
from pendulum_description.rig import Rig
from pendulum_hardware.doctor.findings import CheckError, Finding
from pendulum_hardware.doctor.probe import LEAD_TICKS, Probe
from pendulum_hardware.doctor.user import User
from pendulum_hardware.firmware_limits import min_baud

_WATCH_S = 2.0
_LEAST_SHARE = 2 / 3
_LONGEST_ROUND_TRIP = LEAD_TICKS // 2
WIRING_FAULTS = {
    wire.FAULT_END_SWITCH: "The loop through the end switches is open, or has been. "
    "It must join its pin to ground. A rig without switches needs a wire there, or "
    "`wiring: {end_switches: none}` in its file.",
    wire.FAULT_ENCODER: "An AS5600 has failed to answer, or to see its magnet. Check its wires and magnet.",
}


def check_alone(probe: Probe) -> None:
    if probe.line.is_shared():
        raise CheckError(
            "A controller is running on this rig. End it, and start only the agent: "
            "ros2 launch pendulum_bringup real.launch.py agent_only:=true"
        )


def check_firmware(probe: Probe, rig: Rig) -> Finding:
    if probe.line.is_bridged():
        if probe.state.rig_id != rig.rig_id:
            raise CheckError("The bridge runs another rig file. Give it and doctor the same one.")
        return Finding("firmware", "ok", "The board has taken this rig file's constants and pins.")
    if probe.state.rig_id != rig.rig_id:
        raise CheckError(
            f"The firmware was built for another rig file: its rig_id is {probe.state.rig_id:08x}, and this "
            f"file's is {rig.rig_id:08x}. Give doctor that file with --rig, or build and flash with this one."
        )
    return Finding("firmware", "ok", f"It was built for this rig file (rig_id {rig.rig_id:08x}).")


def check_link(probe: Probe, rig: Rig) -> Finding:
    # Plans may find the rig some seconds after its states have found us.
    for _ in range(10):
        check_alone(probe)
        if probe.watch(round(rig.rate_hz))[-1].controller_id == probe.controller_id:
            break
    else:
        raise CheckError("The rig sends states, but no plan reaches it. Check the cable, or a UART's RX.")
    began = time.monotonic()
    states = probe.watch(round(_WATCH_S * rig.rate_hz))
    rate = len(states) / (time.monotonic() - began)
    share = (len(states) - 1) / wire.signed32(states[-1].tick - states[0].tick)
    round_trip = statistics.median(state.round_trip for state in states)
    figures = (
        f"{rate:.0f} states a second of {rig.rate_hz:g}; {1 - share:.0%} lost; "
        f"round trip {1000 * round_trip * rig.period:.0f} ms."
    )
    if share < _LEAST_SHARE or round_trip > _LONGEST_ROUND_TRIP:
        baud = "" if probe.line.is_bridged() else f" A UART needs at least {min_baud(rig)} baud."
        raise CheckError(f"The link is too slow: {figures}{baud} Try another cable, or close busy programs.")
    return Finding("link", "ok", figures)


def check_wiring(probe: Probe, user: User) -> Finding:
    """A fault stays latched after its cause has gone, and only an enable shows which it is."""
    while probe.state.fault in WIRING_FAULTS:
        cause = WIRING_FAULTS[probe.state.fault]
        question = f"{cause}\nTo try again, the motor is powered for a moment, without moving. Hands off."
        if user.choose(question, ("try", "quit")) == "quit":
            raise CheckError(cause)
        check_alone(probe)
        probe.enable()
        probe.release()
    return Finding("wiring", "ok", "The rig reports no open end switch and no unreadable encoder.")
