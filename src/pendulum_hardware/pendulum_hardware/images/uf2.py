"""UF2, the format that a Pico's boot drive takes."""

import struct

_FLASH_START = 0x10000000
_PAGE_BYTES = 256
_BLOCK = struct.Struct("<8I476sI")
_START_MAGIC = (0x0A324655, 0x9E5D5157)
_END_MAGIC = 0x0AB16F30
_HAS_FAMILY = 0x2000
_RP2040 = 0xE48BFF56


def to_uf2(flash: bytes) -> bytes:
    pages = [flash[start : start + _PAGE_BYTES] for start in range(0, len(flash), _PAGE_BYTES)]
    return b"".join(
        _BLOCK.pack(
            *_START_MAGIC,
            _HAS_FAMILY,
            _FLASH_START + number * _PAGE_BYTES,
            _PAGE_BYTES,
            number,
            len(pages),
            _RP2040,
            page,
            _END_MAGIC,
        )
        for number, page in enumerate(pages)
    )
