"""The page's web server. A tab asks for each frame, so a slow, hidden or frozen one is sent nothing."""

import asyncio
import contextlib
import json
import math
import socket
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from aiohttp import web

from pendulum_common.errors import InputError
from pendulum_lab.page.access import add_headers, own_origin_only
from pendulum_lab.page.desk import Answer, Desk
from pendulum_lab.page.view import LabView

MOST_TABS = 32
MOST_REQUEST_BYTES = 4096
_STATIC = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_WATCHED_S = 1.0


class _Tab:
    """What one tab has been sent."""

    def __init__(self) -> None:
        self._sections: dict[str, Any] = {}
        self._run, self._count = -1, 0

    def frame(self, view: LabView, sections: dict[str, Any]) -> dict[str, Any]:
        changed = {key: value for key, value in sections.items() if self._sections.get(key, ...) != value}
        restarted = view.trace.run != self._run
        samples = view.trace.since(0 if restarted else self._count)
        self._sections, self._run, self._count = sections, view.trace.run, view.trace.count
        return {"sections": changed, "restarted": restarted, "samples": samples}


class PageServer:
    def __init__(self, view: LabView, desk: Desk) -> None:
        self._view = view
        self._desk = desk
        self._sockets: set[web.WebSocketResponse] = set()
        self._news = asyncio.Event()
        self._asked_at = -math.inf
        self._files = {
            path.relative_to(_STATIC).as_posix(): path for path in _STATIC.rglob("*") if path.suffix in _TYPES
        }
        app = web.Application(middlewares=[own_origin_only], client_max_size=MOST_REQUEST_BYTES)
        app.on_response_prepare.append(add_headers)
        app.router.add_get("/frames", self._frames)
        app.router.add_get("/tuning.yaml", self._tuning)
        app.router.add_post("/ask/{action}", self._ask)
        app.router.add_get("/{name:.*}", self._file)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)

    async def start(self, listener: socket.socket) -> None:
        await self._runner.setup()
        await web.SockSite(self._runner, listener).start()

    async def close(self) -> None:
        await self._runner.cleanup()

    @property
    def watched(self) -> bool:
        return time.monotonic() - self._asked_at < _WATCHED_S

    def release_frames(self) -> None:
        """Answers the tabs that are waiting, now that the view is up to date."""
        self._news.set()
        self._news.clear()

    async def _file(self, request: web.Request) -> web.Response:
        if (path := self._files.get(request.match_info["name"] or "index.html")) is None:
            raise web.HTTPNotFound
        return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8")

    async def _tuning(self, _: web.Request) -> web.Response:
        try:
            return web.Response(text=self._view.tuning(), content_type="application/yaml")
        except InputError as error:
            raise web.HTTPConflict(text=str(error)) from None

    async def _ask(self, request: web.Request) -> web.Response:
        self._asked_at = time.monotonic()
        try:
            details = json.loads(await request.read())
        except (ValueError, RecursionError, ConnectionError):
            details = None
        if not isinstance(details, dict):
            raise web.HTTPBadRequest(text="Send one JSON object.")
        try:
            answer = await self._desk.ask(request.match_info["action"], details)
        except InputError as error:
            answer = Answer(False, str(error))
        return web.json_response(asdict(answer))

    async def _frames(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._sockets) >= MOST_TABS:
            raise web.HTTPServiceUnavailable(text=f"The page serves at most {MOST_TABS} tabs. Close one.")
        tab, stream = _Tab(), web.WebSocketResponse(compress=False, max_msg_size=MOST_REQUEST_BYTES)
        self._sockets.add(stream)
        try:
            with contextlib.suppress(ConnectionError):
                await stream.prepare(request)
                async for _ in stream:
                    self._asked_at = time.monotonic()
                    await self._news.wait()
                    sections = self._view.sections(time.time()) | self._desk.sections()
                    await stream.send_json(tab.frame(self._view, sections))
        finally:
            self._sockets.discard(stream)
        return stream
