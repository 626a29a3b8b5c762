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
_INPUT = _set("input u voltage volt volts vm pwm duty")
_DERIVED = _set("dot ddot dtheta dalpha dphi thetadot alphadot vel velocity velocities speed rate omega ω w")
_DERIVED |= _set(
    "rpm dps gyro acc accel acceleration angvel effort torque current energy winkelgeschwindigkeit"
)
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


def _units(column: Column) -> list[str]:
    return [_UNIT_OF[word] for word in words(column.name) if word in _UNIT_OF]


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


def role_of(column: Column) -> Role:
    found, unit = words(column.name), unit_of(column)
    # In a path such as /current_run/joint/position, only the end names the quantity.
    ending = words("/".join(column.name.split("/")[-2:])) if column.name.count("/") > 2 else found
    if _is_rate(column) or _NOT_MEASURED.intersection(ending):
        return Role.UNRELATED
    if unit in SECONDS_PER:
        return Role.TIME
    if _DERIVED.intersection(ending):
        return Role.UNRELATED
    is_angle = unit in ANGLE_UNITS or bool(_ANGLE.intersection(found))
    if _TIME.intersection(ending) and not _ANGLE.intersection(ending) and unit not in RADIANS_PER:
        return Role.TIME
    if _INPUT.intersection(ending) and not is_angle:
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
