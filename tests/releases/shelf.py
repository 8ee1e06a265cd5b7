"""A live shop that is one JSON file, so that it can be kept beside the state that refers to it.

Its address and its clock are the same on every machine and in every year.
"""

import json
from datetime import datetime, timedelta

from catalog_sync import ShopError
from catalog_sync.adapters import (
    Adapter,
    Capabilities,
    Delete,
    Extracted,
    PriceLimits,
    Refused,
    TextLimits,
    Written,
)
from catalog_sync.canonical import Product

ENTRY_POINTS = {"shelf": f"{__name__}:ADAPTER"}


class Shelf:
    def __init__(self, file, traffic=None):
        self._file, self._traffic = file, traffic
        empty = {"clock": "2026-01-01T00:00:00+00:00", "is_down": False, "products": {}}
        self._data = json.loads(file.read_text("utf-8")) if file.exists() else empty

    def __getitem__(self, id_):
        return Product.model_validate(self._data["products"][id_]["product"])

    def by_key(self):
        return {self[id_].key: self[id_] for id_ in self.ids()}

    def put(self, *products):
        now = self.clock().isoformat()
        for each in products:
            self._data["products"][each.id] = {"changed": now, "product": json.loads(each.to_json())}
        self._save()

    def remove(self, id_):
        del self._data["products"][id_]
        self._save()

    def set_down(self, is_down):
        self._data["is_down"] = is_down
        self._save()

    def _save(self):
        self._data["clock"] = (self.clock() + timedelta(minutes=10)).isoformat()
        self._file.write_text(json.dumps(self._data) + "\n", "utf-8")

    def clock(self):
        return datetime.fromisoformat(self._data["clock"])

    def ids(self):
        return iter(self._data["products"])

    def changed(self, since, until=None):
        times = {id_: datetime.fromisoformat(each["changed"]) for id_, each in self._data["products"].items()}
        return (id_ for id_, at in times.items() if since <= at <= (until or at))

    def read(self):
        return self.read_only(list(self.ids()))

    def read_only(self, ids):
        return map(Extracted, self.fetch(ids).values())

    def capabilities(self):
        return Capabilities(
            title="The shelf",
            extension="shelf",
            locales=("en-GB",),
            channels=(),
            stock_locations=(),
            statuses=frozenset({"active", "draft", "archived"}),
            stock_policies=frozenset({"deny"}),
            unsupported_fields=frozenset({"barcode"}),
            text=TextLimits(max_length={}, strips_tags=False),
            prices=PriceLimits(("EUR",), "EUR", frozenset(), needs_gross_and_net=False),
            unique_skus=None,
        )

    def admit(self, product, current, losses):
        return product

    def fetch(self, ids):
        return {id_: self[id_] for id_ in self.ids() if id_ in ids}

    def find(self, *, skus, keys, slugs):
        return list(self.by_key().values())

    def write(self, changes):
        if self._data["is_down"]:
            raise ShopError("The shelf is down.")
        self._traffic.count(write=True)
        return [self._write(change) for change in changes]

    def _write(self, change):
        if isinstance(change, Delete):
            self.remove(change.current.id)
            return Written(change.current.id)
        product = change.wanted
        if "forbidden" in product.tags:
            return Refused("The shelf does not sell this.")
        # As real shops do, it stores something else than it was sent.
        self.put(
            product.revised(description={key: text.upper() for key, text in product.description.items()})
        )
        return Written(product.id)

    def close(self):
        pass


def _open(connection, traffic):
    return Shelf(connection.config_file.with_name(f"{connection.name}.json"), traffic)


ADAPTER = Adapter(_open, _open)
