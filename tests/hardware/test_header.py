"""`pendulum firmware`, and what CMake says before it builds."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from host_port.bench import Bench
from host_port.board import Board
from host_port.build import FIRMWARE
from pendulum_description.rig import load_rig, parse_rig
from pendulum_hardware.firmware_header import header_text
from pendulum_hardware.firmware_limits import PLAN_WIRE_BYTES
from support import RIGS, ROOT, command


@pytest.mark.parametrize("name", RIGS)
def test_the_header_sets_every_field_of_the_cores_config(name):
    struct = (FIRMWARE / "core" / "config.h").read_text().partition("typedef struct")[2].partition("}")[0]
    assert set(re.findall(r"\.(\w+) = ", header_text(load_rig(name)).partition("RIG_WIRING")[0])) == set(
        re.findall(r" (\w+);", struct)
    )


def test_the_compiled_firmware_reports_the_rig_files_id_and_zero(firmware_for):
    rig = load_rig("furuta")
    glued = parse_rig(rig.text.replace("zero_count: 0", "zero_count: 4000").replace("s: 0.3", "s: 0"))
    board = Board(firmware_for(rig), Bench(glued), 0)
    board.tick()
    assert (board.state.rig_id, board.state.pole_count, board.state.base_count) == (rig.rig_id, 4000, -96)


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


def test_cmake_lists_everything_that_is_missing_or_wrong(tmp_path):
    cmake = shutil.which("cmake", path=Path(sys.executable).parent) or shutil.which("cmake")
    if cmake is None:
        pytest.skip("cmake is not installed")
    (tmp_path / "libmicroros.a").touch()
    options = {
        "PICO_SDK_PATH": tmp_path,
        "MICRO_ROS_PATH": tmp_path,
        "RIG": "furata",
        "PENDULUM_NAMESPACE": 'a"b',
        "PENDULUM_DOMAIN_ID": 300,
    }
    line = [cmake, "-S", FIRMWARE / "ports" / "pico", "-B", tmp_path / "build"]
    line += [f"-D{name}={value}" for name, value in options.items()]
    result = subprocess.run(line, capture_output=True, text=True, check=False)
    assert result.returncode != 0
    for words in ("SDK is missing", "without pendulum_msgs", "'furuta'?", "a ROS name", "0 to 232"):
        assert words in result.stderr


def test_the_pin_table_and_the_diagram_show_the_firmwares_pins():
    pins = {int(pin) for pin in re.findall(r"PIN_\w+ = (\d+)", (FIRMWARE / "ports/pico/pins.h").read_text())}
    for page in ("hardware.md", "wiring.svg"):
        text = (ROOT / "docs" / page).read_text(encoding="utf-8")
        assert {int(pin) for pin in re.findall(r"GP(\d+)", text)} == pins
