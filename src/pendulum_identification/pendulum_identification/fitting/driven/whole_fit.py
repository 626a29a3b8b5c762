"""The pole and the base of a moving rig, fitted in turn, with a verdict."""

from dataclasses import dataclass, replace

from pendulum_identification import ratios
from pendulum_identification.fitting.driven.base_fit import BaseFit, fit_base
from pendulum_identification.fitting.driven.course import INPUT_LAG
from pendulum_identification.fitting.driven.pole_fit import GOOD_MARGIN, USEFUL_MARGIN, PoleFit
from pendulum_identification.fitting.driven.prediction import Prediction, predict
from pendulum_identification.fitting.results import Quality
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.signals.motion import Motion

# The most that each verdict allows the base: its error as a share of its motion, and its gain's margin.
_GOOD_BASE, _FAIR_BASE = (0.08, 0.1), (0.25, 1.0)


@dataclass(frozen=True, eq=False)
class WholeFit:
    """`estimates` are by the names in `ratios`, and lack what the motion cannot tell.

    `motion` is the recording as corrected, with its angle turned round if the pole's gain is negative.
    """

    estimates: dict[str, Estimate]
    quality: Quality
    notes: tuple[str, ...]
    motion: Motion | None = None
    base: BaseFit | None = None
    wild_samples: int = 0

    @property
    def values(self) -> dict[str, float]:
        return {name: estimate.value for name, estimate in self.estimates.items()}

    def prediction(self) -> Prediction | None:
        """Of the fitted model, for the recording that it was fitted to. None if there is no model."""
        if self.motion is None or ratios.GRAVITY not in self.estimates:
            return None
        model = self.values
        if self.motion.base is None:
            return predict(self.motion, model | {INPUT_LAG: model.get(ratios.LAG, 0.0)})
        model[ratios.GAIN] = abs(model.get(ratios.GAIN, 0.0))
        return predict(self.motion, self.base.model if self.base else model)


def fit_whole(pole: PoleFit, is_pushed: bool) -> WholeFit:
    """With `is_pushed`, the input is a force or a voltage on the base, and the base is fitted too."""
    estimates, motion = pole.estimates, pole.corrected()
    quality, notes = _pole_verdict(estimates.get(ratios.GRAVITY), estimates.get(ratios.GAIN))
    if quality == "poor" or motion.base is None:
        return WholeFit(estimates, quality, tuple(notes), motion)
    model = {name: estimate.value for name, estimate in estimates.items()}
    if model[ratios.GAIN] < 0:
        motion, model[ratios.GAIN] = replace(motion, angle=-motion.angle), -model[ratios.GAIN]
    if not is_pushed:
        return WholeFit(estimates, quality, tuple(notes), motion)
    base = fit_base(motion, model)
    base_quality, base_notes = _base_verdict(base)
    if base is None or base_quality == "poor":
        return WholeFit(estimates, "fair", (*notes, *base_notes), motion)
    estimates |= base.estimates
    behind_input = estimates.pop(INPUT_LAG)
    if behind_base := estimates.get(ratios.LAG):
        margin = (behind_base.margin**2 + behind_input.margin**2) ** 0.5
        estimates[ratios.LAG] = Estimate.around(behind_base.value + behind_input.value, margin)
    return WholeFit(
        estimates,
        "good" if quality == base_quality == "good" else "fair",
        (*notes, *base_notes),
        motion,
        base,
    )


def _pole_verdict(gravity: Estimate | None, gain: Estimate | None) -> tuple[Quality, list[str]]:
    notes = []
    if gain and gain.value < 0:
        notes.append(
            "The input gain is negative: the angle counts the other way from this project's convention."
        )
    if gravity is None or gain is None:
        unknown = " or ".join(
            name for name, known in (("gravity", gravity), ("the input gain", gain)) if not known
        )
        refusal = (
            f"The motion is too small, or too closely tied to the input, to tell {unknown} within "
            f"{USEFUL_MARGIN:.0%}. Record a swing-up, steps of the reference, or harder taps."
        )
        return "poor", [refusal, *notes]
    is_good = all(known.margin < GOOD_MARGIN * abs(known.value) for known in (gravity, gain))
    return "good" if is_good else "fair", notes


def _base_verdict(base: BaseFit | None) -> tuple[Quality, list[str]]:
    advice = "Record the base sliding both ways under inputs of two sizes, and coasting."
    if base is None:
        return "poor", [f"The base was not fitted: it hardly moved while the motor drove it. {advice}"]
    gain = base.estimates[ratios.BASE_GAIN]
    margin = gain.margin / (abs(gain.value) + 1e-300)
    if base.error > _FAIR_BASE[0]:
        cause = f"the best model of a motor misses its motion by {base.error:.0%}"
        check = "Check that the input is the motor's voltage or force, and that nothing held the base."
        return "poor", [f"The base was not fitted: {cause}. {check}"]
    if not margin < _FAIR_BASE[1]:
        return "poor", [
            f"The base was not fitted: this motion cannot tell its gain from its friction. {advice}"
        ]
    notes = []
    if base.error > _GOOD_BASE[0]:
        notes.append(f"The fit misses the base's motion by {base.error:.0%}.")
    if margin > _GOOD_BASE[1]:
        notes.append(f"The base's gain is uncertain by {margin:.0%}. {advice}")
    quality: Quality = "fair" if notes else "good"
    if gain.value < 0:
        notes.append("The base's gain is negative: a positive input moves it in the negative direction.")
    if ratios.DEAD_ZONE not in base.estimates:
        notes.append(
            "This input cannot tell a dead zone from the gain and the friction, so it was taken as 0."
        )
    return quality, notes
