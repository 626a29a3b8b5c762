"""A calibration's estimates, and its one-page report."""

import io
from html import escape

from pendulum_hardware.calibration.procedure import Measurement
from pendulum_identification import ratios
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.output.fit_plot import prediction_figure
from pendulum_lab.report.document import HEAD, html_table, small_print
from pendulum_lab.tuning.tuner import FAILED_CHECK, Tuning

_ROUND_TRIP = "round_trip_s"


def estimates_of(found: Measurement) -> dict[str, Estimate]:
    noise = found.noise_counts.scaled(abs(found.rig.pole_per_count))
    return found.fit.estimates | {ratios.NOISE: noise, _ROUND_TRIP: found.round_trip_s}


def estimate_rows(found: Measurement) -> list[list[str]]:
    rows = [["Measured", "value", "95% interval", "unit"]]
    for name, estimate in estimates_of(found).items():
        is_delay = name == _ROUND_TRIP
        label = (
            ratios.Label("loop's delay", "ms", 1000.0)
            if is_delay
            else ratios.label_of(name, found.rig.kind, found.rig.input_unit)
        )
        shown = estimate.scaled(label.factor)
        rows.append([label.words, f"{shown.value:.4g}", f"{shown.low:.4g} to {shown.high:.4g}", label.unit])
    return rows


def _plot(found: Measurement) -> str:
    if (prediction := found.fit.prediction()) is None:
        return ""
    text = io.StringIO()
    prediction_figure(prediction, found.rig.kind, "").savefig(text, format="svg")
    return text.getvalue()[text.getvalue().index("<svg") :] + small_print(
        f"The model predicts each stretch of about a second from its start, and misses the pole's motion by "
        f"{prediction.angle_error:.1%}."
    )


def report_html(found: Measurement, tuning: Tuning) -> str:
    title = escape(f"Calibration of {found.rig.name}")
    notes = [*found.fit.notes, *[FAILED_CHECK] * (not tuning.passes)]
    return "\n".join(
        [
            f"{HEAD}<title>{title}</title></head><body><h1>{title}</h1>",
            *(f'<p class="note">{escape(note)}</p>' for note in notes),
            f"<p>The fit is {found.fit.quality}. The rig moved for {found.time_s:.0f} s.</p>",
            f"<h2>Prediction against measurement</h2>{_plot(found)}",
            f"<h2>Model</h2>{html_table(estimate_rows(found))}",
            f"<h2>Tuning</h2>{html_table(tuning.rows())}",
            small_print(
                "In the realistic simulation, at the worse end of the intervals. Not yet tried on the rig."
            ),
            "</body></html>\n",
        ]
    )
