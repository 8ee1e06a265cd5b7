"""A folder with one JSON file a product, such as a static storefront is built from."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from urllib.parse import quote, unquote

from catalog_sync import ShopError
from catalog_sync.adapters import (
    Adapter,
    Capabilities,
    Change,
    Connection,
    Delete,
    Extracted,
    Losses,
    Outcome,
    PriceLimits,
    Reading,
    Refused,
    Rejected,
    Settings,
    TextLimits,
    Traffic,
    Written,
)
from catalog_sync.canonical import LossKind, Product


class FolderSettings(Settings):
    path: Path
    locales: tuple[str, ...]
    currencies: tuple[str, ...]


class Folder:
    """Both a source and a target."""

    def __init__(self, connection: Connection, traffic: Traffic) -> None:
        self._settings = connection.settings(FolderSettings)
        self._folder = connection.resolve(self._settings.path)
        self._traffic = traffic

    def read(self) -> Iterator[Reading]:
        self._traffic.count(write=False)
        for file in sorted(self._folder.glob("*.json")):
            try:
                yield Extracted(Product.model_validate_json(file.read_bytes()))
            except ValueError:
                # Passing over it would tell the sync that the product was removed.
                yield Rejected(unquote(file.stem), f"{file.name} is not a product. Repair or delete it.")

    def capabilities(self) -> Capabilities:
        return Capabilities(
            title="The folder",
            extension="folder",
            locales=self._settings.locales,
            channels=(),
            stock_locations=(),
            statuses=frozenset({"active", "draft"}),
            stock_policies=frozenset({"deny", "continue"}),
            unsupported_fields=frozenset({"costs"}),
            text=TextLimits(max_length={"name": 80}, strips_tags=False),
            prices=PriceLimits(
                currencies=self._settings.currencies,
                required_currency=None,
                scopes=frozenset(),
                needs_gross_and_net=False,
            ),
            unique_skus=None,
        )

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        """For the one limit that `Capabilities` cannot express."""
        if product.search_keywords:
            reason = "the storefront has no search"
            losses.add(LossKind.UNSUPPORTED, "search_keywords", product.search_keywords, reason, "Use tags.")
        return product.without("search_keywords")

    def fetch(self, ids: Collection[str]) -> dict[str, Product]:
        self._traffic.count(write=False)
        try:
            files = {id_: file for id_ in ids if (file := self._file(id_)).exists()}
            return {id_: Product.model_validate_json(file.read_bytes()) for id_, file in files.items()}
        except (OSError, ValueError) as error:
            raise ShopError(f"A file in {self._folder} cannot be read: {error}") from None

    def find(self, *, skus: Collection[str], keys: Collection[str], slugs: Collection[str]) -> list[Product]:
        products = (reading.product for reading in self.read() if isinstance(reading, Extracted))
        return [
            product
            for product in products
            if product.key in keys
            or any(variant.sku in skus for variant in product.variants)
            or any(slug in slugs for slug in product.slug.values())
        ]

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        return [self._write(change) for change in changes]

    def close(self) -> None:
        """Nothing is kept open."""

    def _write(self, change: Change) -> Outcome:
        self._traffic.count(write=True)
        try:
            if isinstance(change, Delete):
                self._file(change.current.id).unlink(missing_ok=True)
                return Written(change.current.id)
            file = self._file(change.wanted.id)
            # A run may be killed at any moment, and must not leave half a product.
            draft = file.with_suffix(".part")
            draft.write_text(change.wanted.to_json(), "utf-8")
            draft.replace(file)
            return Written(change.wanted.id)
        except OSError as error:
            return Refused(f"{error.filename} cannot be written: {error.strerror}.")

    def _file(self, id_: str) -> Path:
        return self._folder / f"{quote(id_, safe='')}.json"


ADAPTER = Adapter(open_source=Folder, open_target=Folder)
