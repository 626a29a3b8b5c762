import itertools
import math

import numpy as np
import pytest

from pendulum_common.errors import InputError
from pendulum_common.wire import EncoderState, signed32
from pendulum_description.rig import load_rig
from pendulum_sim.chance import Chance
from pendulum_sim.encoder import Encoder
from pendulum_sim.link import Link
from pendulum_sim.taps import chosen_tap, parse_schedule, tapper_schema, timed_taps
from pendulum_sim.truth import Summary
from support import session, simulate


def test_an_encoder_rounds_to_whole_counts_and_wraps_as_an_int32():
    encoder = Encoder(0.01, 628, 0, Chance(0, 0))
    assert [encoder.read(angle) for angle in (0.004, 0.006, -0.006)] == [0, 1, -1]
    assert encoder.read(0.01 * 2**31) == -(2**31)


def test_encoder_noise_has_the_size_asked_for():
    encoder = Encoder(0.01, 628, 0, Chance(0, 0))
    encoder.noise_counts = 2.0
    assert np.std([encoder.read(0.0) for _ in range(5000)]) == pytest.approx(math.sqrt(4 + 1 / 12), rel=0.04)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_index_pulse_marks_how_many_counts_were_lost(direction):
    encoder = Encoder(math.tau / 4096, 4096, 0, Chance(0, 0))
    encoder.has_index, encoder.loss = True, 0.02
    for angle in np.linspace(0.1, math.tau + 0.01, 2000):
        count = encoder.read(direction * angle)
    assert direction * (count - encoder.index_count) == pytest.approx(0.01 * 4096 / math.tau, abs=1.5)
    assert 4096 - direction * encoder.index_count == pytest.approx(0.02 * 4096, rel=0.3)


def arrivals(ticks, **settings):
    """(tick of arrival, tick of the state) for each state that gets through."""
    link, arrived = Link(Chance(0, 0)), []
    for name, value in settings.items():
        setattr(link, name, value)
    for now in range(ticks):
        state = EncoderState()
        state.tick = now
        if (state := link.carry_state(state, now)) is not None:
            arrived.append((now, state.tick))
    return np.array(arrived)


def test_the_link_loses_its_share():
    assert len(arrivals(5000, loss=0.2)) == pytest.approx(4000, rel=0.02)


def test_jitter_reorders_states():
    now, ticks = arrivals(1000, jitter=8.0).T
    assert (np.diff(ticks) < 0).any()
    assert (now - ticks).max() == 4


def test_a_stall_lets_nothing_through_and_then_only_the_newest():
    now, ticks = arrivals(600, stall=20, stall_period=200).T
    assert sorted(set(range(600)) - set(now)) == [*range(200, 220), *range(400, 420)]
    assert (now == ticks).all()


@pytest.mark.parametrize(("delay_ms", "ticks"), [(0, 0), (1, 1), (15, 3), (50, 10)])
def test_the_rig_reports_the_round_trip_that_the_link_has(delay_ms, ticks):
    run = session({"link.delay_ms": delay_ms})
    run.advance(0.5)
    assert run.plant.drive.round_trip == ticks


def test_a_seed_repeats_a_run_and_another_changes_it():
    first, again, other = (simulate(1, {"link.loss": 0.1}, seed=seed).input for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_an_impulse_changes_the_rate_by_its_moment_over_the_inertia():
    rig = load_rig("cart")
    tap = chosen_tap(
        tapper_schema(rig).resolve({"tap.form": "impulse", "tap.impulse": 0.02, "tap.height": 0.3})
    )
    assert tap.pole_rate_change(rig) == pytest.approx(0.02 * 0.3 / (2.4e-3 + 0.207 * 0.167**2))


def test_a_tap_lands_on_its_tick_with_its_size():
    quiet = {"initial.scatter_deg": 0, "start_enabled": False, "tap.schedule": "0.5:40"}
    angle = simulate(0.6, quiet, rig="cart_long").pole_angle_rad
    assert not angle[:101].any()
    assert math.degrees(angle[101] * 200) == pytest.approx(40, rel=1e-3)


def test_scheduled_and_periodic_taps_come_in_order():
    rig = load_rig("cart")
    values = tapper_schema(rig).resolve({"tap.schedule": "5:10, 1:-10", "tap.period_s": 2})
    assert [tick for tick, _ in itertools.islice(timed_taps(rig, values), 5)] == [200, 400, 800, 1000, 1200]
    assert next(timed_taps(rig, values, 401))[0] == 800


@pytest.mark.parametrize("text", ["2", "a:40", "2:nan", "-1:40", "2:1e9", "1:1," * 1001])
def test_a_wrong_schedule_is_refused(text):
    with pytest.raises(InputError):
        parse_schedule(text)


def test_a_tap_is_scheduled_across_the_ticks_wrap():
    run = session(start_enabled=False)
    run.plant.drive.tick = 2**32 - 5
    run.plant.schedule_tap(5, 1.0)
    run.advance(0.05)
    assert (run.plant.taps, signed32(run.plant.drive.tick)) == (0, 5)
    run.advance(0.005)
    assert run.plant.taps == 1


@pytest.mark.parametrize("block", [1, 37, 10_000])
def test_the_summary_does_not_depend_on_how_the_rows_arrive(block):
    time = np.arange(1000) / 200
    angle = np.select([time < 0.5, time < 0.8, time < 1.5, time < 4], [3.0, 0.1, 2.0, 0.05], 1.0)
    rows = np.column_stack([time, angle, *np.zeros((4, 1000))])
    summary = Summary(load_rig("furuta"))
    for start in range(0, 1000, block):
        summary.add(rows[start : start + block])
    figures = summary.as_dict()
    assert (figures["up_time_s"], figures["fell_time_s"], figures["balanced"]) == (1.5, 4.0, False)
    assert figures["rms_pole_angle_rad"] == pytest.approx(np.sqrt(np.mean(angle[500:] ** 2)))
