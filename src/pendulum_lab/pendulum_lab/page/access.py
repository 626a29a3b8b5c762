"""Who reaches the page. It can move a motor, so only this machine, and no other site open in its browser."""

import contextlib
import re
import socket

from aiohttp import web
from aiohttp.typedefs import Handler

from pendulum_common.errors import InputError

LOOPBACK = "127.0.0.1"
_SPARE_PORTS = 20
# Any port, because an SSH tunnel may use another. Any other name could be a site that points at 127.0.0.1.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def listen(port: int, may_move: bool) -> socket.socket:
    """If `port` is taken and it `may_move`, on the next one that is free."""
    if may_move:
        for candidate in range(port, min(port + _SPARE_PORTS, 65536)):
            with contextlib.suppress(OSError):
                return socket.create_server((LOOPBACK, candidate))
        port = 0
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0].lower()
        raise InputError(
            f"The page cannot use port {port}: {cause}. Choose another, or 0 for any free one."
        ) from None


@web.middleware
async def own_origin_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    host = request.headers.get("Host", "")
    if not _OWN_HOST.fullmatch(host):
        raise web.HTTPForbidden(text=f"The page answers only as {LOOPBACK} or localhost.")
    if request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}".lower():
        raise web.HTTPForbidden(text="The page answers no other site.")
    # A form cannot send this type, and a script elsewhere needs a consent that is never given.
    if request.method == "POST" and request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Send application/json.")
    return await handler(request)


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
