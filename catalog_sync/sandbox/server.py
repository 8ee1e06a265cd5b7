"""Runs a stand-in under uvicorn, in a thread."""

import asyncio
import json
import socket
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from email.utils import formatdate

import uvicorn
from starlette import requests, responses
from starlette.types import Receive, Scope, Send

from catalog_sync.sandbox.exchange import Request, Response, StandIn


@dataclass(frozen=True)
class _Application:
    shop: StandIn
    latency: float
    stopping: asyncio.Event

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        incoming = requests.Request(scope, receive)
        try:
            body = await incoming.body()
        except requests.ClientDisconnect:
            return
        if scope["path"] == "/_sandbox/stats":
            response = Response(200, asdict(self.shop.traffic))
        else:
            pairs, headers = incoming.query_params.multi_items(), dict(incoming.headers)
            request = Request(incoming.method, scope["path"], dict(pairs), headers, body, pairs)
            response = self.shop.respond(request)
            # The delay follows the work: a client that gives up cannot know whether its write arrived.
            await self._delay()
        await _encode(response)(scope, receive, send)

    async def _delay(self) -> None:
        if self.latency:
            stopped = asyncio.create_task(self.stopping.wait())
            await asyncio.wait([stopped], timeout=self.latency)
            stopped.cancel()


def _encode(response: Response) -> responses.Response:
    headers = {"date": formatdate(usegmt=True), **response.headers}
    if response.body is None or isinstance(response.body, bytes):
        return responses.Response(response.body, response.status, headers)
    content = json.dumps(response.body, separators=(",", ":"))
    return responses.Response(content, response.status, headers, "application/json")


class _Server(uvicorn.Server):
    """uvicorn polls for its exit and pauses on shutdown, 0.1 s each. This one stops at once."""

    def __init__(self, shop: StandIn, latency: float) -> None:
        self.stopping = asyncio.Event()
        self.ready: Future[asyncio.AbstractEventLoop] = Future()
        application = _Application(shop, latency, self.stopping)
        super().__init__(
            uvicorn.Config(
                application,
                interface="asgi3",
                lifespan="off",
                ws="none",
                log_config=None,
                access_log=False,
                proxy_headers=False,
                timeout_keep_alive=75,
            )
        )

    def run_on(self, listener: socket.socket) -> None:
        try:
            asyncio.run(self.serve([listener]))
        finally:
            if not self.ready.done():
                self.ready.set_exception(OSError("The sandbox's server did not start."))

    async def main_loop(self) -> None:
        self.ready.set_result(asyncio.get_running_loop())
        await self.stopping.wait()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for server in self.servers:
            server.close()
        while self.server_state.connections or len(asyncio.all_tasks()) > 1:
            for connection in list(self.server_state.connections):
                connection.transport.abort()
            await asyncio.sleep(0)


@contextmanager
def running(shop: StandIn, listener: socket.socket, latency: float) -> Iterator[None]:
    server = _Server(shop, latency)
    thread = threading.Thread(target=server.run_on, args=[listener], name="sandbox", daemon=True)
    thread.start()
    loop = server.ready.result()
    try:
        yield
    finally:
        loop.call_soon_threadsafe(server.stopping.set)
        thread.join()
