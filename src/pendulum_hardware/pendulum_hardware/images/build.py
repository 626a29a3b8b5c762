"""A board's image, which is built once for each state of the sources and the tools."""

import hashlib
import os
import tempfile
from pathlib import Path

from pendulum_common.errors import InputError, refusal_in_words
from pendulum_hardware.boards.avr import Avr
from pendulum_hardware.boards.board import Board
from pendulum_hardware.images.avr_toolchain import AvrToolchain
from pendulum_hardware.images.pico_toolchain import PicoToolchain
from pendulum_hardware.images.sources import firmware_folder
from pendulum_hardware.images.toolchain import Image, Tell, Toolchain


def toolchain_of(board: Board) -> Toolchain:
    return AvrToolchain(board) if isinstance(board, Avr) else PicoToolchain()


def cache_folder() -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "pendulum/firmware"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"Cannot keep built images in {folder}: {refusal_in_words(error)} "
            "XDG_CACHE_HOME names another folder."
        ) from None
    return folder


def _fingerprint(toolchain: Toolchain, sources: Path, strict: bool) -> str:
    digest = hashlib.sha256(f"{toolchain.identify()}{strict}".encode())
    for folder in ("core", "serial", f"ports/{toolchain.port}"):
        for path in sorted(path for path in (sources / folder).rglob("*") if path.is_file()):
            digest.update(f"{path.relative_to(sources)}\0".encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def _image_in(folder: Path, toolchain: Toolchain) -> Image:
    return Image(*(folder / f"pendulum{suffix}" for suffix in (toolchain.suffix, ".elf", ".bin")))


def build_image(board: Board, strict: bool = False, tell: Tell = lambda _: None) -> Image:
    """If `strict`, warnings are errors."""
    toolchain, sources = toolchain_of(board), firmware_folder()
    name = f"{board.image}-{_fingerprint(toolchain, sources, strict)}"
    folder = cache_folder() / name
    image = _image_in(folder, toolchain)
    if all(path.is_file() for path in vars(image).values()):
        return image
    tell(f"Building the image for the {board.title}.")
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        built = _image_in(Path(scratch), toolchain)
        toolchain.build(sources, built, strict)
        folder.mkdir(exist_ok=True)
        # Each file appears whole, so an interrupted build or a second one does no harm.
        for path in vars(built).values():
            path.replace(folder / path.name)
    return image
