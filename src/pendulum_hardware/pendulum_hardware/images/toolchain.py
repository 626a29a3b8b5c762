"""What builds and flashes one family of boards."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Tell = Callable[[str], None]


@dataclass(frozen=True)
class Image:
    """One program as the file that users flash, as the linker's output, and as the flash's raw bytes."""

    file: Path
    elf: Path
    binary: Path


class Toolchain(ABC):
    """`port` is its folder in firmware/ports, and `suffix` that of the file that users flash."""

    port: str
    suffix: str

    @abstractmethod
    def identify(self) -> str:
        """Changes when the tools do. Raises MissingToolError unless all that building needs is there."""

    @abstractmethod
    def build(self, sources: Path, image: Image, strict: bool) -> None:
        """Writes the files of `image`. If `strict`, warnings are errors."""

    @abstractmethod
    def target(self, device: str) -> str:
        """What to give `flash`. It refuses early, so that nobody waits for a build in vain."""

    @abstractmethod
    def flash(self, image: Image, target: str, tell: Tell) -> None: ...
