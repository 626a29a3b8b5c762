"""Doctor against a simulated rig whose wires differ from its rig file, with a simulated builder at it."""

import io
import itertools
import math

import pytest

from pendulum_common import wire
from pendulum_common.errors import InputError
from pendulum_description.rig import load_rig, parse_rig
from pendulum_hardware.doctor.conclusion import conclude
from pendulum_hardware.doctor.lines import SimulatedLine
from pendulum_hardware.doctor.user import Terminal
from pendulum_hardware.doctor.visit import visit
from pendulum_sim.assembly import build_plant
from pendulum_sim.simulation_schema import simulation_schema
from support import ROOT, command

BASE_ENCODER = "base_encoder: {sensor: quadrature, counts_per_rev: 2400}\n"
RIGS = {
    "furuta": load_rig("furuta"),
    "cart": load_rig("cart"),
    "cart_long": load_rig("cart_long"),
    "cart_with_encoder": parse_rig(load_rig("cart").text + BASE_ENCODER),
    "dc_motor": load_rig("dc_motor"),
    "ip02": load_rig("ip02"),
    "hobby_cart": load_rig(ROOT / "examples/hobby_cart.yaml"),
    "qube_servo2": load_rig("qube_servo2"),
}


class Workshop(SimulatedLine):
    """Both the line to a simulated rig, and a builder who answers truthfully from what they see."""

    def __init__(self, rig, settings=None, replies=None):
        self.rig, self.replies = rig, replies or {}
        fixed = {"start": "hanging", "interlock": True, "initial.scatter_deg": 0, "link.delay_ms": 10}
        super().__init__(build_plant(rig, simulation_schema(rig).resolve(fixed | (settings or {}))))
        self.shared = False
        self.told = []
        self.path = []
        self.consented = self.drove_without_consent = False
        self.turns = 1

    def receive(self):
        state = super().receive()
        self.path.append(self.plant.mechanics.state)
        self.drove_without_consent |= self.plant.drive.driver_on and not self.consented
        return state

    def is_shared(self):
        return self.shared

    def put_pole(self, angle):
        self.plant.mechanics.state = (self.plant.mechanics.state[0], angle, 0.0, 0.0)

    def steady_pole(self):
        self.put_pole(math.pi + math.tau * round((self.plant.mechanics.state[1] - math.pi) / math.tau))

    def tell(self, text):
        self.told.append(text)
        if "Steady it" in text:
            self.steady_pole()

    def choose(self, question, answers):
        assert not self.plant.drive.driver_on, "a question invites hands"
        reply = self._reply(question, answers)
        assert reply in answers
        self.consented = reply in ("move", "try")
        return reply

    def _reply(self, question, answers):
        for words, replies in self.replies.items():
            if words in question and replies:
                return replies.pop(0)
        if "Turn the pole" in question:
            start = self.plant.mechanics.state[1]
            for share in [*range(1, 22), 20]:
                self.put_pole(start + self.turns * math.tau * share / 20)
                self.receive()
        elif "Which way" in question:
            return self._seen("hinge" in question)
        elif "The motor will" in question:
            self.path = []
        return answers[0]

    def _seen(self, of_hinge):
        # Positive is to the right. A hanging pole that turns clockwise moves its tip to the left.
        places = [state[0] if of_hinge else math.sin(state[1]) for state in self.path]
        farthest = max((place - places[0] for place in places), key=abs)
        return "nowhere" if abs(farthest) < 0.005 else "right" if farthest > 0 else "left"

    def run(self, folder, rig=None):
        rig = rig or self.rig
        outcome = conclude(rig, visit(self, rig, self), folder / "checked.yaml")
        assert not self.drove_without_consent
        assert not self.plant.drive.driver_on
        return outcome


def wirings():
    for name, rig in RIGS.items():
        for signs in itertools.product((1, -1), repeat=3 if rig.base_sensor else 2):
            yield pytest.param(
                name, dict(zip(("motor", "pole", "base"), signs, strict=False)), id=f"{name}{signs}"
            )


@pytest.mark.parametrize("turns_by_hand", [True, False])
@pytest.mark.parametrize(("name", "wiring"), list(wirings()))
def test_finds_every_reversed_wire_without_a_stall(tmp_path, name, wiring, turns_by_hand):
    rig = RIGS[name]
    settings = {f"wiring.{part}_direction": sign for part, sign in wiring.items()}
    shop = Workshop(rig, settings, {} if turns_by_hand else {"Turn the pole": ["skip"]})
    outcome = shop.run(tmp_path)

    copy = load_rig(tmp_path / "checked.yaml")
    assert copy.motor_direction == wiring["motor"]
    assert not rig.base_sensor or copy.base_sensor.direction == wiring["base"]
    if name == "cart_with_encoder" and not turns_by_hand:
        # Its hops are under 2 mm, which the pole hardly feels.
        assert (outcome.ok, "turn the pole by hand" in outcome.text) == (False, True)
    else:
        assert (outcome.ok, copy.pole_encoder.direction) == (True, wiring["pole"])
    needs_flash = wiring["motor"] < 0 or wiring.get("base", 1) < 0
    assert outcome.data["needs_flash"] == ("flash it again" in outcome.text) == needs_flash
    # A motor base that runs against its push is the very thing that the rig must stop.
    if not (rig.actuator().pushes and wiring["motor"] != wiring["base"]):
        assert shop.plant.drive.fault_count == 0
    assert max(abs(state[0]) for state in shop.path) <= rig.actuator().travel / 7
    assert max(abs(math.sin(state[1])) for state in shop.path) < math.sin(math.radians(15))


def test_a_rig_file_that_already_reverses_its_wires_is_left_alone(tmp_path):
    rig = parse_rig(RIGS["furuta"].text.replace("direction: 1", "direction: -1"))
    outcome = Workshop(rig).run(tmp_path)
    assert (outcome.ok, outcome.data["changes"]) == (True, {})
    assert "# The pole and its shaft are one bent rod" in (tmp_path / "checked.yaml").read_text()


def test_finds_the_zeros_of_magnets_glued_on_at_any_angle(tmp_path):
    shop = Workshop(RIGS["furuta"], {"encoder.pole_offset_deg": -90})
    # The firmware takes the arm to be beyond its stop, and so refuses to go further that way.
    shop.plant.base_encoder.offset = math.radians(135)
    outcome = shop.run(tmp_path)
    assert outcome.data["changes"] == {"pole_encoder.zero_count": 3072, "base_encoder.zero_count": 1536}
    assert (outcome.ok, outcome.data["needs_flash"]) == (True, True)


def test_a_quadrature_zero_is_mended_by_a_restart_and_never_in_the_file(tmp_path):
    outcome = Workshop(RIGS["cart"], {"encoder.pole_offset_deg": 20}).run(tmp_path)
    assert (outcome.ok, outcome.data["changes"]) == (False, {})
    assert "restart the board with the pole hanging" in outcome.text


def test_waits_for_a_swinging_pole(tmp_path):
    shop = Workshop(RIGS["cart"], {"initial.pole_angle_deg": 30})
    assert shop.run(tmp_path).ok
    assert any("swinging" in text for text in shop.told)


def test_finds_counts_per_turn_that_were_given_as_lines(tmp_path):
    in_lines = parse_rig(RIGS["cart"].text.replace("counts_per_rev: 2400", "counts_per_rev: 600"))
    outcome = Workshop(RIGS["cart"]).run(tmp_path, in_lines)
    assert (outcome.data["changes"], outcome.data["needs_flash"]) == (
        {"pole_encoder.counts_per_rev": 2400},
        False,
    )


def test_two_turns_by_mistake_change_nothing(tmp_path):
    shop = Workshop(RIGS["cart"], replies={"exactly one turn": ["no"]})
    shop.turns = 2
    turn_again = shop.choose

    def choose(question, answers):
        shop.turns = 1 if "exactly one turn" in question else shop.turns
        return turn_again(question, answers)

    shop.choose = choose
    outcome = shop.run(tmp_path)
    assert (outcome.ok, outcome.data["changes"], shop.replies) == (True, {}, {"exactly one turn": []})


def test_an_index_away_from_hanging_is_switched_off(tmp_path):
    shop = Workshop(RIGS["dc_motor"])
    encoder = shop.plant.pole_encoder
    encoder.offset, encoder.zero_count = math.pi / 2, -1024
    outcome = shop.run(tmp_path)
    assert (outcome.data["changes"], outcome.data["needs_flash"]) == (
        {"pole_encoder.index_pulse": False},
        True,
    )


def test_a_move_can_be_seen_again(tmp_path):
    outcome = Workshop(RIGS["furuta"], {"wiring.motor_direction": -1}, {"Which way": ["again"]}).run(tmp_path)
    assert outcome.data["changes"] == {"stepper.direction": -1}


def test_a_latched_end_switch_is_cleared_with_consent(tmp_path):
    shop = Workshop(RIGS["cart"])
    shop.plant.drive.fault = wire.FAULT_END_SWITCH
    assert shop.run(tmp_path).ok


def test_a_lossy_link_still_gives_the_right_answer(tmp_path):
    settings = {"link.loss": 0.15, "link.delay_ms": 40, "wiring.base_direction": -1}
    assert Workshop(RIGS["furuta"], settings).run(tmp_path).data["changes"] == {"base_encoder.direction": -1}


def setter(path, value):
    def spoil(shop):
        *parents, name = path.split(".")
        for parent in parents:
            shop = getattr(shop, parent)
        setattr(shop, name, value)

    return spoil


@pytest.mark.parametrize(
    ("name", "spoil", "advice", "writes"),
    [
        ("cart", setter("shared", True), "A controller is running", False),
        ("cart", setter("plant.rig_id", 5), "built for another rig file", False),
        ("cart", setter("plant.link.loss", 0.6), "921600 baud", False),
        ("cart", setter("plant.link.delay", 30), "too slow", False),
        ("cart", setter("send", lambda _: None), "no plan reaches it", False),
        ("cart", setter("plant.motor_sign", 0.0), "did not move", False),
        ("cart", setter("turns", -1), "disagree", False),
        ("cart", setter("plant.pole_encoder.per_count", 1e9), "made 0 counts", False),
        ("cart", setter("plant.pole_encoder.noise_counts", 30.0), "never came to rest", False),
        ("cart", setter("replies", {"The motor will": ["skip"]}), "Do not enable", True),
        ("cart", setter("replies", {"Was that about": ["no"]}), "microstep", True),
        ("furuta", setter("plant.motor_sign", 2.0), "microstep", True),
        ("furuta", setter("plant.motor_sign", -4.0), "microstep", False),
        ("furuta", setter("plant.base_encoder.per_count", 1e9), "counted nothing", False),
        ("dc_motor", setter("plant.pole_encoder.has_index", False), "No index pulse", True),
    ],
)
def test_names_what_is_wrong(tmp_path, name, spoil, advice, writes):
    shop = Workshop(RIGS[name])
    spoil(shop)
    outcome = shop.run(tmp_path)
    assert not outcome.ok
    assert advice in outcome.text
    assert (tmp_path / "checked.yaml").exists() == writes


def test_ctrl_c_during_the_move_switches_the_driver_off():
    shop = Workshop(RIGS["cart"])
    interrupts = [KeyboardInterrupt]

    def send(plan):
        if shop.plant.drive.velocity and interrupts:
            raise interrupts.pop()
        Workshop.send(shop, plan)

    shop.send = send
    with pytest.raises(KeyboardInterrupt):
        visit(shop, shop.rig, shop)
    assert (shop.plant.drive.driver_on, shop.plant.drive.velocity) == (False, 0)


def test_the_terminal_takes_no_empty_answer_for_consent(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\nyes\n S \n"))
    assert Terminal().choose("Go?", ("move", "skip")) == "skip"
    with pytest.raises(InputError, match="in a terminal"):
        Terminal().choose("Go?", ("move", "skip"))


def test_refuses_bad_arguments_before_it_looks_for_a_rig(capsys, tmp_path):
    (taken := tmp_path / "rig.yaml").write_text("mine")
    for words in (["--output", taken], ["--timeout", "nan"], ["--namespace", "a b"], ["--rig", "furata"]):
        assert command(capsys, "doctor", *words)[0] == 2
    assert taken.read_text() == "mine"


def test_says_where_to_look_when_no_rig_answers(capsys, tmp_path):
    words = "--namespace", "nobody_here", "--timeout", 0.2, "--output", tmp_path / "rig.yaml"
    status, result, _ = command(capsys, "doctor", *words)
    assert (status, result["rig_file"]) == (1, None)
    assert "/nobody_here/encoder_state" in result["checks"][0]["detail"]
