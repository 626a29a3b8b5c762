"""`pendulum firmware` for micro-ROS: the header, and the baud rate."""

import re
import termios

import pytest

from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig, rig_from
from pendulum_hardware.firmware_header import header_text
from pendulum_hardware.firmware_limits import AGENT_BAUD_RATES, PLAN_WIRE_BYTES, check_agent_baud, min_baud
from support import MOTOR_RIGS, RIGS, ROOT, command


@pytest.mark.parametrize("name", RIGS + MOTOR_RIGS)
def test_the_header_sets_every_field_of_the_cores_config(name):
    rig, text = load_rig(name), (ROOT / "firmware" / "core" / "config.h").read_text()
    guard, config = (
        re.findall(r" (\w+);", part.partition("}")[0]) for part in text.split("typedef struct")[1:]
    )
    wanted = config + guard * rig.actuator().pushes
    assert re.findall(r"\.(\w+) = ", header_text(rig).partition("RIG_WIRING")[0]) == wanted


def test_writes_a_header_but_never_over_a_file(capsys, tmp_path):
    header = tmp_path / "build" / "rig_config.h"
    status, result, _ = command(capsys, "firmware", "--rig", "cart", "--header", header)
    assert (status, result["rig_id"], result["min_baud"]) == (0, load_rig("cart").rig_id, 921600)
    assert command(capsys, "firmware", "--rig", "furuta", "--header", header)[0] == 2
    assert ".step_size = 0.00015," in header.read_text()


def test_the_baud_rate_counts_the_real_message():
    from rclpy.serialization import serialize_message

    from pendulum_msgs.msg import Plan

    encapsulation, xrce, framing, escapes = 4, 12, 7, 3
    assert len(serialize_message(Plan())) - encapsulation + xrce + framing + escapes == PLAN_WIRE_BYTES


@pytest.mark.parametrize(
    ("name", "edits", "advice"),
    [
        ("cart", {"rate_hz: 200": "rate_hz: 2000"}, "up to 1000"),
        ("cart", {"steps_per_rev: 800": "steps_per_rev: 51200"}, "fewer microsteps"),
        ("cart", {"rate_hz: 200": "rate_hz: 20", "acceleration: 10": "acceleration: 100"}, "overshoot"),
        ("cart", {"sensor: quadrature": "sensor: as5600"}, "must be 4096"),
        ("dc_motor", {"sensor: quadrature": "sensor: as5600"}, "no index pulse"),
        ("furuta", {"rate_hz: 200": "rate_hz: 20", "s_s: 15000": "s_s: 20000"}, "half a turn"),
    ],
)
def test_refuses_a_rig_that_the_board_cannot_serve(capsys, tmp_path, name, edits, advice):
    text = load_rig(name).text
    for old, new in edits.items():
        text = text.replace(old, new)
    (tmp_path / "rig.yaml").write_text(text, encoding="utf-8")
    status, result, _ = command(
        capsys, "firmware", "--rig", tmp_path / "rig.yaml", "--header", tmp_path / "h"
    )
    assert (status, (tmp_path / "h").exists()) == (2, False)
    assert advice in result["error"]


@pytest.mark.parametrize(("rate_hz", "baud"), [(32, 115200), (33, 230400), (257, 921600), (1000, 4000000)])
def test_the_advised_baud_rate_is_rounded_up_to_one_of_the_agents(rate_hz, baud):
    assert min_baud(rig_from({"rig": "dc_motor", "rate_hz": rate_hz})) == baud


def test_only_the_agents_baud_rates_are_accepted():
    for baud in AGENT_BAUD_RATES:
        assert hasattr(termios, f"B{baud}")
        check_agent_baud(baud)
    with pytest.raises(InputError, match="Use 921600"):
        check_agent_baud(715200)
