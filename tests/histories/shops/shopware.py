"""A Shopware shop. The handle is a family's product number, so a product without options has none."""

import hashlib
import itertools
from functools import cached_property

from tests.histories.catalog import Product, Variant

_EURO = "b7d2554b0ce847cd82f3ac9bd1c0dfca"
_COLUMNS = "id parentId productNumber name active price stock isCloseout taxId createdAt"
_PRODUCTS = {
    "associations": {"options": {}, "visibilities": {}},
    "includes": {
        "product": [*_COLUMNS.split(), "options", "visibilities"],
        "property_group_option": ["id", "name"],
        "product_visibility": ["id"],
    },
}


class Shopware:
    has_ids = states_tax = True
    can_lack_a_price = can_lack_a_count = False
    reduced_tax = 7

    def __init__(self, connection, client):
        self.connection, self._client, self._numbers = connection, client, itertools.count(1)
        client.headers["Accept"] = "application/json"
        grant = {key: connection[key] for key in ("client_id", "client_secret")}
        token = self._post("oauth/token", {"grant_type": "client_credentials", **grant})
        client.headers["Authorization"] = f"Bearer {token['access_token']}"

    def read(self):
        rows = sorted(
            self._search("product", **_PRODUCTS), key=lambda row: (row["createdAt"], row["productNumber"])
        )
        return [
            self._product(parent, [row for row in rows if row["parentId"] == parent["id"]])
            for parent in rows
            if not parent["parentId"]
        ]

    def create(self, product, *, with_extras=False):
        first = product.variants[0]
        row = {"id": self._new_id(), "name": product.title, "active": product.on_sale}
        row |= {"taxId": self._tax_id(first.tax or 19), **self._columns(**vars(first))}
        row["visibilities"] = [{"salesChannelId": self._storefront, "visibility": 30}]
        if with_extras:
            row["customFields"] = {"care": "Wipe clean"}
        if not product.is_simple:
            row |= {"productNumber": product.handle, "stock": 0, "options": []}
            row["children"] = [
                {"id": self._new_id(), **self._columns(**vars(each))} for each in product.variants
            ]
        self._write("upsert", "product", row)

    def delete(self, product):
        self._write("delete", "product", {"id": product.id})

    def change(self, product, handle=None, title=None, on_sale=None, tax=None):
        columns = {
            "productNumber": handle,
            "name": title,
            "active": on_sale,
            "taxId": tax and self._tax_id(tax),
        }
        stated = {name: value for name, value in columns.items() if value is not None}
        self._write("upsert", "product", {"id": product.id, **stated})

    def add_variant(self, product, variant):
        self._write(
            "upsert",
            "product",
            {"id": self._new_id(), "parentId": product.id, **self._columns(**vars(variant))},
        )

    def remove_variant(self, product, variant):
        self._write("delete", "product", {"id": variant.id})

    def change_variant(self, product, variant, **values):
        if "colour" in values:
            (row,) = self._search("product", ids=[variant.id], **_PRODUCTS)
            self._write(
                "delete", "product_option", {"productId": variant.id, "optionId": row["options"][0]["id"]}
            )
        self._write("upsert", "product", {"id": variant.id, **self._columns(**values)})

    def _product(self, parent, children):
        def variant(row):
            row = parent | {name: value for name, value in row.items() if value is not None}
            return Variant(
                sku=row["productNumber"],
                colour=next((option["name"] for option in row["options"]), None),
                price=next((float(price["gross"]) for price in row["price"] or ()), None),
                stock=row["stock"],
                backorder=not row["isCloseout"],
                tax=self._rates.get(row["taxId"]),
                id=row["id"],
            )

        # A variant that is active itself can be bought whatever its parent says.
        is_active = any(
            parent["active"] if row["active"] is None else row["active"] for row in children or [parent]
        )
        return Product(
            handle=parent["productNumber"] if children else None,
            title=parent["name"],
            variants=tuple(variant(row) for row in children or [parent]),
            on_sale=bool(is_active and parent["visibilities"]),
            id=parent["id"],
        )

    def _columns(self, sku=None, colour=None, price=None, stock=None, backorder=None, **_):
        columns = {
            "productNumber": sku,
            "stock": stock,
            "isCloseout": None if backorder is None else not backorder,
        }
        if price is not None:
            columns["price"] = [{"currencyId": _EURO, "gross": price, "net": price / 1.19, "linked": True}]
        if colour:
            group = {"id": _id("Colour"), "name": "Colour"}
            columns["options"] = [{"id": _id(colour), "name": colour, "group": group}]
        return {name: value for name, value in columns.items() if value is not None}

    @cached_property
    def _rates(self):
        return {each["id"]: round(each["taxRate"]) for each in self._search("tax")}

    @cached_property
    def _storefront(self):
        return next(each["id"] for each in self._search("sales-channel") if each["name"] == "Storefront")

    def _tax_id(self, percent):
        return next(id_ for id_, rate in self._rates.items() if rate == percent)

    def _new_id(self):
        return _id(f"{self.connection['url']} {next(self._numbers)}")

    def _search(self, entity, **criteria):
        return self._post(f"search/{entity}", {"limit": 500, **criteria})["data"]

    def _write(self, action, entity, row):
        self._post("_action/sync", {"write": {"entity": entity, "action": action, "payload": [row]}})

    def _post(self, path, body):
        response = self._client.post(f"/api/{path}", json=body)
        assert response.is_success, response.text
        return response.json()


def _id(name):
    return hashlib.sha256(name.encode()).hexdigest()[:32]
