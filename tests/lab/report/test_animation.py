import math

import numpy as np
import pytest
from PIL import Image, ImageColor

from pendulum_lab.report import animation
from pendulum_lab.report.rig_picture import BASE_COLOUR, POLE_COLOUR, TAP_COLOUR
from support import command


def pixels_of(gif, frame, colour):
    """Their x and y, with y up, in the half that shows the rig."""
    gif.seek(frame)
    picture = np.asarray(gif.convert("RGB"), int)[::-1, : int(0.45 * gif.width)]
    return np.argwhere(np.abs(picture - ImageColor.getrgb(colour)).max(2) < 25)[:, ::-1]


@pytest.fixture
def bag(tmp_path, capsys):
    words = "--rig cart --duration 1 --tap 0.6:-40 --set initial.pole_angle_deg=12"
    command(capsys, "simulate", *words.split(), "--record", tmp_path / "bag")
    return tmp_path / "bag"


def test_it_shows_the_recorded_angle_and_the_tap_at_true_speed(bag, capsys):
    status, result, _ = command(capsys, "report", bag, "--animation")
    assert (status, result["animation"]) == (0, f"{bag}.gif")
    with Image.open(result["animation"]) as gif:
        assert gif.n_frames * gif.info["duration"] == 1000
        x, y = pixels_of(gif, 0, POLE_COLOUR).T
        # The view from a little above shortens what is vertical.
        assert math.degrees(math.atan(np.polyfit(y, x, 1)[0] * math.cos(0.33))) == pytest.approx(12, abs=1.5)
        assert y.mean() > pixels_of(gif, 0, BASE_COLOUR)[:, 1].mean()
        assert len(pixels_of(gif, 14, TAP_COLOUR)) < 5
        assert pixels_of(gif, 16, TAP_COLOUR)[:, 0].mean() > pixels_of(gif, 16, POLE_COLOUR)[:, 0].mean()


def test_a_long_bag_is_cut_with_a_note(bag, capsys, monkeypatch):
    monkeypatch.setattr(animation, "LONGEST_S", 0.2)
    _, result, errors = command(capsys, "report", bag, "--animation", "--animation-start", 0.5)
    assert "--animation-start" in errors
    with Image.open(result["animation"]) as gif:
        assert gif.n_frames == 5
        assert len(pixels_of(gif, 4, TAP_COLOUR)) > 20


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--animation x.mp4", "in .gif"),
        ("--animation --animation-start 5", "the bag runs from 0 s to 0.995 s"),
        ("--animation-start 0", "Add --animation"),
        ("bag --animation", "one bag"),
        ("--animation x.gif --output x.gif", "two different"),
    ],
)
def test_a_refusal_leaves_no_file(bag, capsys, monkeypatch, words, message):
    monkeypatch.chdir(bag.parent)
    status, result, _ = command(capsys, "report", bag, *words.split())
    assert (status, message in result["error"]) == (2, True)
    assert list(bag.parent.iterdir()) == [bag]
