"""The calibration's steps, each of which moves the rig further than the one before."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig
from pendulum_hardware.calibration.fitting import fit_states, noise_counts, round_trip_s
from pendulum_hardware.calibration.logbook import Logbook
from pendulum_hardware.calibration.measured_rig import measured_rig
from pendulum_hardware.calibration.moves import Moves
from pendulum_hardware.doctor.encoder_checks import take_zeros
from pendulum_hardware.doctor.findings import CheckError
from pendulum_hardware.doctor.link_checks import check_alone, check_firmware, check_link, check_wiring
from pendulum_hardware.doctor.probe import Probe
from pendulum_hardware.doctor.user import User
from pendulum_hardware.keyboard import keyboard
from pendulum_identification import ratios
from pendulum_identification.fitting.driven.whole_fit import WholeFit
from pendulum_identification.fitting.uncertainty import Estimate

_RESTING_S = 1.5
_MOST_NUDGING_ROUNDS = 3
# The swings to pump to (°), and for how many periods each then decays.
_SWINGS = ((50, 2), (115, 3), (135, 10))
_LONGEST_DECAY_S = 15.0
_CART_SCALE_TOLERANCE = 0.15
_MOST_GAIN_DOUBT = 0.5


@dataclass(frozen=True)
class Measurement:
    """`rig` has the fitted ratios. `time_s` is the rig's own, from the first move on."""

    fit: WholeFit
    rig: Rig
    noise_counts: Estimate
    round_trip_s: Estimate
    time_s: float


def _flaw(rig: Rig, fit: WholeFit | None) -> str:
    """Empty if the fit is a model of the whole rig."""
    if fit is None or fit.quality == "poor":
        return (
            "The pole's motion fits no pendulum. Check that nothing touches it, "
            "and that each encoder is fixed and counts."
        )
    found = fit.values
    if found[ratios.GAIN] < 0 or found.get(ratios.BASE_GAIN, 1.0) < 0:
        return "The rig moves against the directions in its rig file. Run `pendulum doctor` first."
    gain = fit.estimates.get(ratios.BASE_GAIN)
    if rig.actuator().pushes and not (gain and gain.margin < _MOST_GAIN_DOUBT * gain.value):
        return " ".join(fit.notes)
    lever = found[ratios.GAIN] * rig.gravity / found[ratios.GRAVITY]
    if rig.kind == "cart" and abs(lever - 1) > _CART_SCALE_TOLERANCE:
        return (
            f"The pole shows that the cart goes {lever:.2f} times as far as the rig file says. "
            "Check the belt or pinion, and the steps or counts in a turn."
        )
    return ""


class _Procedure:
    def __init__(self, probe: Probe, logbook: Logbook, rough: Rig, tell: Callable[[str], None]) -> None:
        self._probe, self._logbook, self._rough, self._tell = probe, logbook, rough, tell
        self._moves = Moves(probe, logbook, rough)

    def _fit(self, with_sensor: bool) -> WholeFit | None:
        """Fitting takes a second or two, in which no plan is sent, so the driver is off."""
        self._probe.release()
        return fit_states(self._rough, self._logbook.states, with_sensor)

    def _model(self, fit: WholeFit | None, noise: Estimate | None = None) -> Rig:
        if flaw := _flaw(self._rough, fit):
            raise CheckError(flaw)
        assert fit is not None
        try:
            return measured_rig(self._rough, fit.estimates, noise)
        except InputError as error:
            raise CheckError(f"The fit gives no rig that can exist: {error}") from None

    def _enable(self) -> None:
        check_alone(self._probe)
        self._probe.enable()

    def _first_fit(self) -> WholeFit | None:
        for _ in range(_MOST_NUDGING_ROUNDS):
            self._tell("Step 1 of 4: moving the base gently.")
            self._enable()
            self._moves.nudge()
            self._moves.rest(2.0)
            fit = self._fit(with_sensor=False)
            if not _flaw(self._rough, fit):
                break
        return fit

    def run(self) -> Measurement:
        noise = noise_counts(self._probe.watch(round(_RESTING_S * self._rough.rate_hz)))
        fit = self._first_fit()
        model = self._model(fit, noise)
        for step, (amplitude_deg, periods) in enumerate(_SWINGS, 2):
            self._tell(
                f"Step {step} of 4: ω₀ is near {model.natural_frequency:.3g} rad/s. Pumping to "
                f"{amplitude_deg}°."
            )
            self._enable()
            self._moves.pump(model, math.radians(amplitude_deg))
            self._moves.rest(min(periods * math.tau / model.natural_frequency, _LONGEST_DECAY_S))
            fit = self._fit(with_sensor=amplitude_deg > 90)
            model = self._model(fit, noise)
        assert fit is not None
        return Measurement(
            fit, model, noise, round_trip_s(self._rough, self._logbook.states), self._logbook.time_s
        )


def measure(logbook: Logbook, rough: Rig, user: User) -> Measurement:
    """Raises CheckError with the cause of any failure. However it ends, the driver is then off."""
    probe = Probe(logbook)
    check_alone(probe)
    check_firmware(probe, rough)
    check_link(probe, rough)
    check_wiring(probe, user)
    centre = "Centre the base, let" if rough.base else "Let"
    question = (
        f"{centre} the pole hang still, and stand clear. The motor will swing the pole up to about "
        f"{_SWINGS[-1][0]}° from hanging, for a minute. Any key or Ctrl-C stops it."
    )
    if user.choose(question, ("go", "quit")) == "quit":
        raise CheckError("You ended the calibration before it began.")
    take_zeros(probe, rough, user)
    logbook.begin(probe.state.tick)
    try:
        with keyboard() as logbook.typed:
            return _Procedure(probe, logbook, rough, user.tell).run()
    except (CheckError, KeyboardInterrupt, OSError):
        logbook.typed = None
        with contextlib.suppress(CheckError, OSError):
            probe.release()
        raise
