import math

import pytest

from pendulum_common.errors import InputError
from pendulum_common.parameters import Parameter, Schema
from pendulum_lab.running.lab_setup import prepare
from support import RIGS

SCHEMA = Schema(
    [
        Parameter("lqr.r", 1.0, "", 1e-6, 10),
        Parameter("plan.horizon", 32, "", 1, 64),
        Parameter("swing", True, ""),
        Parameter("mode", "position", "", choices=("position", "velocity")),
        Parameter("seed", 0, "", 0, 2**31 - 1, read_only=True),
    ]
)


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("lqr.r", 4, 4.0),
        ("lqr.r", "5e-06", 5e-6),
        ("lqr.r", 10.000000000000002, 10.0),
        ("lqr.r", 0.99999999999e-6, 1e-6),
        ("plan.horizon", 8.0, 8),
        ("plan.horizon", "8", 8),
        ("swing", "False", False),
    ],
)
def test_a_value_arrives_in_the_parameters_own_type(name, given, value):
    checked = SCHEMA.check({name: given})[name]
    assert (checked, type(checked)) == (value, type(value))


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("lqr.r", 0, "from 1e-06 to 10"),
        ("lqr.r", math.nan, "finite"),
        ("lqr.r", "inf", "finite"),
        ("lqr.r", True, "must be a number"),
        ("lqr.r", [1.0], "must be a number"),
        ("lqr.r", None, "must be a number"),
        ("plan.horizon", 1.5, "whole number"),
        ("seed", 2**31, "must be from"),
        ("swing", "maybe", "true or false"),
        ("mode", "velocty", "Did you mean 'velocity'"),
        ("lqr.R", 1, "Did you mean 'lqr.r'"),
        ("horizon", 1, "Did you mean 'plan.horizon'"),
    ],
)
def test_a_wrong_value_is_refused_with_its_reason(name, given, message):
    with pytest.raises(InputError, match=message):
        SCHEMA.check({name: given})


def test_a_fixed_parameter_cannot_change_in_a_run():
    with pytest.raises(InputError, match="Set it at the start"):
        SCHEMA.check_change({"seed": 3})


@pytest.mark.parametrize("rig", RIGS)
def test_each_end_of_each_rqt_slider_is_in_range(rig):
    for parameter in prepare({"rig": rig}).schema.values():
        if type(parameter.default) is float:
            scale = 100 / (parameter.high - parameter.low)
            for end in (parameter.low, parameter.high):
                sent = round(end * scale) / scale
                assert parameter.check(parameter.from_slider(sent)) == pytest.approx(end, abs=0.501 / scale)


@pytest.mark.parametrize("value", [-0.1, 1e-7, 10.01, math.nan, math.inf])
def test_other_values_outside_the_range_are_not_taken_for_slider_ends(value):
    with pytest.raises(InputError):
        SCHEMA["lqr.r"].check(SCHEMA["lqr.r"].from_slider(value))


@pytest.mark.parametrize(
    ("unit", "given", "ending"),
    [
        ("rad", 30, "from -2 to 2 rad, not 30. If you meant 30°, write 0.524."),
        ("m/s", 150, "from -2 to 2 m/s, not 150. If you meant 150 mm/s, write 0.15."),
        ("rad", 500, "from -2 to 2 rad, not 500."),
        ("", 30, "from -2 to 2, not 30."),
    ],
)
def test_a_refusal_gives_the_unit_and_the_likely_slip(unit, given, ending):
    with pytest.raises(InputError) as refusal:
        Parameter("reference", 0.0, "", -2, 2, unit=unit).check(given)
    assert str(refusal.value).endswith(ending)
