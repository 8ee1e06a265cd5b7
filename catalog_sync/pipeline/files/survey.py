"""Going through a file once: its products, and what they have in common."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.files.target import TargetSettings
from catalog_sync.adapters.registry import open_source, recognise
from catalog_sync.canonical import Product
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Gap, Rejected, Scope, Skipped
from catalog_sync.pipeline.files.findings import Findings, place_in_file
from catalog_sync.pipeline.files.options import FileOptions, connection_to


class Survey:
    def __init__(self, path: Path, options: FileOptions, findings: Findings) -> None:
        self._path, self._options, self._findings = path, options, findings
        self.given = connection_to(path, "", options.given).settings(TargetSettings)
        self.recognised = recognise(path, self.given.encoding)
        self.products = self.variants = 0
        self.languages: Counter[str] = Counter()
        self.currencies: Counter[str] = Counter()
        self.sides = {"gross", "net"}
        """Those that every price states."""
        self.scope: Scope | None = None
        """Set once reading has begun, for a file that holds only some field groups."""

    def read(self, stand_ins: Mapping[str, object]) -> Iterator[Extracted]:
        """The products that can be read. All else goes to the findings."""
        connection = connection_to(self._path, self.recognised.platform, {**stand_ins, **self._options.given})
        seen = set()
        with closing(open_source(connection, Traffic())) as source:
            for reading in source.read():
                if isinstance(reading, Gap):
                    self._findings.add_gap(reading.reason)
                    continue
                if isinstance(reading, Scope):
                    self.scope = reading
                    continue
                if isinstance(reading, CatalogLoss):
                    self._findings.add_loss(reading.loss, "", reading.label)
                    continue
                if isinstance(reading, Skipped):
                    self._findings.skip(reading)
                    continue
                self.products += 1
                if isinstance(reading, Rejected):
                    self._findings.reject(reading)
                elif (product := reading.product).id in seen:
                    reason = f'The id "{product.id}" is there twice. Only the first product with it is used.'
                    self._findings.fail(place_in_file(reading), product.label, reason)
                else:
                    seen.add(product.id)
                    self._count(product)
                    yield reading

    def _count(self, product: Product) -> None:
        self.variants += len(product.variants)
        self.languages.update({**product.name, **product.description, **product.slug}.keys())
        for variant in product.variants:
            self.currencies.update({price.currency: None for price in variant.prices}.keys())
            for price in variant.prices:
                self.sides -= {side for side, value in price.amount if value is None}
