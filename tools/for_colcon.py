"""`python -m tools.for_colcon FOLDER` compiles the kernels into it. A failure is only a note."""

import sys
from pathlib import Path

from tools import kernel_finder, kernels
from tools.project import PACKAGES, BuildError


def main(folder: Path) -> None:
    if kernels.is_built(folder, kernels.fingerprint(kernel_finder.read_sources(PACKAGES))):
        return
    try:
        kernels.build(folder)
    except BuildError as error:
        log = folder.parent / "kernels.log"
        log.write_text(error.output)
        print(
            "The kernels did not compile, so they will run interpreted, several times slower. They need a C "
            f"compiler, Python's headers and mypyc (pip install mypy), then `colcon build` again. See {log}.",
            file=sys.stderr,
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
