"""`pendulum play` as a user starts it. tests/lab/page has what a browser then shows."""

import asyncio
import json
import os
import re
import signal
import subprocess
import sys
import uuid

import aiohttp
import pytest

from support import LIMIT, ROOT, command, pendulum, until

BAG = ROOT / "tests/release/bags/cart"


async def watch(url):
    """The page's sections, once it has shown the bag moving."""
    sections, ticks = {}, set()
    async with aiohttp.ClientSession() as client, client.ws_connect(f"{url}frames") as stream:
        while not ("rig" in sections and "player" in sections["present"] and len(ticks) > 20):
            await stream.send_str("")
            frame = await stream.receive_json()
            sections |= frame["sections"]
            ticks |= {sample["tick"] for sample in frame["samples"]}
    return sections


def test_it_shows_a_bag_until_ctrl_c(tmp_path):
    words = ["play", BAG, "--page-port", "0", "--namespace", f"play_{uuid.uuid4().hex[:8]}", "--json"]
    line, log = [*LIMIT, sys.executable, "-m", "pendulum_lab", *words], tmp_path / "log"
    with (
        log.open("w") as errors,
        subprocess.Popen(line, stdout=subprocess.PIPE, stderr=errors, start_new_session=True) as process,
    ):
        try:
            url = until(lambda: re.search(r"http://127\.0\.0\.1:\d+/", log.read_text()), "the address")[0]
            sections = asyncio.run(watch(url))
        finally:
            os.killpg(process.pid, signal.SIGINT)
        output = process.communicate(timeout=60)[0]
    assert (sections["rig"]["name"], sections["present"]) == ("cart", ["player"])
    assert (process.returncode, json.loads(output)) == (0, {"bag": str(BAG), "rig": "cart"})
    assert "Traceback" not in log.read_text()


def test_once_ends_with_the_bag():
    result = pendulum("play", BAG, "--once", "--rate", 100, "--page-port", 0)
    assert (result.returncode, result.stdout) == (0, f"Played {BAG}.\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [(["missing"], "no bag at missing"), ([BAG, "--rate", 0], "--rate must be from 0.01 to 100")],
)
def test_bad_input_is_refused_before_a_node_starts(capsys, words, message):
    status, result, _ = command(capsys, "play", *words)
    assert (status, message in result["error"]) == (2, True)
