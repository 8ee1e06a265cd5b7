"""The canonical file, as a source and as a file to write."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pydantic_core import from_json

from catalog_sync.adapters.contract import Adapter
from catalog_sync.adapters.files.aliases import Aliases
from catalog_sync.adapters.files.bundle import unpacked
from catalog_sync.adapters.files.glance import Glance
from catalog_sync.adapters.files.parts import missing_parts
from catalog_sync.adapters.files.readings import Doubt, located
from catalog_sync.adapters.files.support import FileSupport, Writable
from catalog_sync.adapters.files.target import Contents, Entry, TargetSettings, product_of
from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities, PriceLimits, TextLimits
from catalog_sync.canonical.jsonl import FORMAT, Line, product_lines, shortfall_of, write_lines
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Gap, Reading, Skimmed
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError

EVERYTHING = Capabilities(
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
        return EVERYTHING

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        return product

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


def _entry(line: Line) -> Entry:
    """A product is validated when it is asked for, so that a large file opens quickly."""
    if found := _skimmed(line):
        skimmed, slugs = found
        return Entry(skimmed.id, [skimmed.key, *slugs, *skimmed.skus], line.text)
    return Entry.of(product_of(line.read()), line.text)


def _skimmed(line: Line) -> tuple[Skimmed, list[str]] | None:
    """With its slugs."""
    try:
        fields = from_json(line.text)
        skus, slugs = (
            [variant.get("sku") for variant in fields["variants"]],
            [*fields.get("slug", {}).values()],
        )
        names = (fields["id"], *filter(None, (fields.get("key"), *slugs, *skus)))
    except (ValueError, LookupError, TypeError, AttributeError):
        return None
    if skus and all(isinstance(name, str) for name in names):
        return Skimmed(fields["id"], fields.get("key"), skus, line.text, partial(_read, line)), slugs
    return None


def _read(line: Line) -> Iterator[Reading]:
    return (located(each, line.place) for each in line.read())


def _recognise(glance: Glance) -> str | None:
    first = glance.json.lstrip().partition("\n")[0]
    return "JSONL" if '"format"' in first and f'"{FORMAT}"' in first else None


def _lines(path: Path) -> Iterator[Line | Gap]:
    with unpacked(path) as files:
        yield from map(Gap, missing_parts(files))
        for file in files:
            if shortfall := shortfall_of(file):
                yield Doubt(f'{file.name} is marked "incomplete" in its first line: {shortfall}')
            yield from product_lines(file)


def _scan(path: Path) -> Iterator[Reading]:
    for line in _lines(path):
        yield from (line,) if isinstance(line, Gap) else _read(line)


def _skim(path: Path) -> Iterator[Reading | Skimmed]:
    for line in _lines(path):
        if isinstance(line, Gap):
            yield line
        elif found := _skimmed(line):
            yield found[0]
        else:
            yield from _read(line)


def _path(connection: Connection) -> Path:
    # It accepts the keys that other files need, though it says all that itself.
    return connection.resolve(connection.settings(TargetSettings).path)


ADAPTER = Adapter(
    files=FileSupport(
        _recognise,
        lambda connection: partial(_scan, _path(connection)),
        {"canonical": Writable(CanonicalCodec, ".jsonl")},
        skim=lambda connection: partial(_skim, _path(connection)),
        aliases=lambda product: Aliases(ids=[product.id]),
    )
)
