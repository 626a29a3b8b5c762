"""What an experiment does to a rig that is already running, on a simulated one with firmware's interlock."""

import contextlib
import math

import numpy as np
import pytest

from pendulum_common.errors import InputError
from pendulum_lab.experiments.conditions import conditions_of
from pendulum_lab.experiments.protocol import load_protocol
from pendulum_lab.experiments.runners.attached_checks import check_possible_on_a_rig
from pendulum_lab.experiments.runners.attached_trials import AttachedRig
from pendulum_lab.experiments.trial import RigError, Trial
from support import session

TAP = {"at_s": 1, "tap_deg_s": 40}
HARD_TAP = {"at_s": 1, "tap_deg_s": 2000}


class SimulatedNodes:
    """`Nodes` on a batch session. `meddle` is called as time passes, to play another user or a fault."""

    def __init__(self, enabled=False, **settings):
        self.session = session({"interlock": True, "start": "hanging", "lqr.r": 2}, **settings)
        self.session.observe(self)
        self.calls, self.heard, self.tapped_at, self.meddle = [], [], [], lambda: None
        self.session.advance(0.1)
        if enabled:
            self.session.enable()
            self.session.advance(15)

    def exchange(self, state, plan):
        self.heard.append(state)
        self.tapped_at += [state.tick - 1] * (state.taps - len(self.tapped_at))

    def event(self, *_):
        pass

    def snapshot(self):
        return self.session.controller.snapshot()

    def status(self):
        return self.session.controller.status()

    def states(self):
        self.meddle()
        self.session.advance(0.02)
        heard, self.heard = self.heard, []
        return heard

    def set(self, node, values):
        self.session.change(values)

    def call(self, service):
        self.calls.append(service)
        getattr(self.session, service)()

    def tap(self, rig, tap, tick):
        self.session.plant.schedule_tap(tick, tap.rate_change)

    def recording(self, bag):
        return contextlib.nullcontext()


def run(nodes, path, may_enable, trials=1, **more):
    conditions = conditions_of(load_protocol(path))
    with AttachedRig(nodes, conditions, 5.0, may_enable, **more) as rig:
        return [rig.run(Trial(each, number + 1), None) for each in conditions for number in range(trials)]


def test_a_rig_is_not_enabled_without_leave(write):
    nodes = SimulatedNodes()
    with pytest.raises(InputError, match="add --enable"):
        run(nodes, write(), may_enable=False)
    assert nodes.calls == []


def test_with_leave_it_swings_up_taps_on_the_tick_and_leaves_all_as_found(write):
    nodes = SimulatedNodes()
    nodes.session.plant.drive.tick = 2**32 - 3000
    nodes.session.controller.loop.tick = 2**32 - 3001
    nodes.heard.clear()
    before = nodes.snapshot()["parameters"]
    events = [TAP, {"at_s": 2, "reference": 0.3, "set": {"lqr.r": 0.5}}]
    traces = run(nodes, write(duration_s=9, settings={"lqr.q_pole_angle": 60}, events=events), True, trials=2)
    assert nodes.tapped_at == [trace.first_tick + 200 for trace in traces]
    for trace in traces:
        assert np.abs(trace.rows[:201, 1]).max() < math.radians(0.5) < trace.rows[200:210, 1].max()
        assert trace.rows[[0, -1], 2] == pytest.approx([0, 0.3], abs=0.15)
        assert (trace.fault, 0 < trace.late_s < 0.05) == ("", True)
    assert [call for call in nodes.calls if call == "enable"] == ["enable"]
    assert (nodes.status()["enabled"], nodes.snapshot()["parameters"]) == (False, before)


def test_a_rig_that_was_balancing_needs_no_leave_and_keeps_balancing(write):
    nodes = SimulatedNodes(enabled=True)
    run(nodes, write(events=[TAP]), may_enable=False)
    assert (nodes.calls, nodes.status()["phase"], nodes.session.plant.taps) == ([], "balance", 1)


def test_a_free_swing_starts_from_rest_and_never_enables(write):
    nodes = SimulatedNodes(rig="cart", **{"initial.pole_angle_deg": 10})
    settings = {"rig": "cart", "start": "hanging", "start_enabled": False}
    (trace,) = run(nodes, write(settings=settings, events=[TAP]), may_enable=False)
    swing = np.degrees(math.pi - np.abs(trace.rows[:, 1]))
    assert (swing[:200].max() < 0.5, swing.max()) == (True, pytest.approx(40 / 6.44, abs=0.5))
    assert "enable" not in nodes.calls


@pytest.mark.parametrize("agrees", [False, True])
def test_after_a_fall_it_enables_again_only_if_the_user_agrees_again(write, agrees):
    nodes, path = SimulatedNodes(enabled=True), write(events=[HARD_TAP, TAP | {"at_s": 2.5}])
    with contextlib.nullcontext() if agrees else pytest.raises(RigError, match="not enabled again unasked"):
        traces = run(nodes, path, True, trials=2, ask_again=lambda _: agrees)
        assert ["fell past" in trace.fault for trace in traces] == [True, True]
    assert (nodes.calls.count("enable"), nodes.session.plant.taps) == (agrees, 1 + agrees)
    assert not nodes.session.plant.pending_taps


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError, RigError])
def test_any_error_stops_the_rig_and_restores_its_parameters(write, error):
    nodes = SimulatedNodes(enabled=True)

    def meddle():
        if nodes.session.plant.taps and error is RigError:
            nodes.session.stop()
        elif nodes.session.plant.taps:
            raise error

    nodes.meddle = meddle
    with pytest.raises(error, match="Someone else stopped" if error is RigError else None):
        run(nodes, write(settings={"lqr.r": 3}, events=[TAP]), may_enable=True, trials=2)
    assert set(nodes.calls) == {"stop"}
    assert (nodes.status()["enabled"], nodes.snapshot()["parameters"]["lqr.r"]) == (False, 2)


def test_a_late_tap_is_measured(write):
    nodes = SimulatedNodes(enabled=True)
    nodes.tap = lambda _, tap, tick: nodes.session.plant.schedule_tap(tick + 50, tap.rate_change)
    assert run(nodes, write(events=[TAP]), may_enable=False)[0].late_s == 0.25


def test_a_tap_that_never_lands_is_no_trial(write):
    nodes = SimulatedNodes(enabled=True)
    nodes.tap = lambda *_: None
    with pytest.raises(RigError, match="did not deliver every tap"):
        run(nodes, write(events=[TAP]), may_enable=False)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"rig": "cart_long"}, "needs the rig 'cart_long'"),
        ({"rig": "cart", "design_rig": "cart_short"}, "needs the design_rig 'cart_short'"),
        ({"rig": "cart", "rate_hz": 100}, "at 100 Hz"),
    ],
)
def test_another_rig_than_the_running_one_is_refused(write, settings, words):
    nodes = SimulatedNodes(rig="cart")
    with pytest.raises(InputError, match=words):
        run(nodes, write(settings=settings), may_enable=True)
    assert nodes.calls == []


@pytest.mark.parametrize(
    "keys",
    [
        {"settings": {"initial.pole_angle_deg": 5}},
        {"events": [{"at_s": 1, "set": {"plant.load_torque": 0.001}}]},
        {"settings": {"start_enabled": False}},
    ],
)
def test_what_only_a_simulation_can_do_is_refused(write, keys):
    with pytest.raises(InputError, match="only a simulation"):
        check_possible_on_a_rig(conditions_of(load_protocol(write(**keys))))
