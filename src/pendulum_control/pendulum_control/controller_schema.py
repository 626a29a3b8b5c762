"""The parameters of the controller node."""

import functools
import math
from typing import Any

from pendulum_common.errors import InputError
from pendulum_common.files import flatten
from pendulum_common.parameters import Parameter, Schema, only_when, three_digits
from pendulum_common.wire import CAPACITY
from pendulum_control.estimators import choice
from pendulum_control.laws.catalogue import laws
from pendulum_control.laws.shared import gain_unit
from pendulum_control.phases.reference import REFERENCE_TRAVEL
from pendulum_control.planner import DEFAULT_HORIZON
from pendulum_description.rig import Rig, rig_parameters


def _reference(rig: Rig) -> list[Parameter]:
    actuator = rig.actuator()
    if actuator.travel:
        unit, reach = rig.base_unit, three_digits(REFERENCE_TRAVEL * actuator.travel)
        meaning = "Base position, or in velocity mode its change per second."
        speed = three_digits(min(actuator.max_speed / 6, reach / 3))
        fastest = three_digits(min(actuator.max_speed, 10 * reach))
    else:
        unit, reach, speed, fastest = "rad", three_digits(math.radians(rig.fallen_angle_deg / 3)), 0.5, 10.0
        meaning = "The angle to hold."
    speeds = three_digits(speed / 100), fastest
    accelerations = three_digits(speed / 10), three_digits(20 * fastest)
    giving_way = Parameter(
        "move.giving_way", 0.5, "Share of a run at top speed that the setpoint follows.", 0, 1, unit="×"
    )
    return [
        Parameter("mode", "position", "What the reference sets.", choices=rig.modes),
        Parameter("reference", 0.0, meaning, -reach, reach, unit=unit),
        Parameter("move.speed", speed, "Top speed of a move to a position.", *speeds, unit=f"{unit}/s"),
        Parameter("move.acceleration", speed, "Acceleration of a move.", *accelerations, unit=f"{unit}/s²"),
        Parameter("move.gate_deg", 5.0, "A move pauses beyond this pole angle.", 0.5, 45, unit="°"),
        Parameter("move.gate_deg_s", 80.0, "A move pauses beyond this pole rate.", 5, 1000, unit="°/s"),
        *(only_when("mode", ("position",), [giving_way]) if rig.stepper else []),
    ]


def _corrections(rig: Rig) -> list[Parameter]:
    parameters = []
    if "integral" not in rig.linearise().states:
        most = 10 if rig.stepper else 5000
        meaning, unit = "Size of an integral gain beside the law; 0 is off.", gain_unit(rig, "integral")
        integral = Parameter("integral.gain", 0.0, meaning, 0, most, unit=unit)
        parameters += only_when("mode", ("position",), [integral])
    if rig.actuator().dead_zone:
        parameters.append(
            Parameter("dead_zone.compensation", 1.0, "Share of the dead zone added back.", 0, 1.5, unit="×")
        )
    if rig.actuator().pushes and rig.base and rig.base.coulomb_friction:
        meaning = "Share of the base's Coulomb friction added back."
        parameters.append(Parameter("friction.compensation", 1.0, meaning, 0, 1.5, unit="×"))
    if rig.pole_encoder.index_pulse:
        parameters.append(Parameter("index_correction", True, "Correct lost counts at each index pulse."))
    return parameters


def _swing_up(rig: Rig) -> list[Parameter]:
    actuator = rig.actuator()
    most = actuator.max_acceleration or actuator.max_effort
    unit = f"{rig.base_unit}/s²" if actuator.travel else rig.input_unit
    meaning = "How sharply the effort follows the missing energy."
    by_method = [Parameter("swing_up.gain", 10.0, meaning, 0.1, 100, unit="×")]
    if actuator.travel:
        spring = three_digits(min(0.31 * rig.natural_frequency, 20))
        by_method = [
            *only_when("swing_up.method", ("simple",), by_method),
            Parameter(
                "swing_up.centring", spring, "Frequency of the pull to the centre.", 0, 20, unit="rad/s"
            ),
        ]
    meaning = "energy paces itself to the limits, planned is the quickest, and simple needs tuning."
    by_method.insert(
        0, Parameter("swing_up.method", "energy", meaning, choices=("energy", "planned", "simple"))
    )
    return [
        Parameter("swing_up.enabled", True, "Off: wait until the pole is raised by hand and held still."),
        Parameter(
            "swing_up.effort", three_digits(0.8 * most), "The hardest push.", 0, three_digits(most), unit=unit
        ),
        Parameter("swing_up.catch_deg", 15.0, "The law takes over within this angle.", 2, 45, unit="°"),
        *by_method,
    ]


def _sensors(rig: Rig) -> list[Parameter]:
    switches = {"reject_wild": "Do without a reading that no push explains."}
    if rig.actuator().travel:
        switches["learn_magnet"] = "Find an off-centre magnet's error from the swing-up."
        switches["follow_jolts"] = "Tell the tilt of whole steps and a ringing drive from a push on the pole."
    return [Parameter(f"sensors.{name}", True, meaning) for name, meaning in switches.items()]


def _law_parameters(rig: Rig, known_laws: tuple[tuple[str, Any], ...]) -> list[Parameter]:
    parameters = []
    for name, law in known_laws:
        sharers = (
            other for other, module in known_laws if getattr(module, "SHARES_PARAMETERS_OF", "") == name
        )
        parameters += only_when("controller", (name, *sharers), law.parameters(rig))
    return parameters


def _start() -> list[Parameter]:
    switches = {
        "start_enabled": (True, "Start without `enable`. Firmware always needs it."),
        "balance_from_start": (True, "In simulation, the law tries any starting angle short of fallen."),
        "allow_unstable": (False, "Accept an unstable design. It never drives a real rig."),
    }
    return [Parameter(name, on, meaning, read_only=True) for name, (on, meaning) in switches.items()]


def controller_schema(rig: Rig, design_rig: Rig | None = None) -> Schema:
    """For a controller that runs on `rig`. Its defaults suit `design_rig`, which is usually the same."""
    return _schema(rig, design_rig or rig, tuple(laws().items()))


@functools.lru_cache(maxsize=16)  # trials come by the thousand, on a few rigs
def _schema(rig: Rig, design_rig: Rig, known_laws: tuple[tuple[str, Any], ...]) -> Schema:
    schema = Schema(
        [
            *rig_parameters(rig),
            Parameter("design_rig", "", "Design for this rig instead of the mounted one.", read_only=True),
            *_start(),
            Parameter("controller", "lqr", "The law that balances.", choices=tuple(dict(known_laws))),
            *_reference(rig),
            *_law_parameters(design_rig, known_laws),
            *_corrections(rig),
            *choice.parameters(rig),
            *_sensors(rig),
            *_swing_up(design_rig),
            Parameter(
                "plan.horizon",
                DEFAULT_HORIZON,
                "Planned past the delay; 1 is no plan.",
                1,
                CAPACITY,
                unit="ticks",
            ),
            Parameter(
                "release_when_stopped", False, "Switch the driver off when stopped, so the base is free."
            ),
        ]
    )
    try:
        tuning = schema.check(flatten(design_rig.tuning))
        if fixed := [name for name in tuning if schema[name].read_only]:
            raise InputError(f"{fixed[0]} cannot be set in a rig file. Remove it.")
        return schema.with_defaults(tuning)
    except InputError as error:
        raise InputError(f"{design_rig.origin}, under tuning: {error}") from None
