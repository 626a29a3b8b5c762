"""The structures of firmware/core/rig.h and wire.h, as ctypes sees them."""

from ctypes import Structure, c_bool, c_float, c_int16, c_int32, c_uint8, c_uint16, c_uint32

STEP_SLICES = 8
BRIDGE_FULL = 5000


class Reading(Structure):
    _fields_ = (("valid", c_bool), ("raw", c_uint32))


class Sample(Structure):
    _fields_ = (
        ("pole", Reading),
        ("base", Reading),
        ("index", Reading),
        ("switch_open", c_bool),
        ("steps_owed", c_int16),
    )


class Outputs(Structure):
    _fields_ = (
        ("driver_on", c_bool),
        ("steps", c_int16 * STEP_SLICES),
        *((name, c_uint16) for name in ("in1", "in2", "servo_us")),
    )


class State(Structure):
    _fields_ = (
        *((name, c_uint32) for name in ("tick", "boot_id", "rig_id")),
        *((name, c_int32) for name in ("pole_count", "base_count", "index_count")),
        *((name, c_float) for name in ("input", "drive_velocity")),
        ("controller_id", c_uint16),
        *(
            (name, c_uint8)
            for name in ("round_trip", "index_pulses", "taps", "fault_count", "fault", "flags")
        ),
    )
