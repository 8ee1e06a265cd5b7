"""The sandboxes of one history, served inside this process, with a clock and a way to kill a run.

Requests go straight from httpx to a sandbox's request handler, so no socket is opened.
"""

import atexit
import json
import random
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from email.utils import formatdate
from functools import cache
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import httpx
from sqlalchemy import Engine, event

from catalog_sync.sandbox import PLATFORMS, Settings
from catalog_sync.sandbox.exchange import Request
from catalog_sync.state import database

SETTINGS = Settings(currencies=("EUR",), locales=("en-GB",), token_lifetime=86_400)
_SANDBOXES = {platform: import_module(f"catalog_sync.sandbox.{platform}") for platform in PLATFORMS}
# An engine keeps the statements that it has compiled, and compiling them is much of a tiny run's time.
_shared_engine = cache(database._engine)


class Killed(BaseException):
    """The process is dead."""


class World(ExitStack):
    def __init__(self):
        super().__init__()
        self.now = float(int(time.time()))
        self._shops = {}
        self._fuse = None
        self.folder = Path(_folder().name)
        self.lose_state()
        self.enter_context(patch.object(httpx.HTTPTransport, "handle_request", self._carry))
        self.enter_context(patch.object(database, "_engine", _shared_engine))
        # Random ids decide the order in which a shop lists its products, and a replay needs the same order.
        self.enter_context(patch("os.urandom", random.Random(0).randbytes))
        self.enter_context(patch("time.sleep", self.wait))
        self._set_the_sandboxes_clock()
        event.listen(Engine, "commit", commit := lambda _: self._pass_a_moment())
        self.callback(event.remove, Engine, "commit", commit)

    def open_shop(self, platform):
        """Install a shop. Returns its connection table, and a client for its merchant."""
        port = len(self._shops) + 1
        url = f"http://127.0.0.1:{port}"
        clock = {"clock": lambda: self.now} if platform == "shopify" else {}
        shop = self._shops[port] = _SANDBOXES[platform].open_shop(SETTINGS, url, **clock)
        client = httpx.Client(base_url=url, transport=httpx.MockTransport(self._answer), trust_env=False)
        connection = {"platform": platform, "url": url, "concurrency": 1, **shop.credentials}
        return connection, self.enter_context(client)

    @property
    def writes(self):
        """The write requests that the shops have had, by their own count."""
        return sum(shop.traffic.writes for shop in self._shops.values())

    def wait(self, seconds=300):
        """Let time pass: by default more than a job's `overlap`, so that incremental runs leave some out."""
        self.now += seconds

    def lose_state(self):
        for file in self.folder.glob("state.db*"):
            file.unlink()
        (self.folder / "state.db").write_bytes(_empty_state())

    @contextmanager
    def killing(self, writes, moments):
        """Kill the run in this block, so many moments after it has sent so many writes.

        A moment lies before and after each request, and before each commit to the state. From then on
        every request and commit fails too, so that the run cannot clean up.
        """
        self._fuse = [self.writes + writes, moments]
        try:
            with suppress(Killed):
                yield
        finally:
            self._fuse = None

    def _pass_a_moment(self):
        if self._fuse and self.writes >= self._fuse[0]:
            self._fuse[1] -= 1
            if self._fuse[1] < 0:
                raise Killed

    def _carry(self, request):
        self._pass_a_moment()
        response = self._answer(request)
        self._pass_a_moment()
        return response

    def _answer(self, request):
        self.now += 0.25
        url, pairs = request.url, request.url.params.multi_items()
        assert url.host == "127.0.0.1", f"A request went to {url}"
        asked = Request(request.method, url.path, dict(pairs), dict(request.headers), request.read(), pairs)
        answer = self._shops[url.port].respond(asked)
        headers, body = {"date": formatdate(self.now, usegmt=True), **answer.headers}, answer.body
        if body is not None and not isinstance(body, bytes):
            headers, body = {"content-type": "application/json", **headers}, json.dumps(body).encode()
        return httpx.Response(answer.status, headers=headers, content=body)

    def _set_the_sandboxes_clock(self):
        _ShopTime.world = self
        for name, module in list(sys.modules.items()):
            if name.startswith("catalog_sync.sandbox.") and getattr(module, "datetime", None) is datetime:
                self.enter_context(patch.object(module, "datetime", _ShopTime))


class _ShopTime(datetime):
    world = None

    @classmethod
    def now(cls, tz=None):
        return cls.fromtimestamp(cls.world.now, tz)


@cache
def _folder():
    folder = TemporaryDirectory(prefix="histories-")
    atexit.register(folder.cleanup)
    return folder


@cache
def _empty_state():
    with TemporaryDirectory() as folder:
        database.Database("sqlite:///state.db", Path(folder)).close()
        return Path(folder, "state.db").read_bytes()
