"""Each board's own image in an emulator, with simulated mechanics on its pins."""

import math

import pytest

from hardware.lockstep import lockstep
from pendulum_common import wire
from pendulum_common.errors import InputError
from pendulum_control.controller import Controller
from pendulum_description.rig import load_rig, rig_copy
from pendulum_hardware.boards.catalogue import board_named
from pendulum_hardware.boards.fitness import check_fit, steps_per_s

BOARDS = ["mega", "uno", "pico"]


def changed(name, changes):
    return rig_copy(load_rig(name), changes, "")


def assert_clean_line(lab):
    assert (lab.board.watchdog_resets, lab.session.counts["bad_frames"]) == (0, 0)


def load_during(lab, seconds):
    before = lab.board.busy_s
    lab.run(seconds)
    return (lab.board.busy_s - before) / seconds


@pytest.mark.parametrize(
    ("board", "name"),
    [*((board, name) for board in BOARDS for name in ("furuta", "qube_servo2")), ("mega", "cart")],
)
def test_it_swings_up_takes_a_tap_and_stops_when_the_cable_is_cut(board, name):
    rig = changed(name, {"rate_hz": 200})
    with lockstep(board, rig) as lab:
        lab.start()
        assert lab.run(8, lambda: lab.controller.phase == "balance"), lab.controller.loop.fault
        lab.run(0.8)
        lab.bench.tap(math.radians(40))
        assert load_during(lab, 1.5) < 0.75
        assert (lab.controller.phase, abs(lab.bench.pole_angle) < math.radians(3)) == ("balance", True)

        lab.is_cut = True
        lab.run(1.2)
        assert lab.state.fault in (wire.FAULT_PLAN_RAN_OUT, wire.FAULT_LINK_LOST)
        assert lab.farthest < rig.actuator().travel
        if rig.stepper and not rig.base_sensor:
            assert lab.state.base_count == lab.bench.steps
        assert_clean_line(lab)
        assert board == "pico" or lab.board.free_ram >= 300


@pytest.mark.parametrize("board", BOARDS)
def test_at_the_top_step_rate_every_step_is_made_and_a_quarter_of_the_processor_is_left(board):
    top = board_named(board).max_steps_per_s
    steps = round(top * load_rig("cart").cart.belt_per_rev / 3.0)
    fast = {"cart.travel": 5.0, "cart.max_speed": 3.0, "cart.max_acceleration": 19}
    rig = changed("cart", fast | {"stepper.steps_per_rev": steps})
    assert steps_per_s(rig) == pytest.approx(top, rel=1e-3)
    with lockstep(board, rig) as lab:
        lab.controller = Controller(
            rig, {"start_enabled": False, "controller": "external", "external.swing_up": True}
        )
        wanted = 1e3

        def answer(state):
            lab.controller.loop.take_command(wanted)
            return lab.controller.loop.step(state)

        lab.answer = answer
        lab.start()
        assert lab.run(2, lambda: lab.state.drive_velocity > 0.999 * rig.actuator().max_speed)
        assert load_during(lab, 0.2) < 0.75
        wanted = 0.0
        assert lab.run(2, lambda: lab.state.drive_velocity == 0)
        lab.run(0.03)
        assert lab.state.base_count == lab.bench.steps > 0.2 * top
        assert_clean_line(lab)


@pytest.mark.parametrize("board", BOARDS)
def test_no_count_is_lost_at_the_stated_top_speed(board):
    rig = changed("qube_servo2", {"rate_hz": 200})
    rate = board_named(board).max_counts_per_s * abs(rig.pole_per_count)
    with lockstep(board, rig) as lab:
        assert lab.run(4, lambda: lab.controller.loop.steps > 2)
        first, lab.bench.held_angle = lab.state.pole_count - lab.bench.counts()[0], math.pi
        for direction in (1, 1, -1):
            for _ in range(100):
                lab.bench.held_angle += direction * rate * lab.board.slice_s
                lab.run(lab.board.slice_s / 2)
        lab.run(0.03)
        assert abs(lab.bench.counts()[0]) > 5000
        assert lab.state.pole_count - lab.bench.counts()[0] == first
        assert_clean_line(lab)


@pytest.mark.parametrize("board", ["uno", "pico"])
def test_after_a_restart_nothing_moves_until_the_rig_is_homed_again(board):
    with lockstep(board, load_rig("cart")) as lab:
        lab.start()
        lab.run(0.4)
        lab.board.restart()
        lab.run(0.1)
        steps = lab.bench.steps
        for _ in range(3):
            lab.controller.loop.enable()
            lab.run(0.5)
        assert (lab.bench.steps, lab.board.driver_on) == (steps, False)
        assert lab.state.fault == wire.FAULT_NOT_HOMED


def test_a_rig_that_is_too_fast_for_a_board_is_told_a_rate_that_fits():
    with pytest.raises(InputError, match=r"Set rate_hz to (\d+)") as refusal:
        check_fit(load_rig("ip02"), board_named("uno"))
    rate = int(str(refusal.value).split()[-1].rstrip("."))
    check_fit(changed("ip02", {"rate_hz": rate}), board_named("uno"))
