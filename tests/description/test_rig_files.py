"""Rig files as people save them, and as they get them wrong."""

import re

import pytest

from pendulum_common.errors import InputError
from pendulum_common.files import open_new, parse_yaml
from pendulum_description.rig import load_rig, parse_rig, write_rig_copy

CART = load_rig("cart")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending_gives_the_same_rig(tmp_path, encoding, newline):
    path = tmp_path / "my rig.yaml"
    path.write_bytes(CART.text.replace("\n", newline).encode(encoding))
    assert load_rig(path) == CART


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.4e-3", "24e-4"),
        ("2.4e-3", '"0.0024"'),
        ("max_acceleration: 10", "max_acceleration: 1e1"),
        ("steps_per_rev: 800", "steps_per_rev: 800.0"),
        ("rate_hz: 200", "rate_hz: 0200"),
    ],
)
def test_numbers_may_be_spelt_in_any_usual_way(old, new):
    assert old in CART.text
    assert parse_rig(CART.text.replace(old, new)) == CART


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("  inertia:", "  inertai:", "no key 'pole.inertai'. Did you mean 'pole.inertia'?"),
        ("kind: cart", "kind: kart", "Did you mean 'cart'?"),
        ("mass: 0.207", "mass: -1", "pole.mass must be from"),
        ("mass: 0.207", "mass: .nan", "pole.mass must be a finite number"),
        ("mass: 0.207", "mass: 0,207", "pole.mass must be a number such as 0.5"),
        ("mass: 0.207", "mass: 207 g", "without a unit"),
        ("  mass: 0.207\n", "", "either as parts, or as mass"),
        ("  travel: 0.45", "", "cart.travel is missing"),
        ("steps_per_rev: 800", "steps_per_rev: 800.5", "whole number"),
        ("direction: 1", "direction: 0", "1 or -1"),
        ("format_version: 1", "format_version: 2", "newer than this release"),
        ("format_version: 1", "", "Add the line 'format_version: 1'"),
        ("name: cart", "name: cart\nname: other", "'name' is given twice"),
        ("  length:", "\tlength:", "Use spaces, not tabs"),
        ("name: cart", "name: !!python/name:os.system", "line 5"),
    ],
)
def test_a_wrong_file_is_named_with_its_cause(old, new, message):
    with pytest.raises(InputError, match=f"^mine.yaml.*{re.escape(message)}"):
        parse_rig(CART.text.replace(old, new), "mine.yaml")


@pytest.mark.parametrize("content", [b"", b"just words", b"- 1\n- 2", b"\x89PNG\0\0", b"#" * 300_000])
def test_another_kind_of_file_is_refused(tmp_path, content):
    (tmp_path / "rig.yaml").write_bytes(content)
    with pytest.raises(InputError, match=r"rig\.yaml"):
        load_rig(tmp_path / "rig.yaml")


def test_aliases_cannot_make_a_file_endless():
    with pytest.raises(InputError, match="aliases"):
        parse_yaml("a: &a [*a, *a]", "loop.yaml")


def test_a_misspelt_built_in_rig_is_suggested():
    with pytest.raises(InputError, match="Did you mean 'furuta'"):
        load_rig("furata")


def test_a_copy_changes_only_what_was_asked(tmp_path):
    write_rig_copy(CART, {"pole.mass": 0.3, "pole.drag": 1e-5}, tmp_path / "copy.yaml")
    copy = load_rig(tmp_path / "copy.yaml")
    assert (copy.pole.mass, copy.pole.drag, copy.cart) == (0.3, 1e-5, CART.cart)
    assert "# assumed; only the URDF uses it" in copy.text


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "mine").write_text("precious")
    with pytest.raises(InputError, match="never overwritten"):
        open_new(tmp_path / "mine")
    assert (tmp_path / "mine").read_text() == "precious"
