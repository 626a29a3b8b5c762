"""The controller's tuning as a ROS parameter file."""

import yaml

from pendulum_common.parameters import Schema, Values
from pendulum_description.rig import Rig, parse_rig

_HEADER = """\
# A controller's tuning. Load it with one of:
#   pendulum run --params FILE
#   ros2 launch pendulum_bringup sim.launch.py params:=FILE
#   ros2 param load /controller FILE
"""


def tuning_file(rig: Rig, schema: Schema, values: Values) -> str:
    """Every tunable value, so that loading it also undoes later changes, and the rig that they suit."""
    names = ["rig"]
    if rig.rate_hz != parse_rig(rig.text).rate_hz:
        names.append("rate_hz")
    if values["design_rig"]:
        names.append("design_rig")
    # Loading a tuning must not send the base anywhere.
    tunable = [
        name for name in schema if name in values and not schema[name].read_only and name != "reference"
    ]
    # `ros2 param load` sets one value at a time, so a law is chosen only once its gains are in.
    names += sorted(tunable, key=lambda name: (bool(schema[name].choices), name == "controller"))
    document = {"/**": {"ros__parameters": {name: values[name] for name in names}}}
    return _HEADER + yaml.safe_dump(document, sort_keys=False, allow_unicode=True)
