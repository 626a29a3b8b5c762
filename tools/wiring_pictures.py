"""Draw each board's default wiring into docs/images: `.venv/bin/python -m tools.wiring_pictures`."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pendulum_hardware.boards.avr import MEGA, UNO, Avr
from pendulum_hardware.boards.board import Board
from pendulum_hardware.boards.pico import PICO

BOARDS = (MEGA, UNO, PICO)
_ROW, _GAP, _TOP = 22, 14, 50
_PART_WIDTH, _WIRE, _BOARD_WIDTH, _MARGIN = 270, 110, 190, 10
_COLOURS = {"logic": "#c0392b", "GND": "#000"}


@dataclass(frozen=True)
class Part:
    """Each wire is the part's pin, a signal or `logic` or `GND`, and what else is on that wire."""

    title: str
    notes: tuple[str, ...]
    wires: tuple[tuple[str, str, str], ...]


def _drives(logic: str) -> list[Part]:
    stepper = (
        ("STEP", "step", ""),
        ("DIR", "dir", ""),
        ("/ENABLE", "stepper_enable", f"4.7 kΩ to {logic}"),
        ("/RESET", "logic", ""),
        ("/SLEEP", "logic", ""),
        ("VDD (A4988)", "logic", ""),
        ("GND", "GND", ""),
    )
    bridge = (
        ("IN1", "bridge_in1", "10 kΩ to GND"),
        ("IN2", "bridge_in2", "10 kΩ to GND"),
        ("ENABLE", "bridge_enable", "4.7 kΩ to GND"),
        ("logic", "logic", ""),
        ("GND", "GND", ""),
    )
    supply = ("The motor's supply goes", "to the driver alone, fused,", "with 100 µF across it.")
    return [
        Part("Stepper driver", ("A4988 or DRV8825.", *supply, "Set its microstep pins."), stepper),
        Part("Or an H-bridge", supply, bridge),
        Part("Servo (optional)", ("On its own 5 V supply.",), (("signal", "servo", ""), ("GND", "GND", ""))),
        Part(
            "End switches",
            ("Closed, in series.",),
            (("one end", "end_switch", f"1 kΩ to {logic}"), ("other", "GND", "")),
        ),
    ]


def _sensors(board: Board) -> list[Part]:
    power = (("VCC", "logic", ""), ("GND", "GND", ""))
    pole = (("A", "pole_a", ""), ("B", "pole_b", ""), ("index", "pole_index", "optional"))
    base = (("A", "base_a", ""), ("B", "base_b", ""))
    pulled = ("Quadrature. Give open", "collectors 2.2 kΩ to VCC.")
    encoders = [Part("Pole encoder", pulled, pole + power), Part("Base encoder", pulled, base + power)]

    def bus(part: str) -> tuple[tuple[str, str, str], ...]:
        return (("SDA", f"{part}_sda", "2.2 kΩ up"), ("SCL", f"{part}_scl", "2.2 kΩ up"), *power)

    if isinstance(board, Avr):
        notes = ("Tie its DIR to GND. Two go", "behind a TCA9548A: pole on", "channel 0, base on 1.")
        return [*encoders, Part("Or an AS5600", notes, bus("pole"))]
    magnets = [
        Part(f"Or an AS5600 on the {part}", ("Tie its DIR to GND.",), bus(part)) for part in ("pole", "base")
    ]
    return encoders + magnets


def _text(x: float, y: float, words: str, more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}"{more and " "}{more}>{words}</text>'


def _box(x: float, y: float, width: float, height: float, fill: str) -> str:
    place = f'x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}"'
    return f'<rect {place} rx="6" fill="{fill}" stroke="#444"/>'


def _height(parts: list[Part]) -> int:
    return sum(_ROW * len(part.wires) + 2 * _GAP for part in parts)


def _column(board: Board, parts: list[Part], logic: str, on_the_left: bool) -> Iterator[str]:
    wire_start = _MARGIN + _PART_WIDTH + (0 if on_the_left else _WIRE + _BOARD_WIDTH)
    wire_end, top = wire_start + _WIRE, _TOP
    left = _MARGIN if on_the_left else wire_end
    for part in parts:
        yield _box(
            left, top, _PART_WIDTH, _ROW * len(part.wires) + _GAP, "#fde8d0" if on_the_left else "#dde8f7"
        )
        words_at = left + (10 if on_the_left else 65)
        yield _text(words_at, top + 22, part.title, 'font-weight="bold"')
        yield from (
            _text(words_at, top + 40 + 16 * n, note, 'font-size="12"') for n, note in enumerate(part.notes)
        )
        for row, (pin, signal, beside) in enumerate(part.wires):
            y = top + 18 + _ROW * row
            own = {"logic": logic, "GND": "GND"}.get(signal) or board.pin_names[board.default_pins[signal]]
            before, after = (pin, own) if on_the_left else (own, pin)
            colour = _COLOURS.get(signal, "#2a6fb0")
            yield f'<path d="M{wire_start} {y}H{wire_end}" stroke="{colour}" stroke-width="2"/>'
            yield _text(wire_start - 6, y + 4, before, 'text-anchor="end"')
            yield _text(wire_end + 6, y + 4, after)
            if beside:
                yield _text(wire_start + _WIRE / 2, y - 4, beside, 'text-anchor="middle" font-size="11"')
        top += _height([part])


def picture(board: Board) -> str:
    logic = "5V" if isinstance(board, Avr) else "3V3"
    drives, sensors = _drives(logic), _sensors(board)
    width, tall = 2 * (_MARGIN + _PART_WIDTH + _WIRE) + _BOARD_WIDTH, max(_height(drives), _height(sensors))
    view = f'viewBox="0 0 {width} {_TOP + tall}"'
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {view} font-family="sans-serif" font-size="13">',
        f"<title>Wiring of the {board.title}</title>",
        f'<rect width="{width}" height="{_TOP + tall}" fill="#fff"/>',
        _box((width - _BOARD_WIDTH) / 2, _MARGIN, _BOARD_WIDTH, _TOP + tall - 2 * _MARGIN, "#dcefdc"),
        _text(width / 2, 34, board.title, 'text-anchor="middle" font-weight="bold"'),
        *_column(board, drives, logic, on_the_left=True),
        *_column(board, sensors, logic, on_the_left=False),
        "</svg>\n",
    ]
    return "\n".join(lines)


def path_of(board: Board) -> Path:
    return Path(__file__).parent.parent / f"docs/images/wiring-{board.name}.svg"


if __name__ == "__main__":
    for each in BOARDS:
        path_of(each).write_text(picture(each), encoding="utf-8")
