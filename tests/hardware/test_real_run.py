"""`pendulum run --device`, at a terminal, with the firmware's link on a pseudo-terminal."""

import contextlib
import json
import os
import select
import subprocess
import sys
import termios

import pytest

from hardware.desk import DeskBoard
from pendulum_bags.recording import read_recording
from pendulum_description.rig import load_rig
from pendulum_lab.running.board.console import Console
from support import command, until

CTRL_C = "\x03"


class AtTerminal:
    """A command whose controlling terminal this holds."""

    def __init__(self, words, folder):
        self.master, self.slave = os.openpty()
        self._shown = ""
        line = ["setsid", "--ctty", sys.executable, "-m", "pendulum_lab", *map(str, words), "--json"]
        self.process = subprocess.Popen(
            line, stdin=self.slave, stderr=self.slave, stdout=subprocess.PIPE, cwd=folder
        )

    def shown(self):
        while select.select([self.master], [], [], 0)[0]:
            self._shown += os.read(self.master, 4096).decode(errors="replace")
        return self._shown

    def expect(self, words):
        until(lambda: words in self.shown() or self.process.poll() is not None, words)
        assert words in self.shown()
        assert "Traceback" not in self._shown
        self._shown = self._shown.partition(words)[2]

    def press(self, key, then=""):
        os.write(self.master, key.encode())
        self.expect(then) if then else None

    def close(self):
        self.process.kill()
        self.process.communicate()
        os.close(self.master)
        os.close(self.slave)


def test_starts_disabled_records_obeys_keys_and_needs_homing_after_a_restart(tmp_path):
    with DeskBoard(load_rig("cart"), tmp_path).running() as board:
        words = ["run", "--device", board.path, "--rig", "cart", "--set", "swing_up.enabled=false"]
        with contextlib.closing(AtTerminal(words, tmp_path)) as terminal:
            terminal.expect("press e to enable")
            assert not board.ever_on
            terminal.press("e", "Enabled.")
            until(lambda: board.driver_on, "the driver is on")
            terminal.press(" ", "Stopped.")

            board.restart_soon = True
            terminal.expect("The board restarted")
            terminal.expect("Waiting: ")
            terminal.press("e", "ot enabled")
            assert not board.driver_on
            terminal.press("c", "taken as its centre")
            terminal.expect("Call `enable` to start")
            assert not board.driver_on
            until(lambda: terminal.press("e") or (select.select([], [], [], 0.3) and board.driver_on), "on")

            terminal.press(CTRL_C)
            summary = json.loads(terminal.process.communicate(timeout=60)[0])
            until(lambda: not board.driver_on, "the driver is off")
            assert termios.tcgetattr(terminal.slave)[3] & termios.ECHO
            assert "Traceback" not in terminal.shown()
    assert (summary["board"], summary["restarts"], summary["balance_time_s"]) == ("mega", 1, 0)
    assert read_recording(tmp_path / summary["bag"]).rig.name == "cart"


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["--csv", "x.csv"], "pendulum export"),
        (["--lockstep"], "not for a real rig"),
        (["--allow-unstable"], "never drives a motor"),
        (["--set", "allow_unstable=true"], "never allowed on a real rig"),
        (["--set", "link.loss=0.1"], "parameter of the simulation"),
        (["--set", "start_enabled=true"], "always starts disabled"),
        (["--record", "bag", "--no-record"], "contradict"),
        ([], "There is no port"),
    ],
)
def test_refuses_before_it_opens_the_port(capsys, tmp_path, monkeypatch, words, advice):
    monkeypatch.chdir(tmp_path)
    status, result, _ = command(capsys, "run", "--device", tmp_path / "ttyNONE", *words)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert advice in result["error"]


def _console(homing="homed"):
    called = []
    console = Console(0.005, lambda service: called.append(service) or True, lambda _: None)
    console.board = {"connected": True, "homing": homing, "message": "Home it."}
    console.hear_status(1, "idle", 0.0)
    return console, called


@pytest.mark.parametrize("typed", [" ", "\n", "\x1b[A", "hello", "ee", "q", "\x1a"])
def test_pasted_text_and_every_other_key_stop_the_rig(typed):
    console, called = _console()
    console.press(typed)
    assert called == ["stop"]


def test_an_enable_is_not_sent_to_a_rig_that_is_not_homed():
    console, called = _console("unknown")
    console.press("e")
    assert called == []


def test_a_stop_that_may_have_overtaken_an_enable_is_sent_again():
    console, called = _console()
    console.press("e")
    console.press(" ")
    console.hear_answer("enable", True, "Enabled.")
    assert called == ["enable", "stop", "stop"]
