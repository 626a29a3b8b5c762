"""A user's script that uses every public Python name. It writes report.html in the working directory."""

import math
import sys
from pathlib import Path

import own_law  # its imports are public too

from pendulum_lab import api
from pendulum_lab.api import InputError, Run, design, simulate
from pendulum_lab.bags.recording import Mark, Recording, read_recording
from pendulum_lab.identification import Estimate, Identification, identify
from pendulum_lab.report import write_report

FILES = Path(__file__).parent
BAG = FILES.parent / "bags/furuta"


def has(thing, names):
    for name in names.split():
        getattr(thing, name)


assert callable(own_law.build)

assert design()["stable"]
designed = design("cart", "lqr", {"lqr.q_integral": 40})
assert designed == design(rig="cart", controller="lqr", settings={"lqr.q_integral": 40})
assert len(design(FILES / "own_cart.yaml")["gains"]) == len(designed["states"])

run = simulate("cart", "lqr", {"link.delay_ms": 20}, duration=2, taps=[(0.5, 20)], start="upright", seed=1)
assert isinstance(run, Run)
assert (run.summary["balanced"], run.summary["taps"]) == (True, 1)
for column in (run.time_s, run.pole_angle_rad, run.base_position, run.base_velocity, run.input):
    assert column.shape == (400,)
assert simulate(rig="dc_motor", controller="pd", settings=None, duration=0.1).summary["controller"] == "pd"

assert issubclass(InputError, ValueError)
try:
    design("no such rig")
except InputError:
    pass
else:
    sys.exit("An unknown rig was accepted.")

recording = read_recording(BAG)
assert isinstance(recording, Recording)
assert recording.columns["pole_angle_rad"].shape == recording.columns["time_s"].shape
assert {1, 2} <= set(recording.columns["phase"]) <= {-1, 0, 1, 2, 3}
assert [(isinstance(tap, Mark), round(tap.time_s, 1)) for tap in recording.taps] == [(True, 4.5)]
assert read_recording(path=str(BAG), topic="/encoder_state", rig=None).topic == recording.topic
assert "pole_joint/position" in read_recording(BAG, topic="/joint_states").columns

(figures,) = write_report([str(BAG)], "report.html")
assert figures["samples"] == len(recording.columns["time_s"])
assert "<html" in Path("report.html").read_text()

swing = identify(
    FILES / "swing.csv",
    topic=None,
    time="t",
    angle="theta",
    time_unit="s",
    angle_unit="rad",
    window=(0, 12),
    motion="swing",
)
assert isinstance(swing, Identification)
frequency = swing.natural_frequency_rad_s
assert isinstance(frequency, Estimate)
assert frequency.low <= frequency.value <= frequency.high
# The swing is of the rig cart_long, so this is the root of its m g l / J.
assert math.isclose(
    frequency.value, math.sqrt(0.341 * 9.81 * 0.322 / (0.0142 + 0.341 * 0.322**2)), rel_tol=0.01
)
assert (swing.quality, swing.drive) == ("good", None)
has(swing, "viscous_per_s coulomb_rad_s2 notes")
has(
    swing.source,
    "file time_column time_unit angle_column angle_unit drive_column drive_unit window_s samples",
)
has(swing.swing, "drag_per_rad hanging_angle_rad amplitude_rad cycles stretches residual_rms_rad fit_error")
has(swing.swing, "forecast_error viscous_only_per_s viscous_only_residual_rms_rad period_s half_life_s")
has(swing.swing, "half_life_damping_ratio")
has(swing.curves, "recording_time recording_angle time measured fitted viscous_only forecast")

driven = api.identify(
    path=BAG,
    base="base_position",
    base_unit="rad",
    input=None,
    rate_hz=None,
    counts_per_rev=None,
    motion="driven",
)
assert driven.swing is None
has(driven.drive, "kind gravity_per_s2 input_gain dead_zone r_squared held_out_r_squared")

assert "rclpy" not in sys.modules
