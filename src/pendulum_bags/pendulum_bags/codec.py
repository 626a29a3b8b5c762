"""Messages to and from CDR bytes, by a bag's definitions. Fields are found by name, so types may grow."""

import functools
import struct
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rosbags.interfaces import Nodetype
from rosbags.serde import SerdeError
from rosbags.typesys import Stores, TypesysError, get_types_from_msg, get_typestore

from pendulum_bags.definitions import installed_definition
from pendulum_common.errors import InputError

LITTLE_ENDIAN = b"\0\1\0\0"
_MAX_DEFINITION_CHARACTERS = 100_000
_STRUCT_CODES = {
    "bool": "?", "byte": "B", "char": "B", "int8": "b", "uint8": "B", "int16": "h", "uint16": "H",
    "int32": "i", "uint32": "I", "int64": "q", "uint64": "Q", "float32": "f", "float64": "d",
}  # fmt: skip
# rosbags has no one error for bytes or types that do not fit.
_MISFITS = (SerdeError, TypesysError, struct.error, AssertionError, LookupError, ValueError, RecursionError)


def _foreign(type_name: str) -> InputError:
    return InputError(f"The bag's {type_name} is not the message of that name here. Is it another project's?")


@functools.lru_cache(maxsize=32)
def _parse(type_name: str, definition: str) -> dict[str, Any]:
    """Without constants: rosbags turns types into Python code, and only checked names may reach that."""
    text = definition or installed_definition(type_name)
    try:
        types = get_types_from_msg(text, type_name) if len(text) <= _MAX_DEFINITION_CHARACTERS else {}
    except _MISFITS:
        types = {}
    if type_name not in types:
        raise _foreign(type_name)
    return {name: ([], fields) for name, (_, fields) in types.items()}


class Layout:
    """Where the numeric fields `names` lie in a message. Whole blocks of messages are read at once."""

    def __init__(self, type_name: str, definition: str = "", names: Sequence[str] | None = None) -> None:
        fields = _parse(type_name, definition)[type_name][1]
        self.names = list(names or (name for name, _ in fields))
        places: dict[str, tuple[Any, int]] = {}
        codes = f"<{len(LITTLE_ENDIAN)}s"
        for name, kind in fields:
            (form, detail), count = kind[1] if kind[0] == Nodetype.ARRAY else (kind, 1)
            if set(self.names) <= set(places) or form != Nodetype.BASE or detail[0] not in _STRUCT_CODES:
                break
            if count > 0xFFFF:
                break
            code = _STRUCT_CODES[detail[0]]
            # CDR aligns a number to its size, counted from the end of the header.
            codes += "x" * ((len(LITTLE_ENDIAN) - struct.calcsize(codes)) % struct.calcsize(code))
            places[name] = (f"<{code}", (count,) if count > 1 else ()), struct.calcsize(codes)
            codes += f"{count}{code}"
        if not set(self.names) <= set(places):
            raise _foreign(type_name)
        self.pack = functools.partial(struct.Struct(codes).pack, LITTLE_ENDIAN)
        self.size = struct.calcsize(codes)
        formats, offsets = zip(*(places[name] for name in self.names), strict=True)
        self._dtype = np.dtype(
            {"names": self.names, "formats": formats, "offsets": offsets, "itemsize": self.size}
        )

    def fits(self, data: bytes) -> bool:
        return len(data) >= self.size and data[1] == 1

    def table(self, messages: bytes | bytearray) -> NDArray[Any]:
        """One record for each `size` bytes."""
        return np.frombuffer(messages, self._dtype)


class Codec:
    """One message at a time, for types with text or lists. A known field must have its known type."""

    def __init__(self, type_name: str, definition: str = "") -> None:
        self._type_name = type_name
        if not type_name.startswith("pendulum_msgs/"):
            self._store = get_typestore(Stores.ROS2_HUMBLE)
        else:
            types = _parse(type_name, definition)
            expected = dict(_parse(type_name, "")[type_name][1])
            if any(expected.get(name, form) != form for name, form in types[type_name][1]):
                raise _foreign(type_name)
            self._store = get_typestore(Stores.EMPTY)
            try:
                self._store.register(types)
            except (*_MISFITS, SyntaxError):
                raise _foreign(type_name) from None
        self.types: dict[str, Any] = self._store.types

    def decode(self, data: bytes) -> Any:
        """None for bytes that are no such message."""
        try:
            return self._store.deserialize_cdr(data, self._type_name)
        except _MISFITS:
            return None

    def encode(self, **fields: Any) -> bytes:
        return bytes(self._store.serialize_cdr(self.types[self._type_name](**fields), self._type_name))
