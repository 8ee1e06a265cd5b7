"""The canonical file, as a source and as a file to write."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from catalog_sync.adapters.files.bundle import unpacked
from catalog_sync.adapters.files.glance import Glance
from catalog_sync.adapters.files.parts import missing_parts
from catalog_sync.adapters.files.readings import Doubt, located
from catalog_sync.adapters.files.support import FileSupport, Scan, Writable
from catalog_sync.adapters.files.target import Contents, Entry, TargetSettings, product_of
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities, PriceLimits, TextLimits
from catalog_sync.canonical.jsonl import FORMAT, Line, product_lines, shortfall_of, write_lines
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.reading import Gap, Reading
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError

P = TypeVar("P", bound=Presentation)
_EVERYTHING = Capabilities(
    title="A canonical file",
    extension="",
    locales=("und",),
    channels=(),
    stock_locations=None,
    statuses=frozenset({"active", "draft", "archived"}),
    stock_policies=frozenset({"deny", "continue", "untracked"}),
    unsupported_fields=frozenset(),
    text=TextLimits(max_length={}, strips_tags=False, needs_default_locale=False),
    prices=PriceLimits(currencies=(), required_currency=None, scopes=frozenset(), needs_gross_and_net=False),
    unique_skus=None,
    holds_everything=True,
)


class CanonicalCodec:
    """A product's body is its line."""

    def __init__(self, connection: Connection) -> None:
        connection.settings(TargetSettings)
        self._shortfall: str | None = None

    def capabilities(self) -> Capabilities:
        return _EVERYTHING

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        # Pairing takes an image of the same file name for a shop's own copy. Here, a new URL is news.
        held = (file for shown in (current, *current.variants) for file in shown.media) if current else ()
        urls = {file.url for file in held if file.origin is None}
        return _unpaired(product, urls).map_variants(lambda variant: _unpaired(variant, urls))

    def load(self, path: Path) -> Iterator[Entry]:
        self._shortfall = shortfall_of(path)
        for line in product_lines(path):
            if isinstance(line, Gap):
                raise InputError(line.reason)
            yield _entry(line)

    def encode(self, product: Product, current: Product | None) -> str:
        return product.to_json()

    def decode(self, body: str) -> Product:
        return Product.model_validate_json(body)

    def save(self, path: Path, contents: Contents) -> None:
        write_lines(path, contents.bodies(), contents.shortfall or self._shortfall)


def _unpaired(shown: P, urls: set[str]) -> P:
    own = {file.key: file.url for file in shown.media if file.origin in urls}
    if not own:
        return shown
    media = tuple(file.without("origin") if file.key in own else file for file in shown.media)
    return shown.revised(media=media, cover=own.get(shown.cover or "", shown.cover))


def _entry(line: Line) -> Entry:
    """A product is validated when it is asked for, so that a large file opens quickly."""
    try:
        fields = json.loads(line.text)
        skus = (variant.get("sku") for variant in fields["variants"])
        names = [fields.get("key"), *fields.get("slug", {}).values(), *skus]
        if all(isinstance(name, str) for name in (fields["id"], *filter(None, names))):
            return Entry(fields["id"], names, line.text)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    return Entry.of(product_of(line.read()), line.text)


def _recognise(glance: Glance) -> str | None:
    first = glance.json.lstrip().partition("\n")[0]
    return "JSONL" if '"format"' in first and f'"{FORMAT}"' in first else None


def _scan(path: Path) -> Iterator[Reading]:
    with unpacked(path) as files:
        yield from map(Gap, missing_parts(files))
        for file in files:
            if shortfall := shortfall_of(file):
                yield Doubt(f'{file.name} is marked "incomplete" in its first line: {shortfall}')
            for line in product_lines(file):
                yield from (
                    (line,) if isinstance(line, Gap) else (located(each, line.place) for each in line.read())
                )


def _open(connection: Connection) -> Scan:
    # It accepts the keys that other files need, though it says all that itself.
    path = connection.resolve(connection.settings(TargetSettings).path)
    return lambda: _scan(path)


SUPPORT = FileSupport(_recognise, _open, {"canonical": Writable(CanonicalCodec, ".jsonl")})
