import math
import shutil
from html.parser import HTMLParser

import numpy as np
import pytest

from bags.making import joint_state, record, record_eventful, sine, write_mcap
from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig, write_rig_copy
from pendulum_lab.report import write_report
from pendulum_lab.report.charts import COLOURS
from support import command


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_one_bag_gives_a_self_contained_page_beside_it_and_never_overwrites(tmp_path, capsys):
    record_eventful(tmp_path / "run")
    status, result, _ = command(capsys, "report", tmp_path / "run")
    assert (status, result["report"]) == (0, str(tmp_path / "run.html"))
    page = Page(tmp_path / "run.html")
    assert page.tags.count("svg") == 3
    assert not {"script", "link", "img", "iframe"} & set(page.tags)
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(ids) == len(set(ids))
    assert {value for name, value in page.attributes if name.endswith(("href", "src"))} <= {
        f"#{it}" for it in ids
    }
    expected = {"Pole angle (°)", "Base (°)", "Input (rad/s²)", "Phase", "Pole rate (°/s)", "Round trip (ms)"}
    expected |= {"Saturation", "-20°/s", "2.200 s", "controller = pole_placement, reference = 0.05"}
    assert expected <= set(page.texts)

    assert command(capsys, "report", tmp_path / "run", "-o", tmp_path / "run.html")[0] == 2
    assert command(capsys, "report", tmp_path / "run")[1]["report"] == str(tmp_path / "run-2.html")


def test_the_figures_agree_with_the_true_state(tmp_path):
    truth = record(tmp_path / "run", 6, {"tap.schedule": "1:200", "link.delay_ms": 15}, rig="dc_motor")
    (figures,) = write_report([tmp_path / "run"], tmp_path / "run.html")
    for name in ("rms_pole_angle_rad", "peak_pole_angle_rad", "rms_input"):
        assert figures[name] == pytest.approx(truth.summary[name], rel=0.03)
    assert figures["effort"] == pytest.approx(np.sum(truth.input**2) / 200, rel=0.01)
    assert 0 < figures["saturated_share"] == pytest.approx(np.mean(np.abs(truth.input) > 11.99), rel=0.01)
    last_outside = truth.time_s[np.abs(truth.pole_angle_rad) > math.radians(1)][-1]
    assert figures["settling_time_s"] == pytest.approx(last_outside + 0.005 - 1, abs=0.015)
    assert figures["round_trip_median_s"] == 0.015


def test_the_worst_round_trip_counts_plans_that_came_too_late_to_play(tmp_path):
    record(tmp_path / "run", 2, {"link.delay_ms": 350}, start="hanging")
    (figures,) = write_report([tmp_path / "run"], tmp_path / "run.html")
    assert figures["starved_ticks"] > 0
    assert figures["round_trip_max_s"] == 0.35


def test_bags_of_any_kind_are_overlaid_each_in_its_units(tmp_path):
    record(tmp_path / "a" / "run", 4, start="hanging")
    record(tmp_path / "b" / "run", 2, {"tap.schedule": "1:900"}, rig="cart", controller="smc")
    joints = write_mcap(tmp_path / "b" / "joints.mcap", sine(range(628)))
    bags = [tmp_path / "a" / "run", tmp_path / "b" / "run", joints]
    swung, fell, other = write_report(bags, tmp_path / "all.html")
    assert swung["balance_start_s"] > 1
    assert swung["peak_pole_angle_rad"] < 0.5
    assert fell["settling_time_s"] is None
    assert other["signals"]["hinge/position"]["rms"] == pytest.approx(math.sqrt(0.5), rel=1e-3)
    page = Page(tmp_path / "all.html")
    assert {"a/run", "b/run", "Base (°)", "Base (m)", "In balance", "did not settle", "hinge"} <= set(
        page.texts
    )
    styles = " ".join(value for name, value in page.attributes if name == "style")
    assert all(f"stroke: {colour}" in styles for colour in COLOURS[:3])


def test_names_stay_text_and_odd_recordings_still_give_a_page(tmp_path):
    name = "<b id=x>$\\frac$ & co"
    write_rig_copy(load_rig("furuta"), {"name": name}, tmp_path / "rig.yaml")
    record(tmp_path / "run", 0.005, rig=str(tmp_path / "rig.yaml"))
    shutil.move(tmp_path / "run", tmp_path / name)
    wild = [joint_state(row, [name], [value], [math.nan]) for row, value in enumerate([1e308, -math.inf, 0])]
    empty = write_mcap(tmp_path / "empty.mcap", [joint_state(0, [], [])])
    write_report([tmp_path / name, write_mcap(tmp_path / "wild.mcap", wild), empty], tmp_path / "page.html")
    page = Page(tmp_path / "page.html")
    assert ("id", "x") not in page.attributes
    assert {name, f"{name}/position"} <= set(page.texts)


def test_too_many_bags_are_refused_before_any_is_read(tmp_path):
    with pytest.raises(InputError, match="1 to 10 bags"):
        write_report(["none"] * 11, tmp_path / "page.html")
