"""The estimators' parameters, and the estimator that they choose."""

import math

import numpy as np
from scipy.linalg import expm

from pendulum_common.parameters import Parameter, Values, only_when, three_digits
from pendulum_control.estimators.base_tracker import PushedBaseTracker
from pendulum_control.estimators.derivative import FilteredDerivative
from pendulum_control.estimators.estimator import Estimator
from pendulum_control.estimators.kalman import Kalman
from pendulum_control.estimators.luenberger import Luenberger
from pendulum_control.gains import by_effort, lqr, place
from pendulum_control.model import Model, PushedModel
from pendulum_description.linear import POLE_STATES, LinearModel, Matrix
from pendulum_description.rig import Rig

_SEES_ANGLE = np.array([1.0, 0.0])
_QUICK_LAG = 1e5
_OBSERVER = 8.0
_CANCEL = 0.8


def reading_noise_counts(rig: Rig) -> float:
    """The encoder rounds to whole counts, and the base to whole steps or counts, which tilt the pole."""
    grain = rig.step_size
    if rig.actuator().pushes and rig.base_sensor:
        grain = rig.base_per_count * math.sqrt(1 + 12 * rig.base_sensor.noise_counts**2)
    grain_counts = rig.pole_equation().coupling * grain / rig.pole_per_count
    return min(100.0, three_digits(math.sqrt(rig.pole_encoder.noise_counts**2 + (1 + grain_counts**2) / 12)))


def _base_observer(rig: Rig) -> list[Parameter]:
    if not rig.actuator().pushes:
        return []
    omega = three_digits(min(max(_OBSERVER * rig.natural_frequency, 40.0), 0.4 * rig.rate_hz))
    return [
        Parameter(
            "base_observer.omega",
            omega,
            "How quickly the base's estimate follows its encoder.",
            1,
            1000,
            unit="rad/s",
        ),
        Parameter(
            "base_observer.compensation",
            _CANCEL,
            "Share of the unforeseen force that is cancelled.",
            0,
            1,
            unit="×",
        ),
    ]


def parameters(rig: Rig) -> list[Parameter]:
    coupling, noise_counts = rig.pole_equation().coupling, reading_noise_counts(rig)
    # In step with the readings' noise, so that the filter stays as quick as a wrong model needs.
    rate_noise = three_digits(min(max(0.05, 65 * noise_counts * abs(rig.pole_per_count)), 5))
    # A zero error creeps, but a load can come at once.
    drift = three_digits(min(rate_noise / 40, 0.1)) if coupling else 0.03
    cutoff = (
        three_digits(min(10 * rig.natural_frequency, rig.rate_hz, 2000)) if rig.actuator().pushes else 450.0
    )
    each = {
        "kalman": [
            Parameter(
                "kalman.angle_noise_counts",
                noise_counts,
                "Least standard deviation of a reading.",
                0.05,
                101,
                unit="counts",
            ),
            Parameter(
                "kalman.rate_noise", rate_noise, "Unmodelled push on the pole.", 0.001, 5, unit="rad/s per √s"
            ),
            Parameter(
                "kalman.bias_drift",
                drift,
                "Drift of zero error or load, as a lean.",
                0,
                0.1,
                unit="rad per √s",
            ),
        ],
        "luenberger": [
            Parameter(
                "luenberger.q_pole_angle",
                1000.0,
                "Dual LQR weight on the angle; R is 1.",
                0,
                1e5,
                unit="1/s²",
            ),
            Parameter("luenberger.q_pole_rate", 1e6, "Dual LQR weight on the rate.", 0, 1e9, unit="1/s⁴"),
        ],
        "derivative": [Parameter("derivative.cutoff", cutoff, "ω of s / (1 + s/ω).", 5, 2000, unit="rad/s")],
    }
    return [
        Parameter("estimator", "kalman", "How the state is estimated.", choices=tuple(each)),
        *(parameter for name, own in each.items() for parameter in only_when("estimator", (name,), own)),
        *_base_observer(rig),
    ]


def luenberger_gain(linear: LinearModel, values: Values) -> Matrix:
    """L in  x' = A x + B u + L (angle - x[0]),  for the pole's two states, by LQR on the dual system."""
    weights = np.array([values[f"luenberger.q_{state}"] for state in POLE_STATES])
    return lqr(by_effort(linear).only(POLE_STATES).a.T, _SEES_ANGLE, weights, 1.0)


def linear_filter(rig: Rig, values: Values) -> tuple[Matrix, Matrix, Matrix]:
    """(F, G, L) in  x' = F x + G u + L angle:  the chosen estimator of the pole's two states, near upright.

    The Kalman filter is taken in its steady state, and without its bias.
    """
    pole = by_effort(rig.linearise()).only(POLE_STATES)
    if values["estimator"] == "derivative":
        # Two lags, of which one is too quick to matter, give the same form as an observer.
        cutoff, quick = values["derivative.cutoff"], _QUICK_LAG
        lags = np.array([[-cutoff - quick, 1.0], [-cutoff * quick, 0.0]])
        return lags, np.array([pole.b[0], 0.0]), -lags[:, 0]
    if values["estimator"] == "luenberger":
        gain = luenberger_gain(pole, values)
    else:
        reading_density = (values["kalman.angle_noise_counts"] * rig.pole_per_count) ** 2 * rig.period
        gain = lqr(pole.a.T, _SEES_ANGLE, np.array([0.0, values["kalman.rate_noise"] ** 2]), reading_density)
    return pole.a - np.outer(gain, _SEES_ANGLE), pole.b, gain


def _luenberger(model: Model, linear: LinearModel, values: Values) -> Luenberger:
    """Gives the sampled observer the poles of the continuous one, so it is stable at any rate."""
    a = by_effort(linear).only(POLE_STATES).a
    step = expm(a * model.period)
    poles = np.linalg.eigvals(a - np.outer(luenberger_gain(linear, values), _SEES_ANGLE))
    angle_gain, rate_gain = place(step.T, step[0], np.poly(np.exp(poles * model.period)).real.astype(float))
    return Luenberger(model, float(angle_gain), float(rate_gain))


def _of_the_pole(rig: Rig, model: Model, linear: LinearModel, values: Values) -> Estimator:
    if values["estimator"] == "derivative":
        return FilteredDerivative(model, values["derivative.cutoff"])
    if values["estimator"] == "luenberger":
        return _luenberger(model, linear, values)
    noise = values["kalman.angle_noise_counts"] * abs(rig.pole_per_count)
    return Kalman(model, noise, values["kalman.rate_noise"], values["kalman.bias_drift"])


def build(rig: Rig, model: Model, linear: LinearModel, values: Values) -> Estimator:
    estimator = _of_the_pole(rig, model, linear, values)
    if isinstance(model, PushedModel):
        estimator.base = PushedBaseTracker(model, values["base_observer.omega"])
    return estimator
