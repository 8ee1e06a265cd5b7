"""What the demo does: one catalog, handed from shop to shop."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

from catalog_sync.api import RunSummary, sync, verify
from catalog_sync.sandbox import serve

ROUTE = ("CSV export", "Shopware", "commercetools", "Shopify")
_EXPORT = {
    "platform": "shopify",
    "path": "products_export.csv",
    "currency": "EUR",
    "locale": "en-GB",
    "prices_include_tax": True,
}
_JOB = {"tax_rate": 19, "country": "DE"}
_OLD_PRICE, _NEW_PRICE = ",34.90,", ",29.90,"

Results = Iterator[tuple[str, RunSummary]]


@dataclass(frozen=True)
class Act:
    title: str
    play: Callable[[], Results]
    """Runs each hop of the route, and names it."""
    is_reported: bool = False
    """Its first run is the one for the HTML report."""


@contextmanager
def story(config: Path) -> Iterator[list[Act]]:
    """Writes `config` and the export beside it. The shops are served until the block ends."""
    catalog = files(__package__).joinpath("demo_catalog.csv").read_text("utf-8")
    export = config.with_name(str(_EXPORT["path"]))
    export.write_text(catalog, "utf-8")

    def along_the_route(run: Callable[..., RunSummary]) -> Results:
        return ((f"{old} → {new}", run(f"to-{new.lower()}", config=config)) for old, new in pairwise(ROUTE))

    def reprice() -> Results:
        export.write_text(catalog.replace(_OLD_PRICE, _NEW_PRICE), "utf-8")
        return along_the_route(sync)

    with ExitStack() as stack:
        shops = {name.lower(): stack.enter_context(serve(name.lower())).connection for name in ROUTE[1:]}
        config.write_text("".join(_tables({"export": _EXPORT, **shops})), "utf-8")
        yield [
            Act("The catalog moves into three empty shops.", partial(along_the_route, sync)),
            Act("A second run has nothing to write.", partial(along_the_route, sync)),
            Act("One price changes in the export. Only that is sent.", reprice, is_reported=True),
            Act("Each shop is read afresh, and compared with its source.", partial(along_the_route, verify)),
        ]


def _tables(connections: Mapping[str, Mapping[str, object]]) -> Iterator[str]:
    tables = {f"connections.{name}": table for name, table in connections.items()}
    tables |= {f"jobs.to-{new}": {"source": old, "target": new, **_JOB} for old, new in pairwise(connections)}
    for name, table in tables.items():
        yield f"[{name}]\n"
        yield from (f"{key} = {json.dumps(value)}\n" for key, value in table.items())
