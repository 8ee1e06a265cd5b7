"""Starts a sandbox and hands out its address."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from importlib import import_module

from catalog_sync.sandbox.exchange import StandIn, Traffic
from catalog_sync.sandbox.settings import Settings

# Each is a package here with `open_shop(settings, url) -> StandIn`.
PLATFORMS: tuple[str, ...] = ("shopware", "commercetools", "shopify")

_HOST = "127.0.0.1"
_DEFAULTS = Settings()


@dataclass(frozen=True)
class Sandbox:
    url: str
    connection: dict[str, str]
    _traffic: Traffic = field(repr=False)

    def stats(self) -> dict[str, int]:
        """Catalog requests so far, as `reads` and `writes`."""
        return asdict(self._traffic)


@contextmanager
def serve(platform: str, settings: Settings = _DEFAULTS, port: int = 0) -> Iterator[Sandbox]:
    """Serve a freshly installed shop on 127.0.0.1 until the block ends. Port 0 picks a free one."""
    if platform not in PLATFORMS:
        raise ValueError(f'There is no sandbox for "{platform}". Choose from: {", ".join(PLATFORMS)}.')
    settings.check(needs_region=platform != "commercetools")
    # Imported late, so that commands which serve nothing do not pay for uvicorn.
    from catalog_sync.sandbox.server import running

    with _listen(port) as listener:
        url = f"http://{_HOST}:{listener.getsockname()[1]}"
        shop: StandIn = import_module(f"{__package__}.{platform}").open_shop(settings, url)
        with running(shop, listener, settings.latency):
            yield Sandbox(url, {"platform": platform, "url": url, **shop.credentials}, shop.traffic)


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise ValueError(f"The port is {port}, but must be between 0 and 65535.")
    # asyncio turns off Nagle's algorithm, and its 40 ms stalls, only if the protocol is named.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if os.name == "posix":  # On Windows the option would let two servers share the port.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((_HOST, port))
        listener.listen()
    except OSError as error:
        listener.close()
        message = f"Cannot listen on {_HOST}:{port}: {error.strerror}. Choose another port, or 0 for any."
        raise OSError(error.errno, message) from None
    return listener
