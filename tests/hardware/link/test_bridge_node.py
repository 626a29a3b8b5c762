"""The bridge's node and the controller's, with the firmware's link on a pseudo-terminal."""

import json

from hardware.desk import DeskBoard
from pendulum_common import wire
from pendulum_common.ros.topics import ENCODER_STATE, EVENTS
from pendulum_description.rig import load_rig
from support import Bench, until


def test_enables_homes_and_stops_through_ros(tmp_path):
    (path := tmp_path / "rig.yaml").write_text(
        load_rig("cart").text + "wiring: {end_switches: normally_closed}"
    )
    with DeskBoard(load_rig(path), tmp_path).running() as board, Bench() as bench:
        states, events = bench.inbox(ENCODER_STATE), bench.inbox(EVENTS, 100)

        def link(homing):
            def accept(event):
                return event.node == "bridge" and json.loads(event.data).get("homing") == homing

            return json.loads(bench.message(events, accept, homing).data)

        bridge = bench.start("bridge", {"rig": str(path), "device": board.path, "silence_s": 60.0})
        bench.start("controller", {"rig": str(path), "start_enabled": False})
        assert link("homed")["homes_by_switches"]
        bench.message(states, lambda state: state.controller_id and state.fault == wire.FAULT_NOT_ENABLED)
        assert not board.ever_on

        board.is_paced = True
        assert bench.trigger("home").success
        link("seeking")
        bench.trigger("stop")
        assert "it was stopped" in link("failed")["message"]
        board.is_paced = False
        until(lambda: not board.driver_on, "the base has stopped")
        assert bench.trigger("confirm_pose").success
        link("homed")

        until(lambda: bench.trigger("enable").success and board.driver_on, "the driver is on")
        assert bridge.end() == 0
        until(lambda: not board.driver_on, "the driver is off")
        assert "Traceback" not in bridge.log()


def test_gives_up_with_one_line_when_no_board_comes(tmp_path):
    with Bench() as bench:
        bridge = bench.start("bridge", {"device": str(tmp_path / "ttyNONE"), "timeout_s": 0.1})
        assert bridge.process.wait(60) == 2
        assert bridge.log().splitlines()[-1].startswith("pendulum: There is no port")
