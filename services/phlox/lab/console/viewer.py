"""One open page: what it watches, who has signed in, and what it is sent."""

import asyncio
import json
from functools import partial

from aiohttp import WSMsgType, web

from phlox.engine.symbols import is_root
from phlox.lab.access import Access
from phlox.lab.console.desk import DESK_TABLES, Desk
from phlox.lab.console.market import CLASS_TABLES, SYMBOL_TABLES, ClassView
from phlox.lab.console.overview import Overview
from phlox.lab.console.requests import Request
from phlox.lab.console.tables import Mirror, Row, Table
from phlox.lab.console.watching import Watching
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.tasks import together

FRAME_SECONDS = 0.2
MOST_REQUESTS_A_SECOND = 50
# A page that takes nothing for this long is dropped.
STALL_SECONDS = 30

_compact = partial(json.dumps, separators=(",", ":"))
_ACTIONS = {"cancel": Desk.cancel, "halt": Desk.halt, "open": Desk.reopen, "reenter": Desk.reenter}


class Viewer:
    def __init__(
        self,
        socket: web.WebSocketResponse,
        access: Access,
        overview: Overview,
        watching: Watching,
        public: bool,
    ) -> None:
        self._socket = socket
        self._access = access
        self._overview = overview
        self._watching = watching
        self._public = public
        self._mirror = Mirror()
        self._desk: Desk | None = None
        self._class = ""
        self._symbol = ""
        self._view: ClassView | None = None

    async def run(self) -> None:
        try:
            await together(self._listen(), self._push())
        finally:
            self._watching.leave(self._class)
            await self._sign_out()

    @property
    def _sees_market(self) -> bool:
        return self._public or self._desk is not None

    async def _push(self) -> None:
        while True:
            if self._desk and self._desk.is_withdrawn:
                await self._sign_out()
            if frame := self._mirror.frame(self._tables()):
                await self._send(frame)
            await asyncio.sleep(FRAME_SECONDS)

    async def _send(self, message: Row) -> None:
        async with asyncio.timeout(STALL_SECONDS):
            await self._socket.send_json(message, dumps=_compact)

    def _tables(self) -> dict[str, Table]:
        desk, view = self._desk, self._view
        role = "visitor" if desk is None else "member" if desk.member else "staff"
        session = {"role": role, "member": desk.member if desk else ""}
        tables: dict[str, Table] = {
            "session": {"session": {**session, "sees_market": self._sees_market}}
        }
        if not self._sees_market:
            return tables
        tables |= self._overview.tables
        tables["services"] = {"order-entry": {"up": self._overview.is_up}}
        if view:
            tables |= view.tables(self._symbol)
            tables["services"] |= view.services
        if desk:
            tables |= desk.tables
            tables["services"] |= desk.services
        return tables

    async def _listen(self) -> None:
        async for frame in self._socket:
            if frame.type is WSMsgType.ERROR:
                return
            request = Request(frame.data)
            try:
                answer = {"ok": True, **await self._do(request)}
            except (PhloxError, ValueError) as error:
                answer = {"ok": False, "error": str(error)}
            if request.id is not None or not answer["ok"]:
                await self._send({"answer": request.id, **answer})
            await asyncio.sleep(1 / MOST_REQUESTS_A_SECOND)

    async def _do(self, request: Request) -> Row:
        match request.text("do"):
            case "ping":
                pass
            case "watch":
                self._watch(request.text("class"), request.text("symbol"))
            case "sign_in":
                desk = Desk(self._access, request.text("token").strip())
                await self._sign_out()
                await desk.open()
                self._desk = desk
            case "sign_out":
                await self._sign_out()
            case "order":
                return {"order": await self._signed_in().order(request)}
            case action if action in _ACTIONS:
                await _ACTIONS[action](self._signed_in(), request)
            case other:
                raise BadInput(f"the console cannot do {other[:40]!a}")
        return {}

    def _watch(self, class_symbol: str, symbol: str) -> None:
        if not self._sees_market:
            raise BadInput("sign in to see the market")
        if class_symbol and not is_root(class_symbol):
            raise BadInput(f"{class_symbol[:40]!a} is not the symbol of a class")
        # Until the classes are known, a page that reconnects is taken at its word.
        listed = self._overview.tables["classes"]
        if class_symbol and listed and class_symbol not in listed:
            raise BadInput(f"there is no class {class_symbol}")
        if class_symbol != self._class:
            self._view = self._watching.join(class_symbol) if class_symbol else None
            self._watching.leave(self._class)
            self._mirror.reset(*CLASS_TABLES)
        self._mirror.reset(*SYMBOL_TABLES)
        self._class, self._symbol = class_symbol, symbol

    def _signed_in(self) -> Desk:
        if self._desk is None:
            raise BadInput("sign in first")
        return self._desk

    async def _sign_out(self) -> None:
        desk, self._desk = self._desk, None
        if desk is not None:
            self._mirror.reset(*DESK_TABLES)
            await desk.close()
