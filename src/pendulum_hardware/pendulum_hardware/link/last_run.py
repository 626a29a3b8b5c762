"""Whether the last run on a port left its base off centre. The board forgets that as the port is opened."""

import contextlib
import os
from pathlib import Path
from urllib.parse import quote


class LastRun:
    """A file marks the port from a run's start to its good end, so a run that is killed leaves it marked."""

    def __init__(self, port: str) -> None:
        folder = Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"))  # noqa: PTH111 (Path.home can raise)
        self._mark = folder / "pendulum/off-centre" / quote(os.path.realpath(port), safe="")

    def begin(self) -> bool:
        """Whether the base can be taken as centred. Where no mark can be kept, it never can."""
        try:
            self._mark.parent.mkdir(parents=True, exist_ok=True)
            self._mark.touch(exist_ok=False)
        except OSError:
            return False
        return True

    def end_centred(self) -> None:
        with contextlib.suppress(OSError):
            self._mark.unlink()
