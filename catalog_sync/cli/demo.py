"""The `demo` command."""

from collections.abc import Iterator, Mapping
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import typer

import catalog_sync
from catalog_sync.cli.output import AsJson, print_json, print_lines

if TYPE_CHECKING:
    from catalog_sync import RunSummary

_CONFIG = """\
[connections.export]
platform = "shopify"
path = "products_export.csv"
currency = "EUR"
locale = "en-GB"
prices_include_tax = true

[jobs.move]
source = "export"
target = "shop"
tax_rate = 19

[jobs.copy]
source = "shop"
target = "staging"
"""


def demo(as_json: AsJson = False) -> None:
    """Sync a small Shopify export into local Shopware sandboxes. Needs no account or configuration."""
    from rich.text import Text

    from catalog_sync.report.terminal import render

    runs = []
    for number, (title, summary) in enumerate(_story(), 1):
        runs.append({"title": title, **summary.model_dump(mode="json")})
        lines = [
            Text(f"{number}. {title}", style="bold cyan"),
            *render(summary),
            Text(),
        ]
        print_lines(lines, to_stderr=as_json)
    if as_json:
        print_json({**runs[0], "steps": runs})
    if any(run["status"] != "succeeded" for run in runs):
        raise typer.Exit(1)


def _story() -> Iterator[tuple[str, "RunSummary"]]:
    from catalog_sync.sandbox import serve

    catalog = files("catalog_sync.cli").joinpath("demo_catalog.csv").read_text("utf-8")
    with TemporaryDirectory() as folder, serve("shopware") as shop, serve("shopware") as staging:
        config, export = Path(folder, "catalog-sync.toml"), Path(folder, "products_export.csv")
        config.write_text(
            _CONFIG + _table("shop", shop.connection) + _table("staging", staging.connection), "utf-8"
        )
        export.write_text(catalog, "utf-8")
        yield "A Shopify export goes into an empty Shopware.", catalog_sync.sync("move", config=config)
        yield "The same sync again has nothing to write.", catalog_sync.sync("move", config=config)
        export.write_text(catalog.replace(",34.90,", ",29.90,"), "utf-8")
        yield "One price changes in the export.", catalog_sync.sync("move", config=config)
        yield "That shop is copied to a second one.", catalog_sync.sync("copy", config=config)


def _table(name: str, connection: Mapping[str, str]) -> str:
    return f"\n[connections.{name}]\n" + "".join(f'{key} = "{value}"\n' for key, value in connection.items())
