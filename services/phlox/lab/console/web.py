"""The web server: the page's files, one WebSocket, and who may have them."""

import asyncio
import ssl
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from phlox.lab.access import Access
from phlox.lab.console.overview import FindShards, Overview
from phlox.lab.console.requests import LARGEST_BYTES
from phlox.lab.console.viewer import Viewer
from phlox.lab.console.watching import Watching
from phlox.runtime.errors import BadInput
from phlox.runtime.tasks import in_background, stop, together
from phlox.runtime.tls import Identity

MOST_VIEWERS = 100
_STATIC = Path(__file__).with_name("static")
_LOCAL_NAMES = ("localhost", "127.0.0.1", "::1")
_PING_SECONDS = 60
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';"
    " img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none';"
    " frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


class _Site:
    def __init__(
        self, access: Access, public: bool, names: Iterable[str], find_shards: FindShards | None
    ) -> None:
        self._access = access
        self._public = public
        self._names = {name.lower() for name in (*_LOCAL_NAMES, *names)}
        self._overview = Overview(access, find_shards)
        self._watching = Watching(access, self._overview)
        self._visits: set[asyncio.Task[web.WebSocketResponse]] = set()

    def application(self) -> web.Application:
        app = web.Application(middlewares=[self._check_source], client_max_size=LARGEST_BYTES)
        app.on_response_prepare.append(_add_headers)
        app.on_shutdown.append(lambda _: stop(*self._visits))
        app.router.add_get("/", _file)
        app.router.add_get("/static/{name:[a-z0-9_-]+[.][a-z]+}", _file)
        app.router.add_get("/api/live", self._live, allow_head=False)
        return app

    async def run(self) -> None:
        await together(self._overview.run(), self._watching.run())

    @web.middleware
    async def _check_source(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Another site may neither call this one, nor point a name of its own at it."""
        host = request.headers.get("Host", "").lower()
        try:
            name = urlsplit(f"//{host}").hostname
        except ValueError:
            name = None
        if name not in self._names:
            raise web.HTTPForbidden(text="This name is not in PHLOX_CONSOLE_HOSTS.")
        origin = request.headers.get("Origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise web.HTTPForbidden(text="Only the console's own page may call it.")
        return await handler(request)

    async def _live(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._visits) >= MOST_VIEWERS:
            raise web.HTTPServiceUnavailable(
                text=f"The console has {MOST_VIEWERS} viewers already."
            )
        visit = asyncio.create_task(self._visit(request))
        self._visits.add(visit)
        self._overview.wanted.set()
        try:
            return await visit
        finally:
            self._visits.discard(visit)
            if not self._visits:
                self._overview.wanted.clear()

    async def _visit(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(
            max_msg_size=LARGEST_BYTES, heartbeat=_PING_SECONDS, compress=False
        )
        await socket.prepare(request)
        try:
            with suppress(ConnectionError):
                await Viewer(
                    socket, self._access, self._overview, self._watching, self._public
                ).run()
        except TimeoutError:
            # A polite close would wait behind what the page has not read.
            if request.transport:
                request.transport.abort()
        return socket


async def _file(request: web.Request) -> web.FileResponse:
    return web.FileResponse(_STATIC / request.match_info.get("name", "index.html"))


async def _add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


@asynccontextmanager
async def serving(
    access: Access,
    host: str,
    port: int,
    *,
    public: bool = False,
    names: Iterable[str] = (),
    identity: Identity | None = None,
    find_shards: FindShards | None = None,
) -> AsyncIterator[str]:
    """Serves the console inside the block, and gives its URL. Port zero is any free one.

    With `public`, the market and the partitions need no token. `names` are those by which browsers
    reach it, beside this machine's own. `find_shards` is for shards whose addresses change.
    """
    context = None
    if identity is not None:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(identity.certificate, identity.key)
    site = _Site(access, public, names, find_shards)
    runner = web.AppRunner(site.application(), access_log=None, shutdown_timeout=1)
    async with in_background(site.run()):
        await runner.setup()
        try:
            try:
                await web.TCPSite(runner, host, port, ssl_context=context).start()
            except OSError:
                raise BadInput(f"cannot listen on {host}:{port}: is the port in use?") from None
            shown = f"[{host}]" if ":" in host else host
            yield f"{'https' if context else 'http'}://{shown}:{runner.addresses[0][1]}"
        finally:
            await runner.cleanup()
