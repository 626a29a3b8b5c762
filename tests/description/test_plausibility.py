import pytest

from pendulum_description.plausibility import rig_warnings
from pendulum_description.rig import built_in_rigs, load_rig, parse_rig
from rig_family import family_rig
from support import ROOT, command

MY_CART, HOBBY = ROOT / "examples/my_cart.yaml", ROOT / "examples/hobby_cart.yaml"

SLIPS = [
    (MY_CART, "mass: 0.035", "mass: 35", "pole.parts", "grams"),
    (MY_CART, "mass: 0.3\n", "mass: 300\n", "cart.mass", "grams"),
    (MY_CART, "start: 0.39, end: 0.39", "start: 3.9, end: 3.9", "pole.parts", "millimetres"),
    (MY_CART, "coulomb_friction: 1.0e-4", "coulomb_friction: 1.0", "pole.coulomb_friction", "sticks"),
    (MY_CART, "viscous_friction: 5.0e-5", "viscous_friction: 5", "pole.viscous_friction", "per inertia"),
    (MY_CART, "counts_per_rev: 2400", "counts_per_rev: 600", "pole_encoder.counts_per_rev", "lines"),
    (MY_CART, "travel: 0.4", "travel: 40", "cart.travel", "centimetres"),
    (MY_CART, "belt_per_rev: 0.04", "belt_per_rev: 0.002", "cart.belt_per_rev", "teeth"),
    (MY_CART, "steps_per_rev: 1600", "steps_per_rev: 8", "stepper.steps_per_rev", "write 1600"),
    (HOBBY, "counts_per_rev: 48", "counts_per_rev: 11", "base_encoder.counts_per_rev", "write 44"),
    (HOBBY, "back_emf_constant: 0.011", "back_emf_constant: 1.15", "motor.back_emf_constant", "rpm"),
    (HOBBY, "rotor_inertia: 6.0e-7", "rotor_inertia: 6.0", "motor.rotor_inertia", "g·cm²"),
    ("cart", "centre_of_mass: 0.167", "centre_of_mass: 1.67", "pole.centre_of_mass", "tip"),
    ("cart", "inertia: 2.4e-3", "inertia: 8.2e-3", "pole.inertia", "about the hinge"),
    ("furuta", "travel_deg: 80", "travel_deg: 6.28", "arm.travel_deg", "radians"),
    ("furuta", "mass: 0.051", "mass: 51", "arm.parts", "grams"),
    ("qube_servo2", "inertia: 5.7198e-5", "inertia: 0.57198", "arm.inertia", "kg·cm²"),
]


@pytest.mark.parametrize(("rig", "right", "wrong", "key", "slip"), SLIPS)
def test_a_slip_still_opens_and_is_named_with_its_key(rig, right, wrong, key, slip):
    text = load_rig(rig).text
    assert right in text
    (warning,) = rig_warnings(parse_rig(text.replace(right, wrong), "mine.yaml"))
    assert warning.startswith("mine.yaml: ")
    assert key in warning
    assert slip in warning


def test_ordinary_rigs_get_no_warning():
    rigs = [*map(load_rig, [*built_in_rigs(), MY_CART, HOBBY]), *map(family_rig, range(200))]
    assert rig_warnings(*rigs) == []


@pytest.mark.parametrize("slip", SLIPS[2:5], ids=lambda slip: slip[3])
def test_the_warning_stands_again_beside_what_it_causes(slip, tmp_path, capsys):
    from pendulum_lab.cli import main

    _, right, wrong, key, _ = slip
    (tmp_path / "mine.yaml").write_text(MY_CART.read_text().replace(right, wrong))
    main(["simulate", "--rig", str(tmp_path / "mine.yaml"), "--tap", "1:40"])
    printed = capsys.readouterr()
    assert key in printed.err
    assert key in (printed.out or printed.err.splitlines()[-1])


def test_json_holds_the_warnings_of_a_rig_that_balances(tmp_path, capsys):
    grams = MY_CART.read_text().replace("mass: 0.035", "mass: 35").replace("mass: 0.02", "mass: 20")
    (tmp_path / "mine.yaml").write_text(grams)
    _, data, _ = command(capsys, "simulate", "--rig", tmp_path / "mine.yaml", "--duration", 1)
    assert "55 kg" in data["warnings"][0]
