"""Whether the board knows where the rig is, and the requests that make it find out."""

from pendulum_common import wire
from pendulum_description.rig import Rig
from pendulum_hardware.link import messages
from pendulum_hardware.link.messages import Report

# In the board's time.
_ANSWER_S = 0.5
_UNDER_WAY = (messages.WAITING, messages.SEEKING)
_PHASES = {
    messages.HOMED: "homed",
    messages.UNKNOWN: "unknown",
    messages.WAITING: "waiting",
    messages.SEEKING: "seeking",
}
_FAILURES = {
    messages.SWITCH_OPEN: "an end switch is open where none should be. Move the base off it, and check the "
    "switches' wires and the rig file's travel. A rig without switches needs wiring.end_switches: none",
    messages.NO_SWITCH: "the base met no end switch. Check the switches, the motor's supply, and the rig "
    "file's travel",
    messages.NOT_FOLLOWING: "the base did not follow its motor. Free it, check the motor's supply, and run "
    "`pendulum doctor`",
}


class Homing:
    """`phase` is homed, unknown, waiting, seeking or failed. `starting` lasts until the first try ends."""

    def __init__(self, rig: Rig, confirms_at_start: bool) -> None:
        self.starting = confirms_at_start
        self.phase = "unknown"
        self.has_switches = self.was_asked = False
        self._has_base = bool(rig.base_unit)
        self._patience = round(_ANSWER_S * rig.rate_hz)
        self._asked: wire.EncoderState | None = None
        self._by_switches = self._cancelled = self._unheard = False
        self._failure = self._doubt = ""

    @property
    def may_move(self) -> bool:
        return self._by_switches and self.phase in ("waiting", "seeking")

    def restart(self) -> None:
        """The board has lost its zeros."""
        self.phase, self._asked, self._unheard = "unknown", None, False
        self._doubt = "" if self.starting else "The board restarted"

    def doubt_the_pose(self) -> None:
        """Before the first connection: the base may not be where it belongs."""
        self.starting, self._doubt = False, "The last run may have left the base off centre"

    def ask(self, state: wire.EncoderState, by_switches: bool) -> bytes:
        """The request is sent once. A repeat could move the base at a moment that nobody chose."""
        self.phase, self._asked, self._by_switches = "waiting", state, by_switches
        self._cancelled = self._unheard = False
        self.was_asked = True
        return messages.home(state.boot_id, messages.HOME_SWITCHES if by_switches else messages.HOME_CONFIRM)

    def cancel(self) -> None:
        """Only what moves the base."""
        self._cancelled = self._by_switches

    def follow(self, report: Report) -> bytes | None:
        """Takes each report, and gives the message that it calls for."""
        state, asked = report.state, self._asked
        if report.homing in _UNDER_WAY:
            self.phase, self._asked = _PHASES[report.homing], None
            return messages.home(state.boot_id, messages.HOME_CANCEL) if self._cancelled else None
        unanswered = asked is not None and asked.boot_id == state.boot_id
        if asked and unanswered and wire.signed32(state.tick - asked.tick) < self._patience:
            return None
        self._asked, self._unheard = None, unanswered or self._unheard
        if self.starting and report.homing == messages.UNKNOWN:
            return self.ask(state, by_switches=False)
        phase = _PHASES.get(report.homing, "failed")
        if phase == "failed" and self.phase != "failed":
            self._failure = self._why_failed(report)
        if (self.phase, phase) == ("homed", "unknown"):
            self._doubt = "A fault switched the driver off, and no encoder watches the base"
        self.phase, self.starting = phase, False
        return None

    def _why_failed(self, report: Report) -> str:
        fault = report.state.fault
        interruption = "it was stopped" if self._cancelled else "it was interrupted"
        if fault == wire.FAULT_ENCODER:
            interruption = wire.FAULT_WORDS[fault]
        return _FAILURES.get(report.homing, interruption)

    def _remedy(self) -> str:
        pose = "Centre the base, let the pole hang," if self._has_base else "Let the pole hang,"
        return f"{pose} and confirm the pose{', or home by the end switches' if self.has_switches else ''}."

    def words(self) -> str:
        if self.phase == "waiting":
            return "Waiting for the pole to hang still. Steady it with a finger, then let go."
        if self.phase == "seeking":
            return "Homing: the base is moving to its end switches."
        if self.phase == "failed":
            return f"Homing failed: {self._failure}. {self._remedy()}"
        if self._unheard:
            return "The board did not hear that request. Try again."
        if self.phase == "unknown":
            cause = f"{self._doubt}, so the rig's" if self._doubt else "The rig's"
            return f"{cause} position is unknown. {self._remedy()}"
        if self._by_switches or not self._has_base:
            return "The rig is homed."
        return "The base's place was taken as its centre. If it was not, centre it and confirm the pose."
