"""What a column's name says about its meaning and its unit."""

import enum
import math
import re
import unicodedata

from pendulum_identification.reading.table import Column

SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
RADIANS_PER = {"rad": 1.0, "deg": math.pi / 180, "mrad": 1e-3, "turns": math.tau}
METRES_PER = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}
ANGLE_UNITS = (*RADIANS_PER, "counts")


class Role(enum.Enum):
    TIME = enum.auto()
    INDEX = enum.auto()
    POLE = enum.auto()
    ANGLE = enum.auto()
    BASE = enum.auto()
    INPUT = enum.auto()
    LENGTH = enum.auto()
    UNRELATED = enum.auto()
    UNKNOWN = enum.auto()


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SPELLINGS = {
    "s": "s sec secs second seconds sek sekunden seg segundos secondes 秒",
    "ms": "ms msec msecs millis millisec millisecond milliseconds",
    "us": "us μs usec μsec micros microsec microsecond microseconds",
    "ns": "ns nsec nanos nanosec nanosecond nanoseconds",
    "min": "min mins minute minutes",
    "rad": "rad rads radian radians radianes radianos radiant",
    "deg": "deg degs degree degrees grad grados graus gradi degres graden 度",
    "mrad": "mrad",
    "turns": "rev revs revolutions turns",
    "counts": "count counts cnt cnts ticks pulses steps",
    "m": "m metres meters",
    "cm": "cm",
    "mm": "mm",
    "px": "px pixel pixels",
    "V": "v volt volts",
}
_UNIT_OF = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
_TIME = _set("t time times timestamp stamp tout elapsed clock epoch datetime zeit temps tiempo tempo tijd")
_TIME |= _set("czas tid время 时间 時間 시간")
_INDEX = _set("index idx sample samples frame frames n i k no nr row tick seq id")
_POLE = _set("pole pend pendulum pendel pendulo pendule rod bob")
_BASE = _set("base arm cart rotor carriage trolley wagon slider rail")
_ANGLE = _set("angle angles ang theta th alpha phi psi θ α φ pitch roll tilt winkel angulo angolo hoek kat")
_ANGLE |= _set("vinkel угол 角度 각도")
# What was commanded says most about the drive, and the motor's current least.
_INPUTS = (
    _set("input u voltage volt volts vm pwm duty action spannung"),
    _set("torque force effort tau drehmoment kraft"),
    _set("current amps amperes iq strom"),
)
_INPUT = frozenset().union(*_INPUTS)
_PLACE = _set("pos position x y value state")
_DERIVED = _set("dot ddot dtheta dalpha dphi thetadot alphadot vel velocity velocities speed rate omega ω w")
_DERIVED |= _set("rpm dps gyro gyroscope acc accel acceleration angvel der energy winkelgeschwindigkeit")
_NOT_MEASURED = _set("ref reference setpoint target desired error err residual fit uncertainty dt delta")


def words(name: str) -> list[str]:
    """Lower-case words without accents: 'poleAngle [°]' gives pole, angle, deg."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub("[°º˚]", " deg ", name))
    plain = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", plain).casefold())


def unit_named(text: str) -> str | None:
    """The unit that all of `text` spells, such as '(sec)'."""
    found = words(text)
    return _UNIT_OF.get(found[0]) if len(found) == 1 else None


def names_time(name: str) -> bool:
    """Whether `name` is a word for the time, with at most a unit beside it."""
    found = words(name)
    return bool(_TIME.intersection(found)) and all(word in _TIME or word in _UNIT_OF for word in found)


def input_rank(column: Column) -> int:
    """Of several inputs, the one with the lowest is taken."""
    found = words(column.name)
    return next((rank for rank, names in enumerate(_INPUTS) if names.intersection(found)), len(_INPUTS))


def _units(column: Column) -> list[str]:
    # A MATLAB struct may be called s or m.
    name = column.name.partition(".")[2] if column.aliases and "." in column.name else column.name
    return [_UNIT_OF[word] for word in words(name) if word in _UNIT_OF]


def unit_of(column: Column) -> str | None:
    found = words(column.name)
    if column.unit or _units(column):
        return column.unit or _units(column)[-1]
    if "joint" in found and "position" in found:
        return "rad"  # as JointState defines it
    return "s" if column.name == "__time" else None


def _is_rate(column: Column) -> bool:
    units = _units(column)
    is_per_second = len(units) > 1 and units[-1] == "s" and units[-2] not in SECONDS_PER
    return is_per_second and column.unit is None  # "h:m:s" above times of day is none


def rate_unit_of(column: Column) -> str | None:
    """The unit of angle, if the name ends in that unit per second. A rate's magnitude has no
    sign, and is none.
    """
    units, found = _units(column), words(column.name)
    is_plain = not {"absolute", "magnitude"}.intersection(found) and not re.search(
        r"s\s*(\^|\*\*)?\s*[2²]", column.name
    )
    return units[-2] if _is_rate(column) and units[-2] in RADIANS_PER and is_plain else None


def role_of(column: Column) -> Role:
    found, unit = words(column.name), unit_of(column)
    # In a path such as /current_run/joint/position, only the end names the quantity.
    ending = words("/".join(column.name.split("/")[-2:])) if column.name.count("/") > 2 else found
    if _is_rate(column) or _NOT_MEASURED.intersection(ending):
        return Role.UNRELATED
    if unit in SECONDS_PER or (column.aliases and names_time(column.name.rpartition(".")[2])):
        return Role.TIME
    if _DERIVED.intersection(ending):
        return Role.UNRELATED
    is_angle = unit in ANGLE_UNITS or bool(_ANGLE.intersection(found))
    if _TIME.intersection(ending) and not _ANGLE.intersection(ending) and unit not in RADIANS_PER:
        return Role.TIME
    # In "current position", the word is no motor's current.
    is_adjective = input_rank(column) == len(_INPUTS) - 1 and bool(_PLACE.intersection(ending))
    if _INPUT.intersection(ending) and not is_angle and not is_adjective:
        return Role.INPUT
    part = next((word for word in reversed(found) if word in _POLE | _BASE), None)
    if part in _BASE:
        return Role.BASE
    if unit in (*METRES_PER, "px") or (not is_angle and {"x", "y"}.intersection(found[-1:] + found[:1])):
        return Role.LENGTH
    if part in _POLE:
        return Role.POLE
    if found and found[0] in _INDEX and not _ANGLE.intersection(found):
        return Role.INDEX
    return Role.ANGLE if is_angle else Role.UNKNOWN
