"""A comparison as text and as JSON."""

import math
from typing import Any

from pendulum_identification import ratios
from pendulum_identification.comparing import Comparison
from pendulum_identification.output.summary import in_sections, source_rows, with_interval


def as_json(result: Comparison) -> dict[str, Any]:
    prediction = result.prediction
    shared = {name: found for name, found in result.identified.estimates.items() if name in result.in_file}
    return {
        "rig": result.rig.name,
        "verdict": result.verdict,
        "angle_error": prediction.angle_error,
        "angle_rms_rad": prediction.angle_rms_rad,
        "base_error": prediction.base_error,
        "base_rms": prediction.base_rms,
        "stretches": len(prediction.stretches),
        "ratios": {
            name: {
                "rig_file": result.in_file[name],
                "recording": found.value,
                "interval_95": [found.low, found.high],
            }
            for name, found in shared.items()
        },
        "disagreeing": result.disagreeing,
        "notes": list(result.notes),
    }


def as_text(result: Comparison) -> str:
    prediction, rig, rows = result.prediction, result.rig, []
    for name, found in result.identified.estimates.items():
        if name in result.in_file:
            label = ratios.label_of(name, rig.kind, rig.input_unit)
            mark = "  DISAGREES" if name in result.disagreeing else ""
            rows.append(
                (label.words, f"{result.in_file[name]:<10.4g} {with_interval(found, label.unit)}{mark}")
            )
    length_s = sum(one.stop - one.start for one in prediction.stretches) * float(
        prediction.time[1] - prediction.time[0]
    )
    errors = [
        (
            "stretches",
            f"{len(prediction.stretches)}, of {length_s / len(prediction.stretches):.2g} s on average",
        ),
        (
            "pole",
            (
                f"off by {math.degrees(prediction.angle_rms_rad):.3g}° RMS; beyond noise, "
                f"{prediction.angle_error:.1%} of its motion"
            ),
        ),
    ]
    if prediction.base_error is not None:
        errors.append(("base", f"off by {prediction.base_error:.1%} of its motion"))
    advice = ["`pendulum identify --write-rig` or `pendulum calibrate` corrects the rig file."] * bool(
        result.disagreeing
    )
    sections = {
        f"Read from {result.identified.source.file}": source_rows(result.identified.source),
        "In the rig file, and in the recording (95% intervals)": rows,
        f"As a model of this recording, {rig.origin} is {result.verdict}": errors,
    }
    return in_sections(sections, [*result.notes, *advice])
