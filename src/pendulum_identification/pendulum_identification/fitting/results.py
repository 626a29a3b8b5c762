"""What `identify` returns. Units are SI, and every torque is divided by the inertia about the hinge."""

from dataclasses import dataclass, field, fields, replace
from typing import Literal

from pendulum_identification import ratios
from pendulum_identification.fitting.driven.prediction import Prediction
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.motion import Motion
from pendulum_identification.signals.traces import Source

Quality = Literal["good", "fair", "poor"]


@dataclass(frozen=True, kw_only=True)
class SwingDetails:
    """Errors are RMS, beyond white noise, as shares of the swing. `drag_per_rad` is None if unsupported."""

    drag_per_rad: Estimate | None
    hanging_angle_rad: float
    amplitude_rad: tuple[float, float]
    cycles: float
    stretches: int
    residual_rms_rad: float
    fit_error: float
    forecast_error: float
    viscous_only_per_s: float
    viscous_only_residual_rms_rad: float
    period_s: float
    half_life_s: float | None
    half_life_damping_ratio: float | None


@dataclass(frozen=True, kw_only=True)
class DriveDetails:
    """angle'' = gravity sin(angle) - input_gain cos(angle) base'', or + input_gain (input beyond dead_zone).

    An estimate is None where the motion is too small to tell. `ratios` explains those of the base and sensor.
    """

    kind: Literal["furuta", "cart", "dc_motor"]
    gravity_per_s2: Estimate | None
    input_gain: Estimate | None
    dead_zone: Estimate | None
    r_squared: float
    held_out_r_squared: float
    base_gain: Estimate | None = None
    base_viscous_per_s: Estimate | None = None
    base_coulomb: Estimate | None = None
    base_static: Estimate | None = None
    base_coupling: Estimate | None = None
    base_error: float | None = None
    lag_s: Estimate | None = None
    eccentricity_rad: Estimate | None = None
    eccentricity_phase_rad: Estimate | None = None


DRIVE_ESTIMATES = tuple(item.name for item in fields(DriveDetails) if item.type == Estimate | None)


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves:
    """For plots. `measured` and `fitted` are angles from hanging, or if driven, filtered accelerations."""

    recording_time: Floats
    recording_angle: Floats
    time: Floats
    measured: Floats
    fitted: Floats
    viscous_only: Floats | None = None
    forecast: tuple[Floats, Floats] | None = None
    motion: Motion | None = None
    prediction: Prediction | None = None


@dataclass(frozen=True, kw_only=True)
class Identification:
    """One of `swing` and `drive` is set. Estimates are None only where a driven rig moved too little."""

    natural_frequency_rad_s: Estimate | None
    viscous_per_s: Estimate | None
    coulomb_rad_s2: Estimate | None
    quality: Quality
    notes: tuple[str, ...]
    source: Source
    swing: SwingDetails | None = None
    drive: DriveDetails | None = None
    curves: Curves = field(repr=False, compare=False)

    @property
    def estimates(self) -> dict[str, Estimate]:
        """All that the recording told, by the names in `ratios`."""
        found = {ratios.VISCOUS: self.viscous_per_s, ratios.COULOMB: self.coulomb_rad_s2}
        if self.drive:
            found = {name: getattr(self.drive, name) for name in DRIVE_ESTIMATES} | found
        elif self.swing and (root := self.natural_frequency_rad_s):
            gravity = Estimate(root.value**2, root.low**2, root.high**2)
            found = {ratios.GRAVITY: gravity, **found, ratios.DRAG: self.swing.drag_per_rad}
        return {name: estimate for name, estimate in found.items() if estimate}


def with_notes(result: Identification, *notes: str, at_best: Quality = "good") -> Identification:
    quality = at_best if result.quality == "good" else result.quality
    return replace(result, notes=(*result.notes, *notes), quality=quality)
