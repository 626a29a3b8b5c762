"""The terminal beside a real rig: what each key does, and what the rig's own messages add up to."""

import math
from collections.abc import Callable, Mapping
from typing import Any

_SERVICES = {"e": "enable", "c": "confirm_pose", "h": "home", "t": "tap"}
_QUIT = "q"
# No status stands for longer than this, so a silent rig is not counted as balancing.
_LONGEST_GAP_S = 0.25


class Console:
    """`call` sends a request to a service, and is false if that is not there. `say` tells the user."""

    def __init__(self, period: float, call: Callable[[str], bool], say: Callable[[str], None]) -> None:
        self._period, self._call, self._say = period, call, say
        self.board: Mapping[str, Any] = {}
        self.wants_to_quit = False
        self._told_keys = False
        self._enable_is_under_way = self._stop_again = False
        self._tick: int | None = None
        self._balance_s = self._squares = self._peak = 0.0

    @property
    def is_ready(self) -> bool:
        """The board is connected and homed, and the controller hears it."""
        return (
            self._tick is not None and bool(self.board.get("connected")) and self.board["homing"] == "homed"
        )

    def tell_keys_once(self) -> None:
        if self.is_ready and not self._told_keys:
            self._told_keys = True
            home = "h homes by the end switches (the base moves), " if self.board["homes_by_switches"] else ""
            self._say(
                "Stand clear, and press e to enable the rig. Space or any other key stops it.\n"
                f"c confirms that the base is centred and the pole hangs, {home}t taps, and q or Ctrl-C ends."
            )

    def press(self, typed: str) -> None:
        """Only one key on its own can start anything: pasted text and arrow keys stop the rig."""
        key = typed.rstrip("\n").lower()
        service = _SERVICES.get(key, "stop")
        self.wants_to_quit |= key == _QUIT
        if service == "enable" and not self.is_ready:
            self._say(f"Not enabled. {self.board.get('message', 'No board is connected yet.')}")
        elif not self._call(service):
            advice = "If the rig moves, press Ctrl-C or cut its power." if service == "stop" else "Try again."
            self._say(f"`{service}` does not answer yet. {advice}")
        elif service == "stop":
            self._stop_again = self._enable_is_under_way
        elif service == "enable":
            self._enable_is_under_way = True

    def hear_answer(self, service: str, success: bool, message: str) -> None:
        if service == "enable":
            # A stop can overtake an enable on the way to the controller.
            if self._stop_again:
                self._call("stop")
            self._enable_is_under_way = self._stop_again = False
        self._say(message if success else f"`{service}` was refused: {message}")

    def hear_status(self, tick: int, phase: str, pole_angle: float) -> None:
        seconds = 0.0 if self._tick is None else (tick - self._tick) * self._period
        self._tick = tick
        if phase == "balance" and 0 < seconds <= _LONGEST_GAP_S:
            self._balance_s += seconds
            self._squares += seconds * pole_angle**2
            self._peak = max(self._peak, abs(pole_angle))

    def figures(self) -> dict[str, Any]:
        """Of the controller's estimate, while it balanced."""
        return {
            "balance_time_s": self._balance_s,
            "rms_pole_angle_rad": math.sqrt(self._squares / self._balance_s) if self._balance_s else None,
            "peak_pole_angle_rad": self._peak if self._balance_s else None,
        }
