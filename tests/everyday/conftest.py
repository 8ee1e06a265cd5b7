import httpx
import pytest

from tests.cases import JOB, SOURCE
from tests.chain import PLATFORMS
from tests.conftest import project_on
from tests.histories.shops import SHOPS

_HEADER = (
    "Handle,Title,Status,Option1 Name,Option1 Value,Variant SKU,Variant Price,Variant Inventory Tracker,"
    "Variant Inventory Qty,Variant Inventory Policy"
)


class Shop:
    """A target that is fed from Shopify CSVs, and that is read and edited through its own API."""

    def __init__(self, project, client):
        self.project, self.platform = project, project.connections["new"]["platform"]
        self.merchant = SHOPS[self.platform](project.connections["new"], client)

    def sync(self, *rows, source="old", **settings):
        """A row is a handle, a colour, a SKU, a price and a count, and perhaps a status."""
        lines = [_HEADER]
        for handle, colour, sku, price, count, *status in map(str.split, rows):
            product = f"{handle},{handle.title()},{next(iter(status), 'active')}"
            lines.append(f"{product},Colour,{colour.replace('_', ' ')},{sku},{price},shopify,{count},deny")
        (self.project.folder / f"{source}.csv").write_text("\n".join(lines) + "\n")
        self.project.connections[source] = {"platform": "shopify", "path": f"{source}.csv", **SOURCE}
        self._settings = {"job": f"from-{source}", "source": source, **JOB, **settings}
        return self.project.sync(**self._settings)

    def assert_settled(self):
        self.project.assert_settled(**self._settings)

    def on_sale(self, field="price"):
        """Map each SKU that is on sale to a field of its variant."""
        variants = [each for product in self.merchant.read() if product.on_sale for each in product.variants]
        assert len({each.sku for each in variants}) == len(variants), "a SKU is on sale twice"
        return {each.sku: getattr(each, field) for each in variants}

    def product(self, sku):
        return max((each for each in self.merchant.read() if sku in each.skus), key=lambda each: each.on_sale)

    def edit(self, sku, **values):
        product = self.product(sku)
        self.merchant.change_variant(product, next(v for v in product.variants if v.sku == sku), **values)


@pytest.fixture(params=PLATFORMS)
def shop(request, tmp_path):
    for project in project_on(request.param, tmp_path):
        with httpx.Client(base_url=project.connections["new"]["url"], trust_env=False) as client:
            yield Shop(project, client)
