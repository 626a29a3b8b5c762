"""The firmware's drive and the simulated rig's, held to the same vectors and to each other."""

import random
import subprocess

import numpy as np
import pytest

from host_port.build import COMPILER, FIRMWARE
from pendulum_common import wire
from pendulum_description.actuators import BaseMotor, Motor, Stepper, VelocityStepper
from pendulum_description.kinds.moving_base import GUARD_CONSTANTS
from pendulum_description.rig import load_rig
from pendulum_sim.drive import Drive
from support import KINDS, MOTOR_RIGS, ROOT

VECTORS = (FIRMWARE / "tests" / "drive_vectors.txt").read_text()
BOOT_ID = 7


def value_of(word, prefix=""):
    try:
        return float(word)
    except ValueError:
        return sum(getattr(wire, f"{prefix}_{name}") for name in word.split("+"))


class Player:
    """Plays the language of drive_vectors.txt on the Python drive, as play_vectors.c does on the C one."""

    def play(self, line):
        verb, *words = line.split()
        getattr(self, verb)(*words)

    def rig(self, kind, *numbers):
        rate, effort, speed, travel, stall = map(float, numbers)
        if kind == "voltage":
            actuator = Motor(1 / rate, effort, 1.0, 0.0)
        elif kind == "force":
            actuator = BaseMotor(1 / rate, effort, speed, travel)
        else:
            actuator = (VelocityStepper if kind == "velocity" else Stepper)(1 / rate, effort, speed, travel)
        self.drive = Drive(actuator, stall, BOOT_ID, True)

    def guard(self, *numbers):
        for name, number in zip(GUARD_CONSTANTS, numbers, strict=True):
            setattr(self.drive.actuator, name, float(number))

    def at(self, tick):
        self.drive.tick = int(tick)

    def plan(self, tick, boot, controller, fault_count, command, *inputs):
        header = int(tick), int(boot), 0, int(controller), int(fault_count), int(value_of(command, "COMMAND"))
        self.drive.receive(wire.Plan(*header, [float(np.float32(value)) for value in inputs]))

    def latch(self, fault):
        self.drive.latch(int(value_of(fault, "FAULT")))

    def advance(self, ticks, measured=None):
        for _ in range(int(ticks)):
            self.drive.advance(self.drive.position if measured is None else float(measured))

    def fields(self):
        drive, state = self.drive, wire.EncoderState()
        drive.report(state)
        reported = ("tick", "round_trip", "fault", "flags", "fault_count", "controller_id")
        exact = {"input": drive.applied, "velocity": drive.velocity, "position": drive.position}
        return exact | {name: getattr(state, name) for name in reported}

    def expect(self, *pairs):
        for name, word in (pair.split("=") for pair in pairs):
            expected = value_of(word, "FLAG" if name == "flags" else "FAULT")
            assert self.fields()[name] == pytest.approx(expected, abs=1e-9), (name, pairs)


@pytest.fixture(scope="module")
def play_in_c(tmp_path_factory):
    program, core = tmp_path_factory.mktemp("vectors") / "play", FIRMWARE / "core"
    sources = [
        FIRMWARE / "tests" / "play_vectors.c",
        *(core / f"{name}.c" for name in ("drive", "actuator", "guard")),
    ]
    subprocess.run([COMPILER, "-std=c11", f"-I{core}", *sources, "-lm", "-o", program], check=True)
    return lambda script: subprocess.run([program], input=script, capture_output=True, text=True, check=False)


def test_the_simulated_drive_meets_the_vectors():
    player = Player()
    for line in VECTORS.splitlines():
        if line and not line.startswith("#"):
            player.play(line)


def test_the_firmware_meets_the_vectors(play_in_c):
    result = play_in_c(VECTORS)
    assert (result.returncode, result.stderr) == (0, "")
    assert play_in_c(VECTORS.replace("position=0.175", "position=0.176")).returncode == 1


def random_plan(chance, drive, push):
    """Mostly a sound plan that keeps pushing one way, with now and then one thing wrong."""

    def rarely(wrong, right):
        return wrong if chance.random() < 0.02 else right

    tick = (drive.tick - rarely(chance.randint(-2, 300), chance.randint(0, 3))) & wire.TICK_MASK
    command = rarely(chance.randint(0, 4), wire.COMMAND_CLEAR if drive.fault else wire.COMMAND_DRIVE)
    inputs = [push * chance.uniform(-0.5, 1.5) for _ in range(rarely(chance.randint(0, 66), 16))]
    inputs += rarely([chance.choice(["nan", "inf", "-3e38"])], [])
    header = tick, rarely(8, BOOT_ID), rarely(2, 1), rarely(chance.randrange(256), drive.fault_count), command
    return " ".join(map(str, ["plan", *header, *inputs]))


@pytest.mark.parametrize("kind", KINDS)
def test_both_drives_agree_on_a_long_rough_ride(play_in_c, kind):
    rig, chance, player, script = load_rig(kind), random.Random(kind), Player(), []
    actuator = rig.actuator()
    form = "velocity" if actuator.sets_velocity else "acceleration" if rig.step_size else "voltage"
    limits = rig.rate_hz, actuator.max_effort, actuator.max_speed, actuator.travel, rig.stall_distance

    def play(line):
        script.append(line)
        player.play(line)

    play(f"rig {form} {' '.join(map(str, limits))}")
    play(f"at {2**32 - 2000}")
    flags, faults = 0, set()
    for tick in range(5000):
        if tick % 500 == 0:
            push = chance.choice([-1, 1]) * (
                actuator.max_speed if form == "velocity" else actuator.max_effort
            )
        if tick % 700 < 660 and chance.random() < 0.8:
            play(random_plan(chance, player.drive, push))
        play(f"advance 1 {chance.uniform(-0.4, 0.4)}" if 450 <= tick % 900 < 454 else "advance 1")
        script.append("expect " + " ".join(f"{name}={value!r}" for name, value in player.fields().items()))
        flags |= player.drive.flags
        faults.add(player.drive.fault)

    result = play_in_c("\n".join(script) + "\n")
    assert (result.returncode, result.stderr) == (0, "")
    assert flags == (63 if rig.step_size else 63 - wire.FLAG_BRAKING)
    assert {wire.FAULT_BAD_PLAN, wire.FAULT_PLAN_RAN_OUT} <= faults
    assert (wire.FAULT_STALL in faults) == bool(rig.stall_distance)


@pytest.mark.parametrize("name", [*MOTOR_RIGS, ROOT / "examples/hobby_cart.yaml"], ids=str)
@pytest.mark.parametrize("encoder", [1, -1, 0], ids=["right", "reversed", "dead"])
def test_both_guards_agree_on_a_base_that_follows_their_input(play_in_c, name, encoder):
    rig, chance, player, script = load_rig(name), random.Random(1), Player(), []
    motor, position, velocity, faults = rig.actuator(), 0.0, 0.0, set()

    def play(line):
        script.append(line)
        player.play(line)

    play(f"rig force {rig.rate_hz} {motor.max_effort} 0 {motor.travel} 0")
    play("guard " + " ".join(map(repr, rig.guard_constants().values())))
    for tick in range(2500):
        if tick % 400 == 0:
            push = chance.choice([-1, 1]) * motor.max_effort
        if tick % 700 < 600 and chance.random() < 0.8:
            play(random_plan(chance, player.drive, push))
        wild = chance.uniform(-1, 1) * (chance.random() < 0.003) * (encoder == 1)
        play(f"advance 1 {encoder * round(position / rig.base_per_count) * rig.base_per_count + wild!r}")
        script.append("expect " + " ".join(f"{name}={value!r}" for name, value in player.fields().items()))
        velocity = motor.decay * (velocity + motor.gain * player.drive.applied * rig.period)
        position += velocity * rig.period
        faults.add(player.drive.fault)
    result = play_in_c("\n".join(script) + "\n")
    assert (result.returncode, result.stderr) == (0, "")
    found = faults & {wire.FAULT_REVERSED, wire.FAULT_NO_MOTION}
    assert {1: not found, -1: wire.FAULT_REVERSED in found, 0: found == {wire.FAULT_NO_MOTION}}[encoder]
