"""The web server on a socket of its own, with the lab's services played by the test."""

import asyncio
import contextlib
import socket
from types import SimpleNamespace

import aiohttp
import pytest

from pendulum_common.errors import InputError
from pendulum_lab.page.access import listen
from pendulum_lab.page.desk import Answer, Desk
from pendulum_lab.page.server import MOST_REQUEST_BYTES, MOST_TABS, PageServer


class Services:
    """Notes each request. It answers at once, but for the names in `slow`, which wait in `pending`."""

    def __init__(self):
        self.nodes, self.calls, self.slow, self.pending = ["controller", "tapper"], [], set(), []

    def present(self):
        return self.nodes

    def trigger(self, name):
        self.calls.append(name)
        answer = asyncio.get_running_loop().create_future()
        if name in self.slow:
            self.pending.append(answer)
        else:
            answer.set_result(Answer(True))
        return answer

    def set_parameter(self, node, name, text):
        return self.trigger(f"{name}={text}")


@pytest.fixture
def serve(view_of):
    """Runs a coroutine function against a server."""

    async def run(scenario, wait_s):
        view, services, listener = view_of(), Services(), listen(0, may_move=False)
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        server = PageServer(view, Desk(view, services, wait_s))
        await server.start(listener)

        async def release():
            while True:
                await asyncio.sleep(0.002)
                server.release_frames()

        async def ask(action, **details):
            return await (await http.post(f"/ask/{action}", json=details)).json()

        releasing = asyncio.create_task(release())
        try:
            async with aiohttp.ClientSession(url) as http:
                await scenario(SimpleNamespace(http=http, url=url, services=services, view=view, ask=ask))
        finally:
            releasing.cancel()
            await server.close()

    return lambda scenario, wait_s=60: asyncio.run(run(scenario, wait_s))


async def until_pending(lab, count):
    while len(lab.services.pending) < count:
        await asyncio.sleep(0.001)


async def frame(tab):
    await tab.send_str("")
    return await tab.receive_json()


def test_it_listens_on_loopback_only_and_moves_only_when_allowed():
    with listen(0, may_move=False) as first:
        host, port = first.getsockname()
        assert (first.family, host) == (socket.AF_INET, "127.0.0.1")
        with listen(port, may_move=True) as second:
            assert second.getsockname()[0] == "127.0.0.1"
            assert second.getsockname()[1] != port
        with pytest.raises(InputError, match=f"cannot use port {port}: address already in use. Choose"):
            listen(port, may_move=False)


def test_another_origin_or_host_name_reaches_nothing(serve):
    async def scenario(lab):
        for headers in (
            {"Origin": "http://other.example"},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"},
            {"Origin": f"{lab.url}.other.example"},
            {"Host": "other.example"},
            {"Host": "localhost.other.example", "Origin": "http://localhost.other.example"},
        ):
            assert (await lab.http.post("/ask/enable", json={"stops": 0}, headers=headers)).status == 403
            for path in ("/", "/tuning.yaml"):
                assert (await lab.http.get(path, headers=headers)).status == 403
            with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
                await lab.http.ws_connect("/frames", headers=headers)
        assert (await lab.http.post("/ask/tap", data="{}")).status == 415
        assert (await lab.http.get("/ask/tap")).status == 404
        assert lab.services.calls == []

        tunnel = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
        assert (await lab.http.post("/ask/tap", json={}, headers=tunnel)).status == 200
        assert lab.services.calls == ["tap"]
        assert "frame-ancestors 'none'" in (await lab.http.get("/")).headers["Content-Security-Policy"]

    serve(scenario)


def test_bad_requests_are_refused_with_a_reason(serve):
    async def scenario(lab):
        as_json = {"Content-Type": "application/json"}
        for body, status in ((b"{", 400), (b"[]", 400), (b"\xff", 400), (b" " * 2 * MOST_REQUEST_BYTES, 413)):
            assert (await lab.http.post("/ask/set", data=body, headers=as_json)).status == status
        for action, details, reason in (
            ("dance", {}, "cannot 'dance'"),
            ("start_recording", {}, "No recorder"),
            ("set", {"node": "simulation", "name": "link.loss", "value": "1"}, "No simulation"),
            ("set", {"node": "controller", "name": "gain", "value": "1"}, "no parameter 'gain'"),
            ("set", {"node": "controller", "name": "lqr.r", "value": [1]}, "one line"),
            ("set", {"node": "controller", "name": "lqr.r", "value": "1\0"}, "one line"),
            ("set", {"node": "controller", "name": "lqr.r", "value": "1" * 201}, "at most 200"),
        ):
            answer = await lab.ask(action, **details)
            assert not answer["ok"]
            assert reason in answer["message"]
        assert (await lab.http.get("/server.py")).status == 404
        assert lab.services.calls == []

    serve(scenario)


def test_a_stop_passes_requests_that_hang_and_goes_out_even_with_no_controller_in_sight(serve):
    async def scenario(lab):
        lab.services.slow = {"lqr.r=2"}
        hanging = [
            asyncio.create_task(lab.ask("set", node="controller", name="lqr.r", value="2")) for _ in range(10)
        ]
        await until_pending(lab, 10)
        lab.services.nodes = []
        assert (await lab.ask("stop"))["ok"]
        assert not any(task.done() for task in hanging)
        for answer in lab.services.pending:
            answer.set_result(Answer(False, "No."))
        assert await asyncio.gather(*hanging) == 10 * [{"ok": False, "message": "No."}]

    serve(scenario)


def test_an_unconfirmed_stop_says_to_cut_the_power(serve):
    async def scenario(lab):
        lab.services.slow = {"stop"}
        answer = await lab.ask("stop")
        assert not answer["ok"]
        assert "cut the motor's power" in answer["message"]

    serve(scenario, wait_s=0.01)


def test_an_enable_that_a_stop_overtook_never_has_the_last_word(serve):
    async def scenario(lab):
        await lab.ask("stop")
        assert not (await lab.ask("enable", stops=0))["ok"]
        assert lab.services.calls == ["stop"]

        lab.services.slow = {"enable"}
        assert "did not answer" in (await lab.ask("enable", stops=1))["message"]
        await lab.ask("stop")
        lab.services.pending[0].set_result(Answer(True))
        await asyncio.sleep(0)
        assert lab.services.calls == ["stop", "enable", "stop", "stop"]

    serve(scenario, wait_s=0.01)


def test_a_tab_is_sent_only_what_it_asks_for_and_only_what_is_new(serve):
    async def scenario(lab):
        async with lab.http.ws_connect("/frames") as frozen, lab.http.ws_connect("/frames") as lively:
            assert (await frame(frozen))["sections"]["rig"]["name"] == "furuta"
            await frame(lively)
            for weight in range(2, 12):
                lab.view.hear_event("controller", "change", 0, f'{{"lqr.r": {weight}.0}}')
                newest = (await frame(lively))["sections"]
                assert set(newest) == {"groups", "loop"}
            assert (await frame(lively))["sections"] == {}
            # Had anything been queued for it, an older frame would come first.
            assert (await frame(frozen))["sections"] == newest

    serve(scenario)


def test_the_number_of_tabs_is_limited_but_the_stop_is_not(serve):
    async def scenario(lab):
        async with contextlib.AsyncExitStack() as tabs:
            for _ in range(MOST_TABS):
                await tabs.enter_async_context(lab.http.ws_connect("/frames"))
            with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
                await lab.http.ws_connect("/frames")
            assert (await lab.ask("stop"))["ok"]

    serve(scenario)
