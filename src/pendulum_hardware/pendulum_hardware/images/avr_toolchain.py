"""avr-gcc and avrdude, for the Arduinos."""

from pathlib import Path

from pendulum_common.errors import InputError, RunError
from pendulum_hardware.boards.avr import Avr
from pendulum_hardware.images.toolchain import Image, Tell, Toolchain
from pendulum_hardware.images.tools import attempt, call, last_lines, missing, need
from pendulum_hardware.link.ports import check_free, find_device

_COMPILER = "gcc-avr avr-libc"
# avrdude gives a silent bootloader ten tries of five seconds.
_FLASH_TIMEOUT_S = 90


class AvrToolchain(Toolchain):
    port = "avr"
    suffix = ".hex"

    def __init__(self, board: Avr) -> None:
        self._board = board
        self._compiler = ["avr-gcc", f"-mmcu={board.chip}"]

    def identify(self) -> str:
        need({"avr-gcc": _COMPILER, "avr-objcopy": _COMPILER})
        if not Path(call([*self._compiler, "-print-file-name=libc.a"]).strip()).is_absolute():
            raise missing("the AVR's C library", ["avr-libc"])
        return call(["avr-gcc", "--version"])

    def build(self, sources: Path, image: Image, strict: bool) -> None:
        folders = ("core", "serial", "ports/avr")
        files = [
            path.relative_to(sources) for name in folders for path in sorted(sources.glob(f"{name}/*.c"))
        ]
        flags = ["@ports/avr/flags.txt", *["-Werror"] * strict]
        call([*self._compiler, *flags, *files, "-lm", "-o", image.elf], sources)
        for form, path in (("ihex", image.file), ("binary", image.binary)):
            call(["avr-objcopy", "-O", form, "-j", ".text", "-j", ".data", image.elf, path])

    def target(self, device: str) -> str:
        need({"avrdude": "avrdude"})
        path = find_device(device)
        check_free(path)
        return path

    def flash(self, image: Image, target: str, tell: Tell) -> None:
        board, printed = self._board, ""
        for number, (programmer, baud) in enumerate(board.bootloaders):
            if number:
                tell(f"No answer. Trying the older bootloader, at {baud} baud.")
            line = ["-c", programmer, "-P", target, "-b", str(baud)]
            # A bootloader erases page by page, and the Mega's refuses to erase the whole chip.
            words = ["avrdude", "-p", board.chip, *line, "-D", "-U", f"flash:w:{image.file.name}:i"]
            succeeded, printed = attempt(words, image.file.parent, _FLASH_TIMEOUT_S)
            if succeeded:
                return
            if "expected signature" in printed.lower():
                raise InputError(
                    f"The chip on {target} is not the {board.chip} of an {board.title}. Check --board."
                )
        raise RunError(
            f"avrdude could not flash an {board.title} on {target}. Check --board and the port, and that "
            f"nothing is wired to D0 or D1. It said:\n{last_lines(printed)}"
        )
