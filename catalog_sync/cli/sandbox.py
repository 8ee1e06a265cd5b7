"""The `sandbox` command."""

import signal
import threading
from typing import Annotated

import typer

from catalog_sync.cli.output import fail, print_json, print_lines
from catalog_sync.errors import InputError


def sandbox(
    platform: Annotated[str, typer.Argument(metavar="PLATFORM", help="commercetools, shopware or shopify")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 0,
    currencies: Annotated[str | None, typer.Option(metavar="A,B", help="The first is the default.")] = None,
    locales: Annotated[str | None, typer.Option(metavar="A,B", help="The first is the default.")] = None,
    latency: Annotated[float, typer.Option(min=0, metavar="MS", help="Added to every request.")] = 0,
    api_version: Annotated[str | None, typer.Option(metavar="V", help="The release to behave as.")] = None,
    restore_rate: Annotated[
        float | None,
        typer.Option(metavar="POINTS", help="Shopify's query cost budget per second. Unlimited by default."),
    ] = None,
) -> None:
    """Serve a stand-in shop on 127.0.0.1. Prints its connection as JSON, and runs until interrupted."""
    from catalog_sync.sandbox import PLATFORMS, Settings, serve
    from catalog_sync.validation import did_you_mean

    if platform not in PLATFORMS:
        known = f"{did_you_mean(platform, PLATFORMS)}. Choose from: {', '.join(PLATFORMS)}."
        fail(InputError(f'There is no sandbox for "{platform}"{known}'), as_json=False)
    stopped = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopped.set())
    try:
        usual = Settings()
        settings = Settings(
            currencies=usual.currencies if currencies is None else _listed(currencies.upper()),
            locales=usual.locales if locales is None else _listed(locales),
            latency=latency / 1000,
            version=api_version,
            restore_rate=restore_rate,
        )
        with serve(platform, settings, port) as served:
            print_json(served.connection)
            print_lines([f"Serving {platform} at {served.url}. Its data goes when it stops."], to_stderr=True)
            stopped.wait()
    except (OSError, ValueError) as error:
        fail(InputError(str(error)), as_json=False)


def _listed(text: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in text.split(",") if part.strip())
